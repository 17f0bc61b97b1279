/** The core's operations and the data that they take and give, generated from the table in crates/wasm/src/ops. */
import type { Operations } from './core/operations.js';

export type * as Core from './core/operations.js';

export type Operation = keyof Operations;
export type InputOf<Name extends Operation> = Sent<Operations[Name]['input']>;
export type OutputOf<Name extends Operation> = Operations[Name]['output'];

/**
 * What may be sent where the core reads `Value`. The generated types are what comes back: arrays, and `null` for
 * Rust's `None`. On the way in, a list of numbers may also be a typed array, and a `None` undefined or left out.
 *
 * Give this type to an object that is built apart from its call. Only then does `tsc` refuse an optional field that
 * the core no longer has.
 */
export type Sent<Value> = Value extends null
  ? null | undefined
  : Value extends Float64Array
    ? Float64Array
    : Value extends unknown[]
      ? [Value, number[]] extends [number[], Value]
        ? ArrayLike<number>
        : { readonly [Index in keyof Value]: Sent<Value[Index]> }
      : Value extends object
        ? { [Key in keyof Value as null extends Value[Key] ? never : Key]: Sent<Value[Key]> } & {
            [Key in keyof Value as null extends Value[Key] ? Key : never]?: Sent<Value[Key]>;
          }
        : Value;

/** For `satisfies`: the entries of a schema that has every field of `Value`, optional ones too, and no other. */
export type EntriesOf<Value> = Record<keyof Value, unknown>;
