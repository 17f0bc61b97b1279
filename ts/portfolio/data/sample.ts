/** What an estimator is given: screened rows of each asset, and a full table of their returns. */
import { VolcastError } from '../../base/errors.js';
import { someNames, summedWarnings } from '../../base/summaries.js';
import { count, plural } from '../../base/text.js';
import { type Warning, warningOf } from '../../base/warnings.js';
import type { Context } from '../../engine/context.js';
import { keptIndices, keptRows } from '../../series/screen/kept.js';
import { initialMemory, type Memory } from '../../series/screen/memory.js';
import { screen } from '../../series/screen/screen.js';
import { findingsText } from '../../series/screen/wording.js';
import { formatTime } from '../../series/time.js';
import { type Aligned, keepAssets, LONGEST_ABSENCE, type Placed } from './align.js';
import { fillEarly } from './fill.js';

export const FEWEST_ROWS = 20;
/** An asset that is absent from more of the last rows than this has stopped trading. */
/** The sample starts when this share of the assets has a return. */
const LISTED_SHARE = 0.25;

/** `at` of an asset's row is negative if it comes before the sample. */
export interface Sample extends Aligned {
  /** A column for each asset: 0 on a row that it lacks, and estimated before its first. Empty for `rv` alone. */
  returns: Float64Array[];
  /** Each asset's first row that is its own. */
  starts: number[];
  /** The screen after each asset's last row. */
  memories: Memory[];
}

/** An asset's periods of trading. */
function screened(asset: Placed, memory: Memory): [Placed, Memory] {
  const screening = screen(asset.rows, memory);
  const { rows } = keptRows(screening);
  const at =
    rows.length === asset.rows.length
      ? asset.at
      : Int32Array.from(keptIndices(screening), (row) => asset.at[row]);
  return [{ ...asset, rows, at }, screening.memory];
}

/** `values` belong to the last of an asset's rows. On the panel's other rows there is `absent`. */
export function scatter(values: ArrayLike<number>, { at }: Placed, length: number, absent = 0): Float64Array {
  const column = new Float64Array(length).fill(absent);
  for (let i = 0, skipped = at.length - values.length; i < values.length; i++)
    if (at[skipped + i] >= 0 && !Number.isNaN(values[i])) column[at[skipped + i]] = values[i];
  return column;
}

const returnsOf = ({ assets, length }: Aligned): Float64Array[] =>
  assets.flatMap((asset) => (asset.rows.returns ? [scatter(asset.rows.returns, asset, length)] : []));

/** Rows that follow those of `before`. */
export function continuedSample(panel: Aligned, before: Memory[]): Sample {
  const all = panel.assets.map((asset, i) => screened(asset, before[i]));
  const kept = { ...panel, assets: all.map(([asset]) => asset) };
  return {
    ...kept,
    returns: returnsOf(kept),
    starts: before.map(() => 0),
    memories: all.map(([, memory]) => memory),
  };
}

/** Why an asset cannot be in a panel of this length, if it cannot. */
function unfitness({ rows, at }: Placed, { time, length, intraday }: Aligned): string | undefined {
  const values = rows.returns ?? rows.rv ?? [];
  let moves = 0;
  for (let row = 0; row < values.length && moves < FEWEST_ROWS; row++)
    moves += Number(Math.abs(values[row]) > 0);
  if (moves === 0 && rows.length > 1) return 'never changes';
  if (moves < FEWEST_ROWS) return `has under ${FEWEST_ROWS} moves on the others' dates`;
  const last = at[at.length - 1];
  if (length - 1 - last <= LONGEST_ABSENCE) return undefined;
  return `ends at ${time ? formatTime(time[last], intraday) : `row ${count(last + 1)}`}, before the others do`;
}

/** What the screens have found, by kind. */
export function screenWarnings({ assets, memories, intraday }: Sample): Warning[] {
  const found = assets.map(({ name, rows, warnings }, i): [string, Warning[]] => [
    name,
    [...warnings, ...findingsText(memories[i], { intraday, priced: !!rows.prices }).warnings],
  ]);
  return summedWarnings(found, 'asset');
}

/** Warns of assets that the last row lacks, whose latest move is then missing. */
export function absentWarnings({ assets, length }: Aligned): Warning[] {
  const absent = assets.flatMap(({ name, at }) => (at[at.length - 1] === length - 1 ? [] : name));
  const message = `${someNames(absent)}: There is no price on the last row, so the latest move is not in the figures.`;
  return absent.length > 0 && length > 0 ? [warningOf('STALE_PRICES', message)] : [];
}

function alignmentNotes({ assets, starts, returns, length, dropped }: Sample, skipped: number): string[] {
  const late = assets.flatMap(({ name }, i) => (starts[i] > 0 && returns.length > 0 ? name : []));
  const gaps = assets.map(
    ({ at }, i) => length - starts[i] - (at.length - at.findIndex((row) => row >= starts[i])),
  );
  const gappy = assets.flatMap(({ name }, i) => (gaps[i] > 0 ? name : []));
  return [
    dropped > 0 &&
      `Half of the assets or more have no price at ${plural(dropped, 'time')}, as on a holiday. The others' moves there went into their next row.`,
    gappy.length > 0 &&
      `${someNames(gappy)}: Up to ${plural(Math.max(...gaps), 'row')} with no new price count as no move, and the move goes into the next.`,
    late.length > 0 &&
      `${someNames(late)}: The prices start later than the rest. Earlier returns were estimated from the other assets, so that those keep their history.`,
    skipped > 1 &&
      `The first ${plural(skipped, 'row')} have under a quarter of the assets, and inform no correlation.`,
  ].filter((note) => typeof note === 'string');
}

interface Prepared {
  sample: Sample;
  /** Why each asset that is not in the sample was left out. */
  leftOut: Record<string, string>;
  notes: string[];
}

/** Screens every asset, leaves out those that cannot be modelled, and fills in the rows before a late listing. */
export async function sampleOf(panel: Aligned, mends: boolean, context: Context): Promise<Prepared> {
  const all = panel.assets.map((asset) =>
    asset.rows.length > 0 ? screened(asset, initialMemory(asset.rows, mends)) : undefined,
  );
  const reasons = panel.assets.map(
    (asset, i) =>
      unfitness(asset, panel) ?? ((all[i]?.[0].rows.length ?? 0) < FEWEST_ROWS && 'hardly ever changes'),
  );
  const places = [...reasons.keys()].filter((i) => !reasons[i]);
  const leftOut: Record<string, string> = Object.fromEntries(
    panel.assets.flatMap(({ name }, i) => (reasons[i] ? [[name, reasons[i]]] : [])),
  );
  if (places.length === 0 || (places.length === 1 && reasons.length > 1)) {
    const causes = Object.entries(leftOut)
      .slice(0, 3)
      .map(([name, reason]) => `${name} ${reason}`);
    throw new VolcastError(
      'TOO_FEW_ROWS',
      `Too few assets can be used to make a panel: ${causes.join('; ')}. Check their prices, or end the rows earlier with \`to\`.`,
    );
  }
  const kept = places.map((i) => all[i] as [Placed, Memory]);
  const firsts = kept.map(([{ rows, at }]) => at[Number(Number.isNaN(rows.returns?.[0]))]);
  const skipped = [...firsts].sort((a, b) => a - b)[Math.ceil(LISTED_SHARE * firsts.length) - 1];
  const { time, realized, length } = keepAssets(panel, places);
  const assets = kept.map(([asset]) => ({
    ...asset,
    at: skipped > 0 ? asset.at.map((row) => row - skipped) : asset.at,
  }));
  const trimmed = {
    ...panel,
    assets,
    length: length - skipped,
    time: time?.subarray(skipped),
    realized: realized?.slice(skipped),
  };
  const starts = firsts.map((first) => Math.max(0, first - skipped));
  const returns = await fillEarly(returnsOf(trimmed), starts, context);
  const sample = { ...trimmed, returns, starts, memories: kept.map(([, memory]) => memory) };
  return { sample, leftOut, notes: alignmentNotes(sample, skipped) };
}
