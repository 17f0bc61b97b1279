/** Time zones as the tables that the core takes, from the host's own rules. */
import { VolcastError } from '../base/errors.js';
import { quote } from '../base/text.js';
import { yieldToEventLoop } from '../engine/local.js';
import { offsetsIn, splitShift } from '../input/cells/zones.js';
import { DAY, SECOND } from '../series/time.js';
import { MILLISECOND, UTC, type Zone } from './core.js';

const [FROM, UNTIL] = [Date.UTC(1970, 0), Date.UTC(2070, 0)];
/** No zone has changed its clocks and changed them back within this time. */
const PROBE = 6 * DAY;

const tables = new Map<string, Zone>();

async function tabulate(offsetAt: (time: number) => number): Promise<Zone> {
  const [changes, offsets] = [[] as number[], [offsetAt(FROM)]];
  for (let time = FROM; time < UNTIL; time += PROBE) {
    const offset = offsetAt(time + PROBE);
    if (offset === offsets.at(-1)) continue;
    let [before, after] = [time, time + PROBE];
    while (after - before > SECOND) {
      const middle = before + SECOND * Math.floor((after - before) / SECOND / 2);
      if (offsetAt(middle) === offset) after = middle;
      else before = middle;
    }
    changes.push(MILLISECOND * after);
    offsets.push(offset);
    await yieldToEventLoop();
  }
  return { changes, offsets: offsets.map((offset) => MILLISECOND * offset) };
}

async function tableOf(name: string, flag: string): Promise<Zone> {
  if (/^(?:utc|gmt|z|)$/i.test(name)) return { ...UTC, offsets: [0] };
  let offsetAt: (time: number) => number;
  try {
    offsetAt = offsetsIn(name);
  } catch {
    const remedy = `Give ${flag} a name such as America/New_York, or an offset such as UTC-5.`;
    throw new VolcastError('INVALID_OPTION', `There is no time zone ${quote(name)}. ${remedy}`);
  }
  const table = tables.get(name) ?? (await tabulate(offsetAt));
  tables.set(name, table);
  return table;
}

/** An IANA zone, a fixed offset as `UTC-5`, or a shifted zone as `America/New_York+7`. */
export async function zoneNamed(text: string, flag: string): Promise<Zone> {
  // In these names the sign is part of the name, and means the opposite.
  const [name, shift] = /^Etc\//i.test(text) ? [text, 0] : splitShift(text);
  const { changes, offsets } = await tableOf(Math.abs(shift) < DAY ? name : text, flag);
  return { changes, offsets: offsets.map((offset) => offset + MILLISECOND * shift) };
}
