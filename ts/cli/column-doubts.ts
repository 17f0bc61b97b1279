/** What is wrong with one series of many, which only its place in the file shows. */
import { type Warning, warningOf } from '../base/warnings.js';
import { isVolume } from '../input/prices/table/choose.js';
import { LONGEST_CLOSURE } from '../models/api/update.js';
import type { ColumnReport } from '../report/reportable.js';
import { DAY, parseTime } from '../series/time.js';

/** The reports, with a warning on a series that ends well before the others, and on a column of volume. */
export function withColumnDoubts(reports: ColumnReport[]): ColumnReport[] {
  const ends = reports.map((report) => ('fit' in report ? parseTime(report.input?.last.time) : NaN));
  const latest = ends.reduce((most, end) => (end > most ? end : most), -Infinity);
  return reports.map((report, i) => {
    if (!('fit' in report) || !report.input) return report;
    const { column, last, periodsPerYear } = report.input;
    const doubts: Warning[] = [];
    if (latest - ends[i] > Math.max(LONGEST_CLOSURE, (2 * 365 * DAY) / periodsPerYear)) {
      const cause = `The series ends at ${last.time}, well before the others, so its forecast is for the periods after that.`;
      doubts.push(warningOf('STALE_PRICES', `${cause} Give its later prices, or leave it out.`, last.time));
    }
    if (isVolume(column))
      doubts.push(
        warningOf('UNITS', 'The column is named as traded volume, and was taken for a price. Leave it out.'),
      );
    return { ...report, warnings: [...report.warnings, ...doubts] };
  });
}
