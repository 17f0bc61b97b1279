/** What the engine needs from its surroundings. The build points `#host` at one implementation. */
import type { Build, FilePort, Order, Report } from '../bindings.js';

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

/** The text of a file of /proc or /sys; empty if it cannot be read. */
export type ReadSystemFile = (path: string) => string;

export interface AddressSpace {
  /** Names the limit and a remedy, in whole sentences. */
  advice: string;
  /** The bytes that the engine may still reserve. */
  free(): number;
}

export interface Host {
  /** Threads that can share memory here; 1 where none can. */
  cores(): number;
  /** How many cores' worth of time the process may use, where that can be less than `cores`. */
  quota?: () => number;
  /** The limit on address space, if there is one. */
  addressSpace?: () => AddressSpace | undefined;
  warn?: (message: string) => void;
  /** Whether the engine's own thread may wait on a lock. A page's may not. */
  mayWait: boolean;
  /** Set where builds are downloaded, so that the lean one is worth loading first. */
  startsLean?: boolean;
  /** Set where a job may bring a Blob, for a worker to read. */
  readsBlobs?: boolean;
  compile(build: Build): Promise<WebAssembly.Module>;
  /** Lets the event loop turn once. */
  nextTask(): Promise<void>;
  /** Absent where there are no files. Where there are, workers can read them too. */
  disk?: () => Promise<Disk>;
  files?: FilePort;
  /** Absent where there are no workers: then every call runs in place. It gives nothing if there is no room for one more. */
  spawn?: (
    onReport: (report: Report) => void,
    onFailure: (cause: unknown) => void,
  ) => Promise<WorkerHandle | undefined>;
}
