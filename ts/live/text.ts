/** A feed of text, line by line. Its layout is found as that of a file is, from its first lines. */
import { isInputError, VolcastError } from '../base/errors.js';
import { commonest } from '../base/lists.js';
import { quote } from '../base/text.js';
import { fromArray } from '../input/formats/bytes.js';
import { splitLine } from '../input/formats/delimited.js';
import { encodingNamed } from '../input/formats/encoding.js';
import { flatten, parseLoosely } from '../input/formats/json.js';
import { LONGEST_LINE } from '../input/ticks/faults.js';
import type { Feed, Job } from '../input/ticks/feed.js';
import { feedsOf } from '../input/ticks/feeds.js';
import type { Options } from '../input/ticks/options.js';
import { fieldsIn, lineOf } from '../input/ticks/text/records.js';
import { refusal } from '../input/log.js';

/** The layout is found from so many lines; or from the fewer, if the feed then pauses for so many milliseconds. */
const [SAMPLED_LINES, FEWEST_LINES, PAUSE] = [125, 5, 200];
/** Stands for a message that cannot be read, so that the core counts it. */
const BAD_LINE = '0\n';
/** A line with letters and no digit. */
const WORDS = /^[^\d\n]*[a-z][^\d\n]*$/gim;
const encoder = new TextEncoder();

function parsed(line: string): Map<string, string | number> | undefined {
  try {
    return /^\s*[[{]/.test(line) ? flatten(parseLoosely(line)) : undefined;
  } catch {
    return undefined;
  }
}

/** Runs of whole lines. A message that is a whole JSON object needs no line end. */
async function* wholeLines(
  chunks: AsyncIterable<Uint8Array | string>,
  { encoding }: Options,
): AsyncGenerator<string> {
  const decoder = new TextDecoder(encoding && encodingNamed(encoding));
  let rest = '';
  for await (const chunk of chunks) {
    // Copied, because a decoder refuses a view of shared memory.
    const text = rest + (typeof chunk === 'string' ? chunk : decoder.decode(chunk.slice(), { stream: true }));
    const end = text.lastIndexOf('\n') + 1;
    rest = text.slice(end);
    if (end > 0) yield text.slice(0, end);
    const isWhole = rest.startsWith('{') && rest.endsWith('}') && parsed(rest);
    if (!isWhole && rest.length <= LONGEST_LINE) continue;
    yield isWhole ? `${rest}\n` : BAD_LINE;
    rest = '';
  }
  if (rest) yield `${rest}\n`;
}

/** For JSON Lines: the header, and what turns messages into lines under it. Those unlike most, as greetings, shape nothing. */
function converterFor(head: string): { header: string; convert(text: string): string } | undefined {
  const lines = head.split('\n').filter((line) => line.trim());
  const keys = lines.map((line) => [...(parsed(line)?.keys() ?? [])]);
  const usual = commonest(keys.map((own) => own.join('\n')))?.split('\n') ?? [];
  const alike = lines.filter(
    (_, i) => 2 * keys[i].filter((key) => usual.includes(key)).length > usual.length,
  );
  const { fields, names } = fieldsIn([alike[0], ...alike, ''].join('\n')) ?? {};
  const convert = (line: string): string => {
    const cells = parsed(line);
    const own = fields?.map((field) => cells?.get(field) ?? '') ?? [];
    return own.some((cell) => cell !== '') ? lineOf(own, 0) : line.trim() && BAD_LINE;
  };
  return (
    fields && {
      header: names ? lineOf(names, 0) : '',
      convert: (text) => text.split('\n').map(convert).join(''),
    }
  );
}

interface Start {
  feed: Feed;
  /** The scans of the first lines. */
  jobs: Job[];
  convert?(text: string): string;
}

async function startOf(name: string, head: string, options: Options, header?: string[]): Promise<Start> {
  const json = converterFor(head);
  const bytes = fromArray(name, encoder.encode(json ? json.header + json.convert(head) : head));
  const [feed] = await feedsOf([{ bytes }], {
    ...options,
    encoding: undefined,
    ...(json && { separator: 'tab' }),
  });
  const jobs: Job[] = [];
  for await (const job of feed?.jobs({ bytes: 0, stretch: 1 }) ?? [])
    jobs.push({ ...job, attachment: (job.attachment as Uint8Array).slice() });
  if (jobs.length === 0)
    throw refusal('TOO_FEW_ROWS', { name }, 'has no ticks. Give trades, quotes or bars.');
  if (feed.layout?.newestFirst)
    throw refusal('INVALID_DATA', { name }, 'runs newest first. Give it oldest first, or as a file.');
  const isCut = !feed.layout?.header && header && header.length === feed.layout?.width;
  return isCut
    ? startOf(name, `${header.join(separatorOf(jobs[0]))}\n${head}`, options)
    : { feed, jobs, convert: json?.convert };
}

const separatorOf = ({ input }: Job): string =>
  String.fromCharCode((input as { text: { separator: number } }).text.separator);

/** A header that comes again is passed over, unless its columns have moved. Other words are a bad message. */
function withoutWords(text: string, { feed, jobs }: Start): string {
  const header = feed.layout?.header ?? [];
  return text.replace(WORDS, (line) => {
    const cells = splitLine(line.trim(), separatorOf(jobs[0]));
    if (cells.join() === header.join()) return '';
    if (cells.filter((cell) => header.includes(cell)).length < 2) return BAD_LINE.trim();
    throw new VolcastError(
      'INVALID_DATA',
      `${feed.name} goes on under another header, ${quote(line.trim())}. Start a run on the new layout.`,
    );
  });
}

/** `known.header` is that of an earlier run, and becomes this one's. */
export async function* textJobs(
  name: string,
  chunks: AsyncIterable<Uint8Array | string>,
  options: Options,
  known: { header?: string[] },
): AsyncGenerator<[Feed, Job]> {
  const lines = wholeLines(chunks, options);
  let [head, count] = ['', 0];
  let [next, start]: [Promise<IteratorResult<string>>, Start?] = [lines.next()];
  while (!start) {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const pause = new Promise<undefined>(
      (resolve) => count >= FEWEST_LINES && (timer = setTimeout(resolve, PAUSE, undefined)),
    );
    const soon = await Promise.race([next, pause]).finally(() => clearTimeout(timer));
    if (!soon)
      start = await startOf(name, head, options, known.header).catch((error) =>
        isInputError(error) ? undefined : Promise.reject(error),
      );
    if (start) break;
    const { done, value = '' } = await next;
    [head, count] = [head + value, count + value.split('\n').length - 1];
    if (done && head.trim() === '') return;
    if (done || count >= SAMPLED_LINES) start = await startOf(name, head, options, known.header);
    next = lines.next();
    // It is awaited in its turn, unless the run ends first.
    next.catch(() => undefined);
  }
  const { feed, jobs, convert } = start;
  known.header = feed.layout?.header;
  for (const job of jobs) yield [feed, job];
  for (let each = await next; !each.done; each = await lines.next())
    yield [
      feed,
      { ...jobs[0], attachment: encoder.encode(convert?.(each.value) ?? withoutWords(each.value, start)) },
    ];
}
