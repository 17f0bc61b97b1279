/** The playground: which data is open, and which panels work on it. */
import { kindOf } from './detect.js';
import { download, find } from './dom.js';
import { clearFile } from './fields.js';
import { listenForFiles } from './intake.js';
import { Panel } from './panel.js';
import { onReadOptions, readPrices, resetReading, showError } from './reading.js';
import { samplePrices, sampleTicks } from './samples.js';
import { makeTabs } from './tabs.js';
import { compareTask } from './tasks/compare.js';
import { diagnoseTask } from './tasks/diagnose.js';
import { forecastTask } from './tasks/forecast.js';
import { liveTask } from './tasks/live.js';
import { portfolioTask } from './tasks/portfolio.js';
import { realizedTask } from './tasks/realized.js';
import { studyTask } from './tasks/study.js';

/** The model that suits a series of realized variance. */
const RV_MODEL = 'log-har';

const pricePanels = [forecastTask, compareTask, diagnoseTask, studyTask].map((task) => new Panel(task));
const [forecastPanel] = pricePanels;
const tickPanel = new Panel(realizedTask, forecastDerived);
const portfolioPanel = new Panel(portfolioTask);
const livePanel = new Panel(liveTask);
const selectTab = makeTabs([...pricePanels, portfolioPanel, tickPanel, livePanel].map(({ task }) => task));

let shown: File[] = [];
let simulated = false;
let opening = new AbortController();

/** Ends whatever was being read or computed from the prices, and gives the signal for what comes next. */
function abortPrevious(): AbortSignal {
  opening.abort();
  opening = new AbortController();
  for (const panel of [...pricePanels, portfolioPanel]) panel.use(undefined);
  return opening.signal;
}

function showSource(files: File[], name: string, text: string): void {
  shown = files;
  find('#source').hidden = false;
  find('#source-name').textContent = name;
  find('#simulated').hidden = !simulated;
  find('#save-source').hidden = !simulated || files.length === 0;
  find('#as-prices').hidden = true;
  resetReading(text);
}

function showPortfolio(): Promise<void> {
  selectTab(portfolioTask.id);
  return portfolioPanel.run();
}

async function usePrices(): Promise<void> {
  const [file] = shown;
  const { prices, many } = await readPrices(file, abortPrevious());
  if (many) portfolioPanel.use({ input: { files: [file], read: many }, source: file.name });
  if (!prices) return many && showPortfolio();
  for (const panel of pricePanels) panel.use({ input: prices, source: file.name, series: prices.series });
  if (pricePanels.every(({ root }) => root.hidden)) selectTab(forecastTask.id);
  await forecastPanel.run();
}

function openPrices(file: File): void {
  showSource([file], file.name, 'Reading…');
  void usePrices();
}

function forecastDerived(file: File): void {
  find<HTMLSelectElement>('[name=model]', forecastPanel.form).value = RV_MODEL;
  find<HTMLInputElement>('[name=settings]', forecastPanel.form).value = '';
  clearFile(forecastPanel.form, 'load');
  openPrices(file);
  selectTab(forecastTask.id);
  find(`#tab-${forecastTask.id}`).focus();
}

async function open(source: File[] | Promise<File[]>, isSample = false): Promise<void> {
  const signal = abortPrevious();
  for (const panel of [tickPanel, livePanel]) panel.use(undefined);
  simulated = isSample;
  try {
    showSource([], 'Opening', isSample ? 'Simulating…' : 'Reading…');
    const files = await source;
    signal.throwIfAborted();
    if (files.length === 0) return showError('That folder has no files. Choose another.');
    const name = files.length > 1 ? `${files[0].name} and ${files.length - 1} more` : files[0].name;
    showSource(files, name, 'Reading…');
    const kind = await kindOf(files);
    signal.throwIfAborted();
    for (const panel of [tickPanel, livePanel]) panel.use({ input: files, source: name });
    if (kind === 'prices') return await usePrices();
    if (kind === 'assets') {
      resetReading(`Taken as the prices of ${files.length} assets.`);
      portfolioPanel.use({ input: { files, read: {} }, source: name });
      return await showPortfolio();
    }
    const megabytes = files.reduce((sum, { size }) => sum + size, 0) / 1e6;
    resetReading(
      `Taken as ticks: ${Number(megabytes.toPrecision(3)).toLocaleString('en')} MB. Measure them, then forecast their RV.`,
    );
    find('#as-prices').hidden = files.length > 1;
    selectTab(realizedTask.id);
    await tickPanel.run();
  } catch (error) {
    if (!signal.aborted) showError(error);
  }
}

listenForFiles((files) => void open(files));
onReadOptions(() => void usePrices());
find('#sample-prices').addEventListener('click', () => open(samplePrices(), true));
find('#sample-ticks').addEventListener('click', () => open(sampleTicks(), true));
find('#as-prices').addEventListener('click', () => openPrices(shown[0]));
find('#save-source').addEventListener('click', () => download(shown[0].name, shown[0]));

const threads = crossOriginIsolated ? navigator.hardwareConcurrency : 1;
find('#threads').textContent = `Runs on ${threads === 1 ? 'one thread' : `${threads} threads`}.`;

const theme = find<HTMLSelectElement>('#theme');
theme.addEventListener('change', async () => {
  document.documentElement.style.colorScheme = theme.value;
  if (document.querySelector('.chart')) (await import('../report/html/draw.js')).repaintCharts();
});
