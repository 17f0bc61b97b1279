/** `forecast --out FILE.csv`. */
import type { ForecastReport } from '../models/api/forecast-series.js';
import { stepsCsv } from '../report/csv.js';
import type { ColumnReport } from '../report/reportable.js';
import { reworded } from '../report/reword.js';
import { writeAtomically } from './files/write-file.js';
import { asFlag } from './terminal.js';

export function writeSteps(path: string | undefined, result: ForecastReport | ColumnReport[]): void {
  if (!path) return;
  const withFlags = (report: ColumnReport): ColumnReport =>
    'error' in report ? reworded(report, asFlag) : report;
  writeAtomically(path, stepsCsv(Array.isArray(result) ? result.map(withFlags) : result));
}
