/** `npm test`: installs the toolchain and a browser, builds everything from source, and runs all tests. */
import { ensureBrowser } from './lib/browser.js';
import { rustEnvironment } from './lib/rust.js';
import { run } from './lib/shell.js';

ensureBrowser();
run('npm', ['run', '--silent', 'build:core']);
run('npm', ['run', '--silent', 'build']);
run('cargo', ['test', '--workspace', '--locked', '--quiet'], rustEnvironment());
run('vitest', ['run', ...process.argv.slice(2)]);
