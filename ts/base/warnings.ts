/** A note says what was assumed. A warning says that a figure may be wrong. */

export const WARNING_CODES = [
  'STALE_PRICES',
  'BAD_BAR',
  'SPIKE',
  'SPLIT',
  'UNITS',
  'PARTIAL_PERIOD',
  'REVISED_HISTORY',
  'IMPLAUSIBLE',
  'EVENTS',
  'ASSETS',
  'ASYNCHRONOUS',
  'FEED',
] as const;

/** Stable reasons to doubt a figure. */
export type WarningCode = (typeof WARNING_CODES)[number];

/** A reason to doubt a figure. Its message names the cause and the remedy. */
export type Warning = {
  code: WarningCode;
  message: string;
  /** Of the row or the step that it concerns, where rows are dated. */
  time?: string;
};

export function warningOf(code: WarningCode, message: string, time?: string): Warning {
  return { code, message, ...(time !== undefined && { time }) };
}

/** Each message once, in order. */
export function distinct(warnings: readonly Warning[]): Warning[] {
  return warnings.filter(({ message }, i) => warnings.findIndex((other) => other.message === message) === i);
}
