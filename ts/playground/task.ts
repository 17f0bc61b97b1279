/** What a tab of the playground is. */
import type { ReadSeries, Reportable, RunOptions } from '../index.js';
import type { Content } from '../report/html/markup.js';
import type { Values } from './fields.js';

/** A price file, the options that it was read with, and what they gave. */
export interface Prices {
  file: File;
  read: Values;
  series: ReadSeries;
}

/** How the program and the command get a further file. */
export interface Attachment {
  /** The option that takes it, and the name of its variable. */
  name: string;
  /** The JavaScript that reads it, and what that needs from the package. */
  expression: string;
  imports: string[];
  /** The value of its flag. */
  path: string;
}

export type Code = Record<'program' | 'command', string>;

export interface Outcome {
  result: Reportable;
  code: Code;
  /** What was worked on, where a further file changed it. */
  series?: ReadSeries;
  /** On the reading of further files. */
  notes?: string[];
  /** Downloads beside the report, by the label of their button. */
  files: Record<string, { name: string; content(): string }>;
  /** A price file made from the result, which can be forecast next. */
  derived?: File;
}

export interface Task<Input> {
  id: string;
  label: string;
  /** The text of the button that starts it. */
  action: string;
  /** Shown until there is a result. */
  about: string;
  fields: Content;
  /** Keeps fields that depend on each other in step. It runs at the start and after each change. */
  adjust?(form: HTMLFormElement): void;
  run(input: Input, values: Values, run: RunOptions, form: HTMLFormElement): Promise<Outcome>;
}
