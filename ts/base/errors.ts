import { type Mention, mentionsIn } from './mentions.js';

/** Stable reasons for which volcast refuses or stops. */
export type ErrorCode =
  | 'UNKNOWN_MODEL'
  | 'UNKNOWN_OPTION'
  | 'INVALID_OPTION'
  | 'INVALID_DATA'
  | 'INVALID_MODEL'
  | 'MISSING_COLUMN'
  | 'TOO_FEW_ROWS'
  | 'AMBIGUOUS_INPUT'
  | 'UNREADABLE_FILE'
  | 'LIMIT_EXCEEDED'
  | 'FIT_FAILED'
  | 'WRITE_FAILED'
  | 'ABORTED'
  | 'ENGINE_FAILED'
  | 'INTERNAL';

/** Every error that volcast raises. Its message names the cause, the place and the remedy. */
export class VolcastError extends Error {
  override readonly name = 'VolcastError';
  readonly code: ErrorCode;
  /** The options that the message names, so that an app can point at its own controls. */
  readonly options: Mention[];

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
    this.options = mentionsIn(message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder. Check the path',
  ENOTDIR: 'part of the path is not a folder. Check the path',
  EISDIR: 'it is a folder. Name a file',
  EACCES: 'permission was denied. Check its access rights',
  ENOSPC: 'the disk is full. Free some space',
  EDQUOT: 'the disk quota is used up. Free some space',
  EFBIG: 'it would be larger than this system allows. Raise the limit on file size',
  EROFS: 'the disk is read-only. Choose another place',
};

/** A file system error in plain words, with its remedy. */
export function causeOf(error: unknown): string {
  return CAUSES[Object(error).code] ?? messageOf(error);
}

/** A failure to read `name`, unless `cause` has been put into words already. */
export function unreadable(name: string, cause: unknown): VolcastError {
  if (cause instanceof VolcastError) return cause;
  return new VolcastError('UNREADABLE_FILE', `Cannot read ${name}: ${causeOf(cause)}.`, { cause });
}

/** Whether the input is at fault, as opposed to the machine or volcast itself. */
export function isInputError(error: unknown): error is VolcastError {
  const others: ErrorCode[] = ['FIT_FAILED', 'WRITE_FAILED', 'ABORTED', 'ENGINE_FAILED', 'INTERNAL'];
  return error instanceof VolcastError && !others.includes(error.code);
}
