/** A live feed of objects: its pace, its delay and its memory. And a tracked model beside the first release. */
import { built } from '../../scripts/lib/package.js';
import { RELEASE, releaseFolder } from '../../scripts/lib/release.js';
import { quantile } from '../../ts/base/math.js';
import type { Series } from '../../ts/index.js';
import { fastest, interleave, least, type Measurements, same, verdict } from '../harness.js';

const [TICKS, SYMBOLS, MOST_GROWTH] = [100_000_000, 100, 1.25];
/** Milliseconds between ticks, so that an hour has 3,600 of each symbol. */
const GAP = 10;
const STEPS = 1000;

const volcast = await built();

async function* feed(): Measurements {
  const { returns } = await volcast.simulate({ rows: 100_003 });
  const moves = Array.from(returns, (value) => 1 + (value || 0) / 100);
  const names = Array.from({ length: SYMBOLS }, (_, i) => `S${i}`);
  const prices = names.map(() => 100);
  const [delays, sizes]: number[][] = [[], []];
  let [sent, sentAt] = [0, 0];
  async function* ticks(): AsyncGenerator<{ time: number; symbol: string; price: number }> {
    for (; sent < TICKS; sent++) {
      if (sent % (TICKS / 1000) === 0) sizes.push(process.memoryUsage.rss() / 1e6);
      const [at, time] = [sent % SYMBOLS, 1.6e12 + GAP * sent];
      // Only the tick that passes a minute can close a period.
      if (time % 60_000 === GAP) sentAt = performance.now();
      yield { time, symbol: names[at], price: (prices[at] *= moves[sent % moves.length]) };
    }
  }
  const start = performance.now();
  let last = -1;
  for await (const { forecast } of volcast.live(ticks(), {
    symbol: 'all',
    period: '1h',
    sample: '1m',
    model: 'garch',
    window: 100,
  })) {
    if (forecast.length > 0 && sentAt !== last && sent < TICKS)
      delays.push(performance.now() - (last = sentAt));
  }
  const ours = (1e6 * (performance.now() - start)) / TICKS;
  const [early, late] = [sizes.slice(400, 600), sizes.slice(800)].map((own) => Math.max(...own));
  const note = `${early.toFixed(0)} MB halfway and ${late.toFixed(0)} MB at the end: ${verdict(late <= MOST_GROWTH * early)}`;
  yield { workload: 'A million ticks as objects, 100 symbols, of 100 million', ours, limit: 1000, note };
  yield {
    workload: 'From the closing tick to the first row, median',
    ours: quantile(delays, 0.5),
    limit: 10,
    note: `95%: ${quantile(delays, 0.95).toFixed(1)} ms`,
  };
}

async function* tracked(): Measurements {
  const old = await built('index', releaseFolder());
  const { time: dates = [], prices = [] } = await volcast.simulate({ rows: 3000 + STEPS });
  const part = (start: number, end: number): Series => ({
    time: Array.from(dates as string[]).slice(start, end),
    prices: Array.from(prices).slice(start, end),
  });
  const [sample, later] = [part(0, 3000), Array.from({ length: STEPS }, (_, i) => part(3000 + i, 3001 + i))];
  const [model, oldModel] = [await volcast.fit('garch', sample), await old.fit('garch', sample)];
  const losses = [0, 0];
  const ours = async (): Promise<void> => {
    const handle = volcast.track(model);
    for (const row of later) {
      await handle.update(row);
      await handle.forecast({ horizon: 1 });
      losses[0] = (await handle.risk())[0].valueAtRisk;
    }
  };
  const theirs = async (): Promise<void> => {
    let moved = oldModel;
    for (const row of later) {
      moved = await old.update(moved, row);
      await old.forecast(moved, { horizon: 1 });
      losses[1] = (await old.risk(moved))[0].valueAtRisk;
    }
  };
  const [now, time] = (await interleave([ours, theirs].map((work) => () => fastest(1, work)))).map(
    (times) => least(times) / STEPS,
  );
  same('The last value at risk', losses[0].toPrecision(6), losses[1].toPrecision(6));
  yield {
    workload: 'A GARCH step: update, forecast and risk',
    ours: now,
    peer: { name: `release ${RELEASE}`, time },
    target: 10,
  };
}

export default async function* liveWorkload(): Measurements {
  yield* tracked();
  yield* feed();
}
