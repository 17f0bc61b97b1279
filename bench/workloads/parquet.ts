/** The quotes of `ticks` in Parquet: our whole process against each peer's query alone, on two threads. */
import { interleave, type Measurements, median, peer, same } from '../harness.js';
import { agreeOnDays, MOST_MEGABYTES, NAME, ours, rewritten, simulatedQuotes, THREADS } from '../quotes.js';

const ENGINES = ['ClickHouse', 'DuckDB', 'Polars'];
const ROUNDS = 5;

export default async function* parquet(): Measurements {
  const text = simulatedQuotes();
  const expected = ours(text);
  for (const [writer, codec] of [
    ['pandas', 'Snappy'],
    ['Polars', 'zstd'],
  ] as const) {
    const [file, workload] = [rewritten(text, writer), `${NAME}, ${codec} Parquet from ${writer}`];
    let own = ours(file);
    same(`the rows of ${workload} and of the CSV`, own.periods, expected.periods);
    const query = (engine: string): Promise<number> => {
      const { time, rv } = peer<{ time: number; rv: number[] }>(
        'parquet_query',
        { engine, file, threads: THREADS },
        THREADS,
      );
      agreeOnDays(engine, expected.rv, rv);
      return Promise.resolve(time);
    };
    const timers = [
      () => Promise.resolve((own = ours(file)).time),
      ...ENGINES.map((engine) => () => query(engine)),
    ];
    const [time, ...theirs] = (await interleave(timers, ROUNDS)).map(median);
    for (const [at, name] of ENGINES.entries())
      yield { workload, ours: time, peer: { name, time: theirs[at] }, target: 1 };
    yield { workload: `${workload}, peak memory`, ours: own.megabytes, unit: 'MB', limit: MOST_MEGABYTES };
  }
}
