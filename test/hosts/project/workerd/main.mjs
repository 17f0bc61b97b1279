import { workload } from '../workload.mjs';

export default {
  /** @param {Request} request A HEAD request only asks whether the server is up. */
  fetch: async ({ method }) =>
    new globalThis.Response(method === 'HEAD' ? null : await workload().catch(String)),
};
