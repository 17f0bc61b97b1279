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

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Whether the input is at fault, as opposed to the machine or volcast itself. */
export function isInputError(error: unknown): error is VolcastError {
  const others: ErrorCode[] = ['FIT_FAILED', 'WRITE_FAILED', 'ABORTED', 'ENGINE_FAILED', 'INTERNAL'];
  return error instanceof VolcastError && !others.includes(error.code);
}
