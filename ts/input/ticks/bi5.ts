/** Dukascopy's .bi5 files, which leave their hour and their price scale to their path. */
import { HOUR, parseTime, utcDate } from '../../series/time.js';
import { INSTANTS, MILLISECOND } from './core.js';
import type { Options } from './options.js';
import { type Bytes, peek } from '../formats/bytes.js';
import { EVERY_SYMBOL } from '../dialect.js';
import { refusal } from '../log.js';
import type { Feed } from './feed.js';

/** As EURUSD/2019/01/04/00h_ticks.bi5, where January is 00. */
const PATH = /(?:([A-Za-z\d]+)[/\\])?(\d{4})[/\\](\d\d)[/\\](\d\d)[/\\](\d\d)h_ticks/;
const CURRENCY = '(?:AUD|CAD|CHF|CNH|DKK|EUR|GBP|HKD|ILS|MXN|NOK|NZD|PLN|RON|SEK|SGD|TRY|USD|ZAR)';
/** A currency that is worth few yen is quoted as finely as any other pair. */
const FIVE_DECIMALS = new RegExp(`^(?:${CURRENCY}{2}|(?:DKK|HKD|MXN|NOK|SEK)JPY)$`);
const THREE_DECIMALS = new RegExp(`^(?:${CURRENCY}(?:JPY|HUF)|XA[UG]USD)$`);
/** Far above the busiest hour. */
const LARGEST = 1 << 25;
/** Milliseconds to unpack and scan a byte. */
const BYTE_COST = 1e-4;

/** LZMA has no signature, but encoders start with these settings, and its first coded byte is 0. */
export function isBi5(head: Uint8Array): boolean {
  return head[0] === 0x5d && head[1] === 0 && (head[13] ?? 0) === 0;
}

/** Dukascopy keeps bars beside its ticks, packed in the same way. */
export function isCandles(name: string): boolean {
  return /candles_\w+\.bi5$/i.test(name);
}

export function bi5Feed(bytes: Bytes, options: Options): Feed | undefined {
  const { name, size } = bytes;
  if (isCandles(name))
    throw refusal(
      'UNREADABLE_FILE',
      bytes,
      "holds Dukascopy's candles, not its ticks. Give the files named 00h_ticks.bi5 and so on.",
    );
  const [, folder, year, month, day, hour] = PATH.exec(name) ?? [];
  const wanted = options.symbol === EVERY_SYMBOL ? undefined : options.symbol?.toUpperCase().replace('/', '');
  const symbol = folder?.toUpperCase() ?? wanted;
  const known = FIVE_DECIMALS.test(symbol ?? '') ? 1e5 : THREE_DECIMALS.test(symbol ?? '') ? 1e3 : undefined;
  if (wanted && symbol !== wanted) return undefined;

  const start = options.hour ? parseTime(options.hour) : utcDate(+year, +month + 1, +day) + HOUR * +hour;
  if (Number.isNaN(start)) {
    const remedy =
      'Keep it in a path such as EURUSD/2019/01/04/00h_ticks.bi5, or give `hour: 2019-02-04T00:00`.';
    throw refusal('AMBIGUOUS_INPUT', bytes, `is a .bi5 file, which does not hold its own hour. ${remedy}`);
  }
  const scale = options.priceScale ?? known ?? 1;
  if (!options.priceScale && !known)
    options.notes.add(
      'The prices of the .bi5 files are in points, which changes no return. Set `priceScale` to convert them.',
    );
  return {
    name,
    priceKind: 'mid',
    symbol,
    clock: INSTANTS,
    start,
    size,
    cost: (size ?? 0) * BYTE_COST,
    place: (record) => `${name} record ${record + 1}`,
    async *jobs(meter) {
      const attachment = await peek(bytes, LARGEST, meter);
      yield { input: { bi5: [MILLISECOND * start, scale] }, attachment, cost: attachment.length * BYTE_COST };
    },
  };
}
