import type { Command } from 'commander';
import { csvLine } from '../../base/csv.js';
import type { PortfolioModel } from '../../portfolio/model.js';
import type { PortfolioOptions } from '../../portfolio/portfolio.js';
import { readModel, saveModel } from '../files/saved-models.js';
import { writeAtomically } from '../files/write-file.js';
import { pick, runOptions, toNumber, toNumbers, usageError } from '../flags.js';
import { type SeriesFlags, withReadingFlags } from '../input.js';
import { type BookFlags, loadPanel, withBookFlags } from '../panel.js';
import { writeReport } from '../report.js';
import { printResult, warnNotes } from '../terminal.js';
import { reportWarnings, type WarningFlags, withWarningFlags } from '../warnings.js';

const PASSED = ['model', 'horizon', 'riskHorizons', 'riskMethod', 'paths'] as const;

interface Flags
  extends SeriesFlags, BookFlags, WarningFlags, Pick<PortfolioOptions, (typeof PASSED)[number]> {
  level?: number[];
  covariance?: string;
  save?: string;
  load?: string;
}

async function run(files: string[], flags: Flags): Promise<void> {
  const { portfolio } = await import('../../portfolio/portfolio.js');
  const { openPortfolio } = await import('../../portfolio/model.js');
  const { portfolioText } = await import('../../report/text/portfolio.js');
  if (flags.load !== undefined && flags.asset)
    throw usageError(
      'A loaded model brings its own assets. Choose among them with --weights or --positions.',
    );
  const load =
    flags.load === undefined ? undefined : await readModel<PortfolioModel>(flags.load, openPortfolio);
  const [panel, book] = await loadPanel(files, flags, load?.assets);
  const options = {
    ...pick(flags, PASSED),
    ...book,
    load,
    levels: flags.level,
    screen: flags.screen,
    ...runOptions(flags),
  };
  const { model, ...report } = await portfolio(panel, options);
  warnNotes(model.notes);
  if (flags.covariance !== undefined) {
    const rows = report.covariance.map((row, i) => csvLine([model.assets[i], ...row]));
    writeAtomically(flags.covariance, csvLine(['asset', ...model.assets]) + rows.join(''));
  }
  if (flags.save) saveModel(flags.save, model);
  await writeReport(report, files, flags);
  printResult(report, flags.json, portfolioText);
  reportWarnings(report.warnings, flags);
}

export function addPortfolio(program: Command): void {
  const command = program
    .command('portfolio')
    .description('forecast what a book of many assets may lose, and which holdings carry that risk')
    .argument(
      '<files...>',
      'a wide or a long file, a file for each asset, a folder, or realized covariances',
    );
  withBookFlags(command)
    .option('--long-only', 'with min-variance: no short positions')
    .option('--value <money>', 'what the weights are shares of, to give risk in money too', toNumber)
    .option(
      '--model <model>',
      'auto (the default), sample, ewma, shrinkage, ccc, dcc or har, with any :key=value,…',
    )
    .option('--horizon <n>', 'periods ahead (default: 10)', toNumber)
    .option('--level <p>', 'tail probability of the risk figures; can be repeated (default: 0.01)', toNumbers)
    .option('--risk-horizons <list>', 'periods of the risk figures (default: 1 and the horizon)', toNumbers)
    .option('--risk-method <method>', 'parametric, or historical for filtered historical simulation')
    .option('--paths <n>', 'simulated paths', toNumber)
    .option('--covariance <file>', 'write the forecast covariance matrix as CSV')
    .option('--save <path>', 'save the model as JSON')
    .option('--load <path>', 'bring a saved model up to date instead of fitting');
  withReadingFlags(withWarningFlags(command)).action(run);
}
