/** Finds or installs a Rust toolchain that can build the standard library for WebAssembly. */
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Environment, installSystemPackages, probe, run, stop, TOOL_CACHE } from './shell.js';

const OLDEST_RUST_MINOR = 90;
const DEBIAN_PACKAGES = 'rustc-web cargo-web rust-web-src rust-web-llvm lld-22 rust-web-clippy rustfmt-web';
const TOOLS = join(TOOL_CACHE, 'tools');
/** It must match the crate's version in Cargo.lock. */
const WASM_BINDGEN = '0.2.130';
const ADVICE = `Install Rust 1.${OLDEST_RUST_MINOR} or later with rustup, then run: rustup component add rust-src clippy rustfmt`;

/** The folder of this compiler's programs, if it is recent and has the standard library's source. */
function usable(rustc: string): string | undefined {
  const minor = Number(probe(rustc, ['--version'])?.split('.')[1]);
  const root = probe(rustc, ['--print', 'sysroot']);
  if (root === undefined || !(minor >= OLDEST_RUST_MINOR)) return undefined;
  return existsSync(join(root, 'lib/rustlib/src/rust/library/std')) ? join(root, 'bin') : undefined;
}

function findCompiler(): string {
  const installed = (): string | undefined => usable('rustc') ?? usable('/usr/bin/rustc');
  const present = installed();
  if (present) return present;
  // Behind some firewalls rustup hangs instead of failing, hence the time limit.
  probe('rustup', ['component', 'add', 'rust-src', 'clippy', 'rustfmt'], 45);
  if (!installed()) installSystemPackages(DEBIAN_PACKAGES.split(' '), ADVICE);
  return installed() ?? stop(ADVICE);
}

/** The environment in which `cargo` is that toolchain's. */
export function rustEnvironment(): Environment {
  return { PATH: [join(TOOLS, 'bin'), findCompiler(), process.env['PATH']].join(delimiter) };
}

/** Builds wasm-bindgen from source, which needs nothing but the crate registry. */
export function installWasmBindgen(environment: Environment): void {
  if (probe(join(TOOLS, 'bin', 'wasm-bindgen'), ['--version'])?.includes(WASM_BINDGEN)) return;
  const crate = ['wasm-bindgen-cli', '--bin', 'wasm-bindgen', '--version', WASM_BINDGEN];
  run('cargo', ['install', ...crate, '--debug', '--root', TOOLS], environment);
}
