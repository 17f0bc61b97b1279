import { workload } from '../../../workload.mjs';

export const dynamic = 'force-dynamic';

export default async function Page() {
  return <output>{await workload()}</output>;
}
