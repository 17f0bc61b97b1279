/** What every kind of file is turned into before anything is inferred from it. */

/** Trimmed text, or a number where the format has numbers of its own. An empty cell is ''. */
export type Cell = string | number;

/** Rows of cells, made on demand so that a large file is never held as millions of strings. */
export interface Grid {
  length: number;
  /** It may stop after `wanted` cells. */
  row(index: number, wanted?: number): Cell[];
  /**
   * A fast way to the numbers of a row, with a point as their decimal mark: NaN for an empty cell, and `NOT_PLAIN` for
   * one that needs a closer look. It says whether it has filled `into`, which has a place for each column.
   */
  plainNumbers?(index: number, into: Float64Array): boolean;
  /** Where a row is, as "line 12". */
  place(index: number): string;
  /** Set for delimited text. */
  separator?: string;
  /** Set where the format itself says how many rows hold names. */
  headerRows?: number;
  /** Days to add to a serial date: workbooks from early Macs count from 1904. */
  serialShift?: number;
}

export const NOT_PLAIN = Infinity;

/** A grid of rows that have a header of their own, as in JSON and Parquet. */
export function namedGrid(names: string[][], length: number, row: Grid['row']): Grid {
  const above = names.length;
  return {
    length: length + above,
    headerRows: above,
    row: (index, wanted) => (index < above ? names[index] : row(index - above, wanted)),
    place: (index) => `row ${index - above + 1}`,
  };
}
