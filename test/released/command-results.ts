/** The fields of the JSON that a built package's commands print, and the columns of the CSV that they write. */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { commandIn, printed } from '../../scripts/lib/command.js';
import { pricesCsv, quotesCsv } from './inputs.js';
import { addFields, type Names } from './names.js';

/** By the name under which their fields are listed. */
const JSON_COMMANDS = {
  forecast: 'forecast - --bands 0.9',
  'forecast gjr': 'forecast - --model gjr:dist=t --bands 0.9',
  'forecast rate': 'forecast - --model random-walk',
  'forecast columns': 'forecast - --model garch --column open --column close',
  compare: 'compare - --model ewma --model garch --model har --test 120 --refit 60',
  'compare rate': 'compare - --target rate --model random-walk --model arma-garch --test 120 --refit 60',
  diagnose: 'diagnose - --model garch',
  realized: 'realized - --signature',
  'study psoqrnn': 'study psoqrnn - --runs 1 --forecasts --model garch --model pso-qrnn:iterations=20',
  'study fuzzy-svr':
    'study fuzzy-svr - --runs 1 --forecasts --model gjr --model fuzzy-svr:population=8,generations=2',
  'study nne2c': 'study nne2c - --runs 1 --forecasts',
  'study fx-networks':
    'study fx-networks - --runs 1 --forecasts --model nn-cg:hidden=2 --model nn-ga:hidden=2,generations=5',
  'study rbf-ma':
    'study rbf-ma - --runs 1 --forecasts --model rbf:hidden=3,epochs=20,population=20 --model rbf-ma:hidden=3,epochs=20,population=20',
  models: 'models',
  simulate: 'simulate --model realized-garch --rows 5',
};

/** Each ends in the flag that names the file. */
const CSV_COMMANDS = [
  'forecast - --model garch --in-sample',
  'compare - --model ewma --model historical --test 60 --forecasts',
  'realized - --out',
  'simulate --model realized-garch --rows 5 --out',
  'simulate --ticks 5 --out',
];

export function commandResultNames(root: string): Names {
  const [prices, quotes] = [pricesCsv(), quotesCsv()];
  const run = (command: string, last: string): string => {
    const words = command.split(' ');
    const input = words[0] === 'realized' ? quotes : prices;
    return printed([...words, last], words.includes('-') ? input : undefined, commandIn(root));
  };
  const names: Names = {};
  for (const [name, command] of Object.entries(JSON_COMMANDS)) {
    addFields(names, name, JSON.parse(run(command, '--json')));
  }
  const folder = mkdtempSync(join(tmpdir(), 'volcast-'));
  try {
    CSV_COMMANDS.forEach((command, i) => {
      const file = join(folder, `${i}.csv`);
      run(command, file);
      names[command] = readFileSync(file, 'utf8').split('\n')[0].split(',');
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
  return names;
}
