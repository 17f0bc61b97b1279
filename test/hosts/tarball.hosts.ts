/** The packed package in every host, with no configuration. */
import { copyFileSync, cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, relative, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { launchBrowser } from '../../scripts/lib/browser.js';
import { answerInFirefox } from '../../scripts/lib/firefox.js';
import { ensureNode } from '../../scripts/lib/node.js';
import { ISOLATION, withSite } from '../../scripts/lib/page.js';
import reference from '../reference/hosts.json';
import { expectForecast, PRICE_FILE, withoutRust } from './command.js';
import { LOOPBACK, output, startServer } from './processes.js';
import { newProject, NEXT, runtime, setUp, TARBALL, VITE, writeExample } from './project.js';

/** The oldest and the newest that are tested, less the one that gives `inNode`. */
const OTHER_NODES = [20, 24].filter((major) => major !== parseInt(process.versions.node));

const project = newProject();
let browser: Browser;
/** What Node prints, and so what every host must. */
let inNode: string;

beforeAll(async () => {
  await setUp(project);
  inNode = await output(project, ['node', 'print.mjs']);
  browser = await launchBrowser();
});

afterAll(async () => {
  await browser?.close();
  rmSync(project, { recursive: true, force: true });
});

function expectSame(printed: string, longCall = 'ABORTED'): void {
  expect(JSON.parse(printed)).toEqual({ longCall, numbers: JSON.parse(inNode).numbers });
}

/** What a page writes into its <output>. An error, or a request to another origin, fails the test. */
async function visit(
  url: string,
  pickedFile?: string,
): Promise<{ text: string; isolated: boolean; workers: number }> {
  const page = await browser.newPage();
  let workers = 0;
  page.on('worker', () => workers++);
  const failure = new Promise<never>((_, reject) => {
    page.on('pageerror', reject);
    page.on('console', (message) => {
      if (message.type() === 'error' && !message.location().url.endsWith('favicon.ico'))
        reject(new Error(message.text()));
    });
    page.on('request', (request) => {
      if (new URL(request.url()).origin !== new URL(url).origin)
        reject(new Error(`It asked for ${request.url()}`));
    });
  });
  const read = async (): Promise<string> => {
    await page.goto(url, { timeout: 0 });
    if (pickedFile) await page.setInputFiles('input', pickedFile);
    return (await page.locator('output:not(:empty)').textContent({ timeout: 0 })) ?? '';
  };
  try {
    const text = await Promise.race([failure, read()]);
    return { text, isolated: await page.evaluate(() => crossOriginIsolated), workers };
  } finally {
    await page.close();
  }
}

const viteDev = (folder: string): Promise<string> =>
  startServer(folder, (port) => [...VITE, '--host', LOOPBACK, '--port', port, '--strictPort']);

describe('the package', () => {
  test('is clean under publint', async () => {
    const command = ['npx', '--no', '--', 'publint', 'run', '--strict', join(project, TARBALL)];
    expect(await output('.', command)).toContain('All good');
  });

  test('has types that resolve in every mode', async () => {
    const command = ['npx', '--no', '--', 'attw', '--no-definitely-typed', join(project, TARBALL)];
    expect(await output('.', command)).toContain('No problems found');
  });

  test('installs a command that forecasts with no Rust', async () => {
    const command = [join(project, 'node_modules/.bin/volcast'), 'forecast', PRICE_FILE];
    expectForecast(await output(project, command, withoutRust()));
  });

  test('installs a command that serves the playground', async () => {
    const url = await startServer(project, (port) => ['node_modules/.bin/volcast', 'serve', '--port', port]);
    const [, script] = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(url)).text())!;
    expect((await fetch(new URL(script, url))).headers.get('content-type')).toContain('javascript');
  });
});

describe('the same numbers', () => {
  test('Node, as an ES module, gives a whole result', () => {
    const { longCall, numbers } = JSON.parse(inNode);
    expect(longCall).toBe('ABORTED');
    expect(numbers).toMatchObject({ status: 'converged', refusal: 'TOO_FEW_ROWS', oneErrorClass: true });
    expect(numbers.risk[0].valueAtRisk).toBeGreaterThan(0);
    expect(numbers.riskOnOneThread).toEqual(numbers.risk);
    for (const model of ['auto', 'ms-garch', 'sv', 'garch-midas'])
      expect(numbers.further[model].forecast[4].upper).toBeGreaterThan(0);
    expect(Object.values(numbers.formats)).toEqual(Object.keys(reference.files).map(() => reference.prices));
  });

  test('Node, as CommonJS, even where it cannot require an ES module', async () => {
    const flags = ['--no-experimental-require-module'].filter((flag) =>
      process.allowedNodeEnvironmentFlags.has(flag),
    );
    const script = "require('./workload.cjs').workload().then(console.log)";
    expectSame(await output(project, ['node', ...flags, '--eval', script]));
  });

  test.for(OTHER_NODES)('Node %i', async (major) => {
    expectSame(await output(project, [ensureNode(major), 'print.mjs']));
  });

  test('Deno', async () => {
    expectSame(
      await output(project, [runtime('@deno', 'deno'), 'run', '--cached-only', '--no-prompt', 'print.mjs']),
    );
  });

  test('Bun', async () => {
    expectSame(await output(project, [runtime('@oven', 'bin/bun'), '--no-install', 'print.mjs']));
  });

  test('Vite, in development', async () => {
    expectSame((await visit(await viteDev(join(project, 'vite')))).text);
  });

  test('Vite, built, with and without cross-origin isolation', async () => {
    await output(join(project, 'vite'), [...VITE, 'build']);
    const folder = join(project, 'vite/dist');
    const plain = await withSite({ folder }, visit);
    const isolated = await withSite({ folder, headers: ISOLATION }, visit);
    expectSame(plain.text);
    expectSame(isolated.text);
    if (availableParallelism() > 1) expect(isolated.workers).toBeGreaterThan(plain.workers);
  });

  test('Firefox, with and without cross-origin isolation', async () => {
    await output(join(project, 'firefox'), [...VITE, 'build']);
    const folder = join(project, 'firefox/dist');
    const plain = JSON.parse(await answerInFirefox({ folder }));
    const isolated = JSON.parse(await answerInFirefox({ folder, headers: ISOLATION }));
    for (const answer of [plain, isolated]) {
      expect(answer).toMatchObject({ errors: [], browser: expect.stringContaining('Firefox/') });
      expect(answer.isolated).toBe(answer === isolated);
      expectSame(answer.text);
    }
    if (availableParallelism() > 1) expect(isolated.workers).toBeGreaterThan(plain.workers);
  });

  test('Next.js, on the server and in the client', async () => {
    const folder = join(project, 'next');
    await output(folder, [...NEXT, 'build']);
    const url = await startServer(folder, (port) => [
      ...NEXT,
      'start',
      '--hostname',
      LOOPBACK,
      '--port',
      port,
    ]);
    expectSame((await visit(`${url}server`)).text);
    expectSame((await visit(`${url}client`)).text);
  });

  test('workerd, for two requests at once', async () => {
    const folder = join(project, 'workerd');
    // As Wrangler does it: these conditions, one script, and each .wasm file as a module beside it.
    const { metafile } = buildSync({
      entryPoints: [join(folder, 'main.mjs')],
      outfile: join(folder, 'bundle.js'),
      conditions: ['workerd', 'worker', 'browser'],
      loader: { '.wasm': 'copy' },
      format: 'esm',
      bundle: true,
      metafile: true,
    });
    const wasm = Object.keys(metafile.outputs)
      .map((path) => relative(folder, resolve(path)))
      .filter((name) => name.endsWith('.wasm'));
    const modules = wasm.map((name) => `(name = "${name}", wasm = embed "${name}")`);
    writeFileSync(
      join(folder, 'config.capnp'),
      `using Workerd = import "/workerd/workerd.capnp";
      const config :Workerd.Config = (
        services = [(name = "main", worker = (
          compatibilityDate = "2025-01-01",
          modules = [(name = "bundle.js", esModule = embed "bundle.js"), ${modules.join(', ')}]))],
        sockets = [(name = "http", http = (), service = "main")]);`,
    );
    const workerd = runtime('@cloudflare', 'bin/workerd');
    const url = await startServer(folder, (port) => [
      workerd,
      'serve',
      'config.capnp',
      `--socket-addr=http=${LOOPBACK}:${port}`,
    ]);
    for (const response of await Promise.all([fetch(url), fetch(url)]))
      expectSame(await response.text(), 'ran in place');
  });
});

describe('the examples of docs/hosts.md', () => {
  const example = (heading: string): string => {
    const folder = join(project, heading.replaceAll(' ', '-'));
    writeExample(heading, folder);
    copyFileSync(PRICE_FILE, join(folder, 'prices.csv'));
    return folder;
  };
  /** Tomorrow's annualised volatility, as the command gives it. */
  const tomorrow = async (model: string): Promise<string> => {
    const command = [
      join(project, 'node_modules/.bin/volcast'),
      'forecast',
      PRICE_FILE,
      '--model',
      model,
      '--json',
    ];
    return `${(100 * JSON.parse(await output(project, command)).forecast[0].annualized).toFixed(1)}%`;
  };

  test('the Node pipeline fits on its first run and resumes on its second', async () => {
    const folder = example('A Node pipeline');
    const lines = readFileSync(PRICE_FILE, 'utf8').trimEnd().split('\n');
    writeFileSync(join(folder, 'earlier.csv'), lines.slice(0, -1).join('\n'));
    const saved = (): { parameters: object } => JSON.parse(readFileSync(join(folder, 'model.json'), 'utf8'));
    expect(await output(folder, ['node', 'daily.mjs', 'earlier.csv'])).toMatch(/^2020-04-17 /);
    const { parameters } = saved();
    expect(await output(folder, ['node', 'daily.mjs', 'prices.csv'])).toMatch(/^2020-04-20 /);
    expect(saved().parameters).toEqual(parameters);
    rmSync(join(folder, 'model.json'));
    expect(await output(folder, ['node', 'daily.mjs', 'prices.csv'])).toContain(await tomorrow('gjr:dist=t'));
  });

  test('the Vite page forecasts a picked file, cross-origin isolated', async () => {
    const { text, isolated } = await visit(await viteDev(example('A Vite page')), PRICE_FILE);
    expect(text).toContain(await tomorrow('gjr:dist=t'));
    expect(isolated).toBe(true);
  });

  test('the script tag forecasts from a static host', async () => {
    const folder = example('A script tag');
    cpSync(join(project, 'node_modules/volcast/dist/browser'), join(folder, 'volcast'), { recursive: true });
    expect((await withSite({ folder }, visit)).text).toContain(await tomorrow('garch'));
  });
});
