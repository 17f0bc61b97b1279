// volcast needs no setting. This one stops `next build` from looking for updates on the network.
export default { experimental: { agentUpgrade: false } };
