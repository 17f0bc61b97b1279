import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { compare, forecastSeries, inSample, renderReport, type Series, simulate } from '../../ts/index.js';
import { scratchFolder, volcast } from '../support/cli.js';
import { dataPath, sp500, SP500_FILE, testWithData } from '../support/data.js';
import { cardOf, expectPainted, SCRIPT_NAME, useBrowser } from './visit.js';

/** Enough rows for every command. */
const RECENT = [SP500_FILE, '--from', '2017-01-01'];

interface Drawn {
  x: { label: string; values: number[] };
  y: { label: string };
  traces: { label: string; values: (number | null)[] }[];
  band?: { label: string; lower: number[]; upper: number[] };
}

function chartsOf(html: string): Drawn[] {
  const plain = (text: string) => text.replaceAll('&quot;', '"').replaceAll('&#39;', "'");
  return [...html.matchAll(/data-chart="([^"]*)"/g)].map(([, text]) => JSON.parse(plain(text)));
}

const traceOf = ({ traces }: Drawn, label: string) =>
  traces.find((trace) => trace.label.startsWith(label))!.values;
const forecastCharts = async (series: Series, model: string) =>
  chartsOf(await renderReport(await forecastSeries(series, { model: model as 'garch' }), { series }));

describe('what the charts show', () => {
  test('a forecast follows its past, annualised, inside a band that was not asked for', async () => {
    const series = await sp500();
    const result = await forecastSeries(series, { model: 'garch', horizon: 5 });
    const [chart] = chartsOf(await renderReport(result, { series }));
    expect(chart.x.values.slice(-6, -4)).toEqual([Date.UTC(2020, 3, 17), Date.UTC(2020, 3, 20)]);
    const last = traceOf(chart, 'Forecast').at(-1)!;
    expect(last).toBeCloseTo(100 * Math.sqrt(252 * (result.forecast[4] as { variance: number }).variance), 4);
    expect(chart.band!.label).toBe('90% band');
    expect(chart.band!.lower.at(-1)).toBeLessThan(last);
    expect(chart.band!.upper.at(-1)).toBeGreaterThan(last);
  });

  test('in-sample value at risk is the normal quantile of a normal GARCH, and a breach is a return below it', async () => {
    const series = await sp500();
    const result = await forecastSeries(series, { model: 'garch' });
    const { parameters } = result.fit;
    const [, whole, risk] = chartsOf(await renderReport(result, { series }));
    const [volatility, limit, returns] = [
      traceOf(whole, 'Model'),
      traceOf(risk, 'Value at risk'),
      traceOf(risk, 'Return'),
    ];
    for (const row of [1, 2200, 5104])
      expect(limit[row]).toBeCloseTo(100 * parameters.mu - (2.326348 * volatility[row]!) / Math.sqrt(252), 4);
    expect(traceOf(risk, 'Breach')).toEqual(returns.map((value, i) => (value! < limit[i]! ? value : null)));
  });

  test('a model with no in-sample path is shown after measured volatility, in any units', async () => {
    const decimal = Array.from({ length: 300 }, (_, i) => (i % 2 === 0 ? 0.01 : -0.01));
    const percent = decimal.map((value) => 100 * value);
    for (const series of [
      { returns: decimal, units: 'decimal' },
      { returns: percent, units: 'percent' },
    ] as const) {
      const [, whole] = await forecastCharts(series, 'historical');
      const measured = traceOf(whole, 'Measured');
      expect(whole.traces).toHaveLength(1);
      expect(measured.slice(0, 21)).toEqual(Array(21).fill(null));
      for (const value of measured.slice(21)) expect(value).toBeCloseTo(Math.sqrt(252), 4);
    }
  });

  test('a long series is thinned, and keeps its one spike', async () => {
    const { returns } = await simulate({ model: 'garch', rows: 100_000 });
    returns[54_321] = -0.5;
    const [, , risk] = await forecastCharts({ returns }, 'ewma');
    expect(risk.x.values.length).toBeLessThan(13_000);
    expect(traceOf(risk, 'Return')[risk.x.values.indexOf(54_322)]).toBe(-50);
  });

  test('a cumulative loss difference ends at the difference of the mean losses, times the origins', async () => {
    const result = await compare(['ewma', 'historical'], await sp500(), { test: 200, horizons: [1] });
    const [losses, , risk] = chartsOf(await renderReport(result));
    const [benchmark, rival] = result.results;
    expect(traceOf(losses, 'historical').at(-1)).toBeCloseTo(
      200 * (rival.losses.qlike! - benchmark.losses.qlike!),
      3,
    );
    const best = result.results.find(({ rank }) => rank === 1)!;
    expect(traceOf(risk, 'Breach').filter((value) => value !== null)).toHaveLength(best.risk![0].breaches);
  });

  test('each regime but the calmest has a chart, with a monthly mean where it flickers', async () => {
    const series = await sp500();
    const result = await forecastSeries(series, { model: 'ms-garch:regimes=3' });
    const { smoothed } = await inSample(result.model, series);
    const charts = chartsOf(await renderReport(result, { series })).filter(({ y }) =>
      y.label.startsWith('Prob'),
    );
    expect(charts.map((chart) => traceOf(chart, 'Smoothed').at(-1))).toEqual(
      [1, 2].map((k) => expect.closeTo(100 * smoothed!.at(-1)![k], 4)),
    );
    // On this index the middle regime lasts under four days.
    const total = smoothed!.slice(-22).reduce((sum, chances) => sum + chances[1], 0);
    expect(traceOf(charts[0], 'Smoothed, mean').at(-1)).toBeCloseTo((100 * total) / 22, 4);
  });

  test.for([
    ['garch-midas', 'once a month'],
    ['garch-midas:period=30', 'every 30 rows'],
  ] as const)('the slow component of %s is said to move %s', async ([model, pace]) => {
    const series = await sp500();
    expect(await renderReport(await forecastSeries(series, { model }), { series })).toContain(
      `It moves ${pace}.`,
    );
  });

  test('anything but a result is refused', async () => {
    for (const wrong of [null, 'forecast', {}, { prices: [1, 2] }])
      await expect(renderReport(wrong as never)).rejects.toMatchObject({ code: 'INVALID_OPTION' });
  });
});

describe('--report', () => {
  const visit = useBrowser({ offline: true });

  /** Opens the report of a command, with the network off. */
  async function reportOf(args: string[], input?: string) {
    const path = join(scratchFolder(), 'report.html');
    const { status, stdout, stderr } = volcast([...args, '--report', path], input);
    expect(status, stderr).toBe(0);
    return { stdout, page: await visit(pathToFileURL(path).href) };
  }

  test('of a forecast changes nothing that is printed, and shows a hostile column name as text', async () => {
    const text = readFileSync(SP500_FILE, 'utf8').replace(
      'adjclose',
      `"${SCRIPT_NAME.replaceAll('"', '""')}"`,
    );
    const args = ['forecast', '-', '--model', 'garch', '--column', SCRIPT_NAME];
    const { page, stdout } = await reportOf(args, text);
    expect(stdout).toBe(volcast(args, text).stdout);
    await expectPainted(cardOf(page, 'Volatility forecast'), 'red');
    expect(await page.locator('header').innerText()).toContain(SCRIPT_NAME);
    expect(await page.locator('script, img').count()).toBe(1);
  });

  const charts: [string[], string][] = [
    [['forecast', ...RECENT, '--model', 'ewma', '--column', 'open', '--column', 'close'], 'open'],
    [['forecast', ...RECENT, '--model', 'random-walk'], 'Rate forecast'],
    [
      ['compare', ...RECENT, '--model', 'ewma', '--model', 'har', '--test', '60'],
      'Cumulative loss difference',
    ],
    [['diagnose', ...RECENT, '--model', 'garch'], 'QQ plot of standardised residuals'],
  ];
  test.for(charts)('of %j has the chart "%s"', async ([args, title]) => {
    await expectPainted(cardOf((await reportOf(args)).page, title), 'blue');
  });

  test('of ticks has the signature plot, and changes nothing that is printed', async () => {
    const ticks = volcast(['simulate', '--ticks', '20000', '--interval', '20s']).stdout;
    const { page, stdout } = await reportOf(['realized', '-', '--json'], ticks);
    expect(stdout).toBe(volcast(['realized', '-', '--json'], ticks).stdout);
    await expectPainted(cardOf(page, 'Signature plot'), 'blue');
  });

  test('of a study has a dot for each model and protocol', async () => {
    const { page, stdout } = await reportOf(['study', 'psoqrnn', ...RECENT, '--model', 'garch', '--json']);
    expect(await page.locator('.dot-plot circle').count()).toBeGreaterThanOrEqual(
      JSON.parse(stdout).results.length,
    );
  });

  test("of a study paints the paper's figures under both protocols", async () => {
    const model = 'fuzzy-svr:rules=2,population=30,generations=3';
    const { page } = await reportOf(['study', 'fuzzy-svr', ...RECENT, '--model', model, '--runs', '1']);
    for (const title of ['Actual against predicted', "The search's convergence", 'Memberships of 2 rules'])
      for (const protocol of ['as published', 'without look-ahead'])
        await expectPainted(cardOf(page, `${title}, ${protocol}`), 'blue');
  });

  testWithData("of a study on one of its paper's series has the paper beside our result", async () => {
    const { page } = await reportOf([
      'study',
      'psoqrnn',
      dataPath('data/daily/brent.csv'),
      '--to',
      '2014-05-30',
      '--model',
      'garch',
    ]);
    expect(
      await cardOf(page, 'The paper beside our result')
        .getByRole('img', { name: /^The paper/ })
        .count(),
    ).toBeGreaterThan(0);
  });

  test('refuses a path that cannot be written, or that is the input, and writes nothing after an error', () => {
    const folder = scratchFolder();
    const [prices, report] = [join(folder, 'prices.csv'), join(folder, 'report.html')];
    writeFileSync(prices, 'close\n1\n2\n');
    const refusal = (path: string) => volcast(['forecast', prices, '--report', path]);
    expect(refusal(join(folder, 'absent/report.html'))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Cannot write'),
    });
    expect(refusal(prices)).toMatchObject({ status: 2, stderr: expect.stringContaining('would overwrite') });
    expect(refusal(report).status).toBe(2);
    expect(existsSync(report)).toBe(false);
  });
});
