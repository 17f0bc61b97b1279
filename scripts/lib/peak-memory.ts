/** The peak memory of a Node process, as it reports it itself. */

const REPORT = `import { isMainThread } from 'node:worker_threads';
if (isMainThread) process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS));`;

/** Node's flags that make it print its peak memory on standard error as it ends. */
export const REPORT_PEAK = ['--import', `data:text/javascript,${encodeURIComponent(REPORT)}`];

/** The megabytes in that report. */
export function peakMegabytes(stderr: string): number {
  return (Number(/^peak (\d+)$/m.exec(stderr)?.[1]) * 1024) / 1e6;
}
