/** ts/engine/worker.ts as a script that defines `volcastWorker`. Written by `npm run build`. */
declare const source: string;
export default source;
