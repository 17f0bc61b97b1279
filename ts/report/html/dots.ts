/** A dot plot of errors by model. Errors differ by orders of magnitude, so its scale is logarithmic. */
import { figure } from '../text/format.js';
import type { Colour } from './chart.js';
import { type Content, type Markup, markup } from './markup.js';

/** The part of the width that holds dots, in percent. The last figure needs the rest. */
const [START, END] = [6, 74];
/** The least range of the axis, as a ratio, so that close figures look close. */
const LEAST_RATIO = 2;
const MOST_TICKS = 4;

export interface DotSet {
  label: string;
  colour: Colour;
  /** One for each group. */
  values: (number | undefined)[];
}

/** Round numbers from `least` to `most`, as close together as the room allows. */
function ticksOf(least: number, most: number): number[] {
  const first = Math.floor(Math.log10(least));
  const powers = Array.from({ length: Math.ceil(Math.log10(most)) - first + 1 }, (_, i) => first + i);
  const [fine, coarse, decades] = [[1, 1.5, 2, 3, 5, 7], [1, 3], [1]].map((steps) =>
    powers
      .flatMap((power) => steps.map((step) => Number(`${step}e${power}`)))
      .filter((tick) => tick >= least && tick <= most),
  );
  const ticks = [fine, coarse].find(({ length }) => length <= MOST_TICKS) ?? decades;
  return ticks.filter((_, i) => i % Math.ceil(ticks.length / MOST_TICKS) === 0);
}

export function dotPlot(groups: string[], sets: DotSet[], unit: string): Content {
  const positive = sets.flatMap(({ values }) => values.filter((value): value is number => (value ?? 0) > 0));
  if (positive.length === 0) return false;
  const least = Math.min(...positive);
  const most = Math.max(...positive, LEAST_RATIO * least);
  const place = (value: number): string =>
    `${(value > 0 ? START + ((END - START) * Math.log(value / least)) / Math.log(most / least) : 0).toFixed(2)}%`;
  const ticks = ticksOf(least, most);
  const grid = ticks.map((tick) => markup`<line x1="${place(tick)}" x2="${place(tick)}" y2="100%"/>`);
  const dot = ({ label, colour }: DotSet, value: number): Markup =>
    markup`<svg class="${colour}" role="img" aria-label="${label}: ${figure(value)}">${grid}
      <circle cx="${place(value)}" cy="8" r="4.5"/><text x="${place(value)}" dx="9" y="12">${figure(value)}</text>
    </svg>`;
  const keys = sets.map(({ label, colour }) => markup`<li><i class="key points ${colour}"></i>${label}</li>`);
  const rows = groups.map((group, i) => {
    const dots = sets.map((set) => set.values[i] !== undefined && dot(set, set.values[i]));
    return markup`<dt>${group}</dt><dd>${dots}</dd>`;
  });
  const scale = ticks.map(
    (tick) =>
      markup`<text x="${place(tick)}" y="13" text-anchor="middle">${tick < 0.01 ? tick.toExponential() : tick}</text>`,
  );
  return markup`<figure><ul class="legend">${keys}</ul>
    <dl class="dot-plot">${rows}<dt></dt><dd><svg aria-hidden="true">${scale}</svg></dd></dl>
    <figcaption class="axis-title">${unit}, on a logarithmic scale</figcaption>
  </figure>`;
}
