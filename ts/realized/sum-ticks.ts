/** From sources of ticks to their summary. What a first pass reveals of them may call for a second. */
import { VolcastError } from '../base/errors.js';
import { quiet } from '../engine/context.js';
import { EVERY_SYMBOL } from '../input/dialect.js';
import type { Rules } from '../input/ticks/core.js';
import { Disorder } from '../input/ticks/faults.js';
import type { Feed } from '../input/ticks/feed.js';
import { feedsOf, type Handed, handedFeeds } from '../input/ticks/feeds.js';
import type { Options as TickOptions } from '../input/ticks/options.js';
import type { Opened } from '../input/ticks/sources.js';
import { isReadInRanges } from '../input/ticks/text/lines.js';
import { commonDescription, type Description } from './description.js';
import { type Options, rulesOf, type Settings, settingsOf, symbolOf } from './options.js';
import { type Reading, readingsOf } from './partial/readings.js';
import { Pass, warmUp } from './pass.js';
import { addAll, SOLE, Summary, type Totals } from './summary.js';

export interface Summed extends Totals {
  settings: Settings;
  about: Description;
  /** Whether each symbol has a piece of its own. */
  bySymbol: boolean;
  notes: string[];
  readings: Reading[];
}

type Learned = Pick<TickOptions, 'searchesQuotes' | 'hasLaterTrades'> & {
  /** That the files could not be taken in one order. */
  disorder?: Disorder;
};

export function tickOptions(options: Options): TickOptions {
  return { ...options, ...settingsOf(options), symbol: symbolOf(options), notes: new Set() };
}

/** Files of mixed symbols may have no order that suits every symbol. Then each is summed alone, and they are merged. */
async function addApart(
  summary: Summary,
  pass: Pass,
  rules: Rules,
  options: Options,
  disorder: Disorder,
): Promise<void> {
  const own = new Map<Feed, Summary>();
  await pass.run((feed) => {
    const fresh = new Summary(rules, quiet(options), false);
    own.set(feed, fresh);
    return fresh;
  });
  const stretches = await Promise.all(
    [...own].map(async ([{ name }, each]) => ({ name, ...(await each.finish()) })),
  );
  // If they do overlap, the first error knows the line.
  await addAll(summary, stretches).catch((error) =>
    Promise.reject(error instanceof Disorder ? disorder : error),
  );
}

/** With `handed`, only those feeds are read. */
export async function sumTicks(
  sources: Opened[],
  options: Options,
  handed?: Handed[],
  learned: Learned = {},
): Promise<Summed> {
  const [settings, reading] = [settingsOf(options), { ...tickOptions(options), ...learned }];
  const [rules, bySymbol] = [await rulesOf(settings), reading.symbol === EVERY_SYMBOL];
  warmUp(sources, rules, options);
  const feeds = await (handed ? handedFeeds(sources, reading, handed) : feedsOf(sources, reading));
  const [about, summary] = [
    commonDescription(feeds, bySymbol),
    new Summary(rules, quiet(options), !options.partial),
  ];
  if (!bySymbol) summary.hold(SOLE);
  const files = sources.flatMap((source) => ('bytes' in source ? [source.bytes] : []));
  const hasStream = files.some(({ size }) => size === undefined);
  const again = (more: Learned): Promise<Summed> =>
    sumTicks(sources, options, handed, { ...learned, ...more });
  const pass = new Pass(feeds, rules, bySymbol, options);
  try {
    await (learned.disorder
      ? addApart(summary, pass, rules, options, learned.disorder)
      : pass.run(() => summary));
  } catch (error) {
    if (hasStream || !(error instanceof VolcastError) || error.code !== 'INVALID_DATA') throw error;
    const haveNoOrder = feeds.length > 1 && feeds.some(({ layout }) => layout?.columns.symbol?.chosen);
    if (error instanceof Disorder && haveNoOrder && !learned.disorder) return again({ disorder: error });
    // Workers cut a large file at any line end, so a line break in quotes shows only as a faulty line.
    if (error instanceof Disorder || learned.searchesQuotes || !files.some(isReadInRanges)) throw error;
    return again({ searchesQuotes: true });
  }
  const totals = await summary.finish();
  const doubted = feeds.find(({ layout }) => layout?.sidesAreTrades);
  if (!doubted || totals.counts.otherEvents === 0)
    return { ...totals, settings, about, bySymbol, notes: [...reading.notes], readings: readingsOf(feeds) };
  if (!hasStream) return again({ hasLaterTrades: true });
  const cause = `${doubted.name} starts with bids and asks, and has other events further on.`;
  throw new VolcastError(
    'AMBIGUOUS_INPUT',
    `${cause} For its trades, give it as a file; for the mid, leave \`priceColumn\` out.`,
  );
}
