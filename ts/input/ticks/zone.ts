/** Time zones as the tables that the core takes, from the host's own rules. */
import { VolcastError } from '../../base/errors.js';
import { quote } from '../../base/text.js';
import { yieldToEventLoop } from '../../engine/local.js';
import { offsetsIn } from '../cells/zones.js';
import { DAY, SECOND } from '../../series/time.js';
import { MILLISECOND, type Zone } from './core.js';

const [FROM, UNTIL] = [Date.UTC(1970, 0), Date.UTC(2070, 0)];
/** No zone has changed its clocks and changed them back within this time. */
const PROBE = 6 * DAY;

const tables = new Map<string, Zone>([['UTC', { changes: [], offsets: [0] }]]);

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

/** The table of any zone that `offsetsIn` knows. `option` is the one that gave its name. */
export async function zoneNamed(name: string, option: string): Promise<Zone> {
  let offsetAt: (time: number) => number;
  try {
    offsetAt = offsetsIn(name);
  } catch {
    const remedy = `Give ${option} a name such as America/New_York, or an offset such as UTC-5.`;
    throw new VolcastError('INVALID_OPTION', `There is no time zone ${quote(name)}. ${remedy}`);
  }
  const table = tables.get(name) ?? (await tabulate(offsetAt));
  tables.set(name, table);
  return table;
}
