/** 30 million quotes over three days, as 500 symbols and as one. */
import { interleave, type Measurements, median, same } from '../harness.js';
import { NAME, ours, rewritten, simulatedQuotes } from '../quotes.js';

const [SYMBOLS, CHECKED] = [500, ['S000', 'S499']];
const SLOWDOWN = 1.5;

export default async function* symbols(): Measurements {
  const text = simulatedQuotes('--interval', '8ms');
  for (const writer of ['CSV', 'pandas'] as const) {
    const [many, one] = [rewritten(text, writer, SYMBOLS), rewritten(text, writer, 1)];
    const { periods, megabytes } = ours(many, '--symbol', 'all');
    for (const symbol of CHECKED) {
      const own = periods
        .filter((period) => period.symbol === symbol)
        .map((period) => ({ ...period, symbol: undefined }));
      same(`the rows of ${symbol} among all and alone`, own, ours(many, '--symbol', symbol).periods);
    }
    const timers = [many, one].map((file) => () => Promise.resolve(ours(file, '--symbol', 'all').time));
    const [time, alone] = (await interleave(timers)).map(median);
    yield {
      workload: `${NAME}, ${SYMBOLS} symbols in ${writer === 'CSV' ? writer : 'Parquet'}`,
      ours: time,
      peer: { name: 'one symbol', time: alone },
      slowdown: SLOWDOWN,
      note: `${megabytes.toFixed(0)} MB`,
    };
  }
}
