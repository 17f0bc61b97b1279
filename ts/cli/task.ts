/**
 * `volcast realized - --task`: one task of a cluster job. Standard input starts with a line of JSON that lists files.
 * Those that cannot be opened here are asked for in ranges, on standard output. The last line printed is the answer.
 */
import { host } from '#host';
import { messageOf } from '../base/errors.js';
import { fromRanges, type Seekable } from '../input/formats/bytes.js';
import { planSplits, type Split, sumSplit } from '../realized/splits.js';
import { usageError } from './flags.js';
import { print } from './terminal.js';

interface TaskFile {
  name: string;
  size: number;
  /** Where it would be on this machine. */
  path?: string;
  /** Whether it was found in a folder, and so may be passed over. */
  found?: boolean;
}

type Task = { files: TaskFile[] } & ({ plan: { least: number; bytes: number } } | { split: Split });

/** Standard input, as lines and as runs of a known length. */
class Replies {
  private readonly chunks: AsyncIterator<Buffer> = process.stdin[Symbol.asyncIterator]();
  private held: Buffer = Buffer.alloc(0);
  private turn: Promise<unknown> = Promise.resolve();

  /** `endIn` is shown each chunk and the bytes before it, and says where in it the reply ends, or −1. */
  private async take(endIn: (chunk: Buffer, before: number) => number): Promise<Buffer> {
    const parts: Buffer[] = [];
    let end: number;
    for (let before = 0; (end = endIn(this.held, before)) < 0;) {
      parts.push(this.held);
      before += this.held.length;
      const { done, value } = await this.chunks.next();
      if (done) throw usageError('Standard input ended before the task had all that it needs.');
      this.held = value;
    }
    parts.push(this.held.subarray(0, end));
    this.held = this.held.subarray(end);
    return Buffer.concat(parts);
  }

  line(): Promise<Buffer> {
    return this.take((chunk) => chunk.indexOf('\n') + 1 || -1);
  }

  /** Requests go out one at a time, so that neither side can block the other. */
  range(file: number, start: number, end: number): Promise<Uint8Array> {
    const reply = this.turn.then(async () => {
      if (end <= start) return new Uint8Array();
      print(`${JSON.stringify([file, start, end])}\n`);
      return new Uint8Array(
        await this.take((chunk, before) => (before + chunk.length < end - start ? -1 : end - start - before)),
      );
    });
    return (this.turn = reply);
  }

  /** Waits for the requests of any reading ahead. */
  async settled(): Promise<void> {
    for (let turn; turn !== this.turn;) await (turn = this.turn);
  }
}

async function open({ name, size, path }: TaskFile, index: number, replies: Replies): Promise<Seekable> {
  const disk = await host.disk?.();
  const [entry] = (path !== undefined && (await disk?.list(path).catch(() => undefined))) || [];
  if (!disk || entry?.size !== size)
    return fromRanges(name, size, (start, end) => replies.range(index, start, end));
  return { ...fromRanges(name, size, (start, end) => disk.read(entry.path, start, end)), path };
}

export async function runTask(options: object): Promise<void> {
  const replies = new Replies();
  try {
    const task = await replies
      .line()
      .then((line): Task => JSON.parse(String(line)))
      .catch((cause) => Promise.reject(usageError(`--task needs a line of JSON (${messageOf(cause)}).`)));
    const sources = await Promise.all(
      task.files.map(async (file, at) => ({ bytes: await open(file, at, replies), found: file.found })),
    );
    const answer =
      'plan' in task
        ? { splits: await planSplits(sources, options, task.plan) }
        : await sumSplit(sources, options, task.split);
    await replies.settled();
    print(`${JSON.stringify(answer)}\n`);
  } finally {
    process.stdin.destroy();
  }
}
