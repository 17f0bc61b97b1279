/** What the engine needs from its surroundings. The build points `#host` at one implementation. */
import type { Build, Order, Report } from '../bindings.js';

export interface WorkerHandle {
  post(order: Order): void;
  /** Whether this worker keeps the process alive. */
  hold(held: boolean): void;
  stop(): void;
}

export interface DiskEntry {
  path: string;
  /** Absent for a pipe or a device, which can be read only once. */
  size?: number;
}

export interface Disk {
  /** The file at a path, or all those in a folder and below it, but for names that start with . or _. */
  list(path: string): Promise<DiskEntry[]>;
  read(path: string, start: number, end: number): Promise<Uint8Array>;
  stream(path: string): AsyncIterable<Uint8Array>;
  gunzip(packed: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array>;
}

export interface Host {
  /** Threads that can share memory here; 1 where none can. */
  cores(): number;
  /** Whether the engine's own thread may wait on a lock. A page's may not. */
  mayWait: boolean;
  compile(build: Build): Promise<WebAssembly.Module>;
  /** Lets the event loop turn once. */
  nextTask(): Promise<void>;
  /** A faster gunzip than `DecompressionStream`, if there is one. It gives nothing past `most` bytes. */
  gunzip?: (bytes: Uint8Array, most: number) => Promise<Uint8Array | undefined>;
  /** Absent where there are no files. Where there are, workers can read them too. */
  disk?: () => Promise<Disk>;
  /** Absent where there are no workers: then every call runs in place. */
  spawn?: (onReport: (report: Report) => void, onFailure: (cause: unknown) => void) => Promise<WorkerHandle>;
}
