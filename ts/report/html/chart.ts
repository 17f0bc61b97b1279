/** A chart as plain data inside an element. draw.ts paints it. */
import { count } from '../../base/text.js';
import { thinned } from '../../base/thin.js';
import { type Markup, markup } from './markup.js';
import { paragraphs } from './parts.js';

/** The Okabe–Ito colours, which colour-blind readers can tell apart. report.css gives each a light and a dark shade. */
export const PALETTE = ['blue', 'orange', 'green', 'purple', 'sky', 'red'] as const;
export type Colour = (typeof PALETTE)[number] | 'grey';

/** A longer chart is thinned to about this many points. */
const MOST_POINTS = 12_000;
const DIGITS = 7;

export interface Trace {
  label: string;
  /** One for each x. NaN is a gap. */
  values: ArrayLike<number>;
  colour: Colour;
  /** `line` by default. */
  mark?: 'line' | 'thin' | 'bold' | 'dashed' | 'points' | 'linked' | 'bars';
}

export function trace(label: string, values: Trace['values'], colour: Colour, mark?: Trace['mark']): Trace {
  return { label, values, colour, mark };
}

export interface XAxis {
  label: string;
  /** Ascending; epoch milliseconds for dates and times. */
  values: ArrayLike<number>;
  /** A `count` has ticks at whole numbers only. */
  kind: 'date' | 'time' | 'count' | 'number';
  /** What to call the values 0, 1, 2 and so on. */
  names?: string[];
}

export interface Chart {
  x: XAxis;
  /** The label names the unit. */
  y: { label: string; suffix?: string; fromZero?: boolean; log?: boolean };
  traces: Trace[];
  band?: { label: string; colour: Colour; lower: ArrayLike<number>; upper: ArrayLike<number> };
}

export function chartHtml(chart: Chart): Markup {
  const { x, y, traces, band } = chart;
  const all = traces.map(({ values }) => values);
  const rows = thinned(x.values.length, all, MOST_POINTS);
  const short = (values: ArrayLike<number>): number[] =>
    rows.map((i) => Number(values[i].toPrecision(DIGITS)));
  const drawn: Chart = {
    x: { ...x, values: rows.map((i) => x.values[i]) },
    y,
    traces: traces.map((line) => ({ ...line, values: short(line.values) })),
    band: band && { ...band, lower: short(band.lower), upper: short(band.upper) },
  };
  const keys = [...traces, ...(band ? [{ ...band, mark: 'band' }] : [])].map(
    ({ label, colour, mark = 'line' }) => markup`<li><i class="key ${mark} ${colour}"></i>${label}</li>`,
  );
  const summary = `${y.label}, by ${x.label}: ${traces.map(({ label }) => label).join(', ')}. The arrow keys step through the values.`;
  const isThinned = rows.length < x.values.length;
  return markup`<figure class="chart" data-chart="${JSON.stringify(drawn)}">
    <ul class="legend">${keys}</ul>
    <div class="plot" tabindex="0" role="group" aria-label="${summary}"><output class="readout"></output></div>
    ${isThinned && paragraphs([`Thinned from ${count(x.values.length)} rows; the highs and lows are kept.`])}
  </figure>`;
}
