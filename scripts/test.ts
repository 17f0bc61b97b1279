/** `npm test`: runs the Rust tests natively, and the rest on the committed core, which is what ships. */
import { ensureBrowser } from './lib/browser.js';
import { isCoreStale } from './lib/core-hash.js';
import { rustEnvironment } from './lib/rust.js';
import { run, runAsync } from './lib/shell.js';

const rust = rustEnvironment();
if (isCoreStale()) run('npm', ['run', '--silent', 'build:core']);
// It compiles while the browser downloads and the package builds.
const native = runAsync('cargo', ['test', '--workspace', '--locked', '--quiet'], rust);
ensureBrowser();
run('npm', ['run', '--silent', 'build']);
await native;
run('vitest', ['run', ...process.argv.slice(2)]);
