/** The axes of a chart, and how its values are written. */
import type uPlot from 'uplot';
import { count } from '../../base/text.js';
import { DAY, formatTime } from '../../series/time.js';
import type { Chart, XAxis } from './chart.js';

const FONT = '12px system-ui, sans-serif';
/** Pixels for one digit of that font, and around a tick's label. */
const [DIGIT_WIDTH, LABEL_MARGIN] = [7.6, 14];
const WHOLE_STEPS = Array.from({ length: 8 }, (_, power) =>
  [1, 2, 5].map((step) => step * 10 ** power),
).flat();
const DATE_STEPS = [1, 2, 3, 7, 15, 30, 60, 90, 180, 365, 730, 1825, 3650, 9125, 18_250, 36_500].map(
  (days) => days * DAY,
);

/** For each step between ticks: the label, then what a new year, month or day adds to it. */
const TIME_LABELS = [
  [365 * DAY, '{YYYY}', null, null, null, null, null, null, 1],
  [28 * DAY, '{MMM}', '\n{YYYY}', null, null, null, null, null, 1],
  [DAY, '{D} {MMM}', '\n{YYYY}', null, null, null, null, null, 1],
  [60_000, '{HH}:{mm}', '\n{YYYY}-{MM}-{DD}', null, '\n{D} {MMM}', null, null, null, 1],
  [1, '{HH}:{mm}:{ss}', '\n{YYYY}-{MM}-{DD}', null, '\n{D} {MMM}', null, null, null, 1],
];

export const isTimed = ({ kind }: XAxis): boolean => kind === 'date' || kind === 'time';

export function numberText(value: number, digits: number): string {
  const rounded = Number(value.toPrecision(digits));
  const abs = Math.abs(rounded);
  const text = abs > 0 && (abs < 1e-4 || abs >= 1e7) ? rounded.toExponential() : String(rounded);
  return text.replace(/^-/, '−');
}

/** A row's number has a comma, so that it is not taken for a year. */
function tickText({ names, kind }: XAxis, value: number): string {
  if (names) return names[value] ?? '';
  return kind === 'count' ? count(value) : numberText(value, 4);
}

export function xText(x: XAxis, value: number): string {
  if (isTimed(x)) return formatTime(value, x.kind === 'time');
  return `${x.label} ${tickText(x, value)}`;
}

/** Colours are read from the element's style at every draw, so that they follow the theme. */
export function axesOf({ x, y }: Chart, element: HTMLElement): uPlot.Axis[] {
  const rule = { stroke: () => getComputedStyle(element).borderTopColor, width: 1 };
  const common = {
    font: FONT,
    labelFont: FONT,
    labelSize: 20,
    stroke: () => getComputedStyle(element).color,
    grid: rule,
    ticks: { ...rule, size: 4 },
  };
  const xAxis: uPlot.Axis = isTimed(x)
    ? { size: 42, space: 64, values: TIME_LABELS, ...(x.kind === 'date' && { incrs: DATE_STEPS }) }
    : {
        size: 26,
        space: x.names ? 30 : 60,
        values: (_, ticks) => ticks.map((tick) => tickText(x, tick)),
        ...(x.kind === 'count' && { incrs: WHOLE_STEPS }),
      };
  const yAxis: uPlot.Axis = {
    space: 36,
    // On a log scale, a tick that has no room for its label is null.
    values: (_, ticks) => ticks.map((tick) => (tick === null ? '' : numberText(tick, 9))),
    size: (_, labels) =>
      LABEL_MARGIN + DIGIT_WIDTH * Math.max(3, ...(labels ?? []).map(({ length }) => length)),
  };
  return [
    { ...common, ...xAxis, label: x.label },
    { ...common, ...yAxis, label: y.label },
  ];
}
