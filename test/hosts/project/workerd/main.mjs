import { workload } from '../workload.mjs';

export default { fetch: async () => new globalThis.Response(await workload().catch(String)) };
