/** The server behind `volcast serve`. */
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { checkOptions, integer } from '../base/options.js';
import { usageError } from './flags.js';

const LOOPBACK = '127.0.0.1';
const HIGHEST_PORT = 65_535;
/** Beside dist/cli, where this module is built. */
const FOLDER = join(__dirname, '../playground');

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
};

/** The first two isolate the page from other origins, which lets it use threads. */
const HEADERS = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-cache',
};

const PORT_FAULTS: Record<string, string> = {
  EADDRINUSE: 'is already in use',
  EACCES: 'is not open to this user',
};

type Site = Map<string, Buffer>;

/** Every file is read at the start, so that no request ever names a path on disk. */
function readSite(): Site {
  const names = readdirSync(FOLDER).filter((name) => extname(name) in TYPES);
  return new Map(names.map((name) => [`/${name}`, readFileSync(join(FOLDER, name))]));
}

function respond(site: Site, { method, url = '' }: IncomingMessage, response: ServerResponse): void {
  const path = url.split('?')[0].replace(/^\/$/, '/index.html');
  const file = site.get(path);
  if (method !== 'GET' && method !== 'HEAD')
    response.writeHead(405, { ...HEADERS, Allow: 'GET, HEAD' }).end();
  else if (file) response.writeHead(200, { ...HEADERS, 'Content-Type': TYPES[extname(path)] }).end(file);
  else response.writeHead(404, { ...HEADERS, 'Content-Type': 'text/plain' }).end('Not found\n');
}

/** Starts serving, and gives the URL. */
export async function servePlayground(port: number): Promise<string> {
  checkOptions('serve', { port: integer(0, HIGHEST_PORT) }, { port });
  const site = readSite();
  const server = createServer((request, response) => respond(site, request, response));
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (cause) {
    const fault = PORT_FAULTS[(cause as NodeJS.ErrnoException).code ?? ''];
    if (!fault) throw cause;
    const remedy = 'Choose another with --port, or any free one with --port 0.';
    throw usageError(`Port ${port} ${fault}. ${remedy}`, { cause });
  }
  return `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
}
