/** The types of the generated glue, and of the messages that pass between the engine and its workers. */
import type { BlobRange } from './blob.js';

/** Reading files from inside the core. `open` and `read` answer a failure with −1. */
export interface FilePort {
  open(path: string): number;
  read(descriptor: number, buffer: Uint8Array, position: number): number;
  close(descriptor: number): void;
}

/** Bulk that travels beside a request. A Blob is read by the worker that takes it, which spares a page's own thread. */
export type Attachment = Uint8Array | BlobRange;
export type Message = [request: Uint8Array, attachment: Attachment];
/** A message as the core takes it. */
export type Loaded = [request: Uint8Array, attachment: Uint8Array];

export interface Port extends Partial<FilePort> {
  reply(job: number, response: Uint8Array): void;
  progress(job: number, fraction: number): void;
}

/** The two ways to instantiate a build. */
export interface Glue {
  (source: { module_or_path: WebAssembly.Module; memory?: WebAssembly.Memory }): Promise<unknown>;
  initSync(source: { module: WebAssembly.Module; memory?: WebAssembly.Memory }): unknown;
}

/** The exports of crates/workbook. */
export interface WorkbookBindings extends Glue {
  Workbook: new (bytes: Uint8Array) => {
    names: string[];
    from1904: boolean;
    sheet(name: string): {
      places(): Uint32Array;
      values(): Float64Array;
      texts(): string;
      merged(): Uint32Array;
    };
  };
}

/** One instance of the core: the exports of crates/wasm. */
export interface Bindings extends Glue {
  connect(port: Port): void;
  call(job: number, ...message: Loaded): Uint8Array;
  submit(job: number, ...message: Loaded): void;
  abort(job: number): void;
  reserveHeap(bytes: number): void;
  startPool(threads: number): void;
  serve(): void;
}

/** The lean build is the single-threaded one with fewer operations, so they share their glue. */
export type Unthreaded = 'lean' | 'single';
export type Build = Unthreaded | 'threads' | 'workbook';

export type Order =
  /** Run jobs one by one, on an unthreaded build. */
  | { kind: 'solo'; module: WebAssembly.Module }
  /** Become one of the pool's threads. */
  | { kind: 'thread'; module: WebAssembly.Module; memory: WebAssembly.Memory }
  /** Start the pool and pass jobs to it, for a page whose own thread may not wait. */
  | { kind: 'coordinator'; module: WebAssembly.Module; memory: WebAssembly.Memory; threads: number }
  | { kind: 'job'; job: number; message: Message }
  /** For a coordinator: stop this job. */
  | { kind: 'abort'; job: number };

export type Report =
  | { kind: 'ready' }
  | { kind: 'progress'; job: number; fraction: number }
  | { kind: 'reply'; job: number; response: Uint8Array };
