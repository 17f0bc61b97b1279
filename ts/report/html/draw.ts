/** Paints the charts of a page. This is the only code that runs in a report. */
import uPlot from 'uplot';
import { axesOf, isTimed, numberText, xText } from './axes.js';
import type { Chart, Trace } from './chart.js';

const WIDTHS = { line: 1.25, thin: 1, bold: 2.5, dashed: 1.5, points: 0, linked: 2, bars: 0 };
/** A chart with fewer points than this has room for larger marks. */
const FEW_POINTS = 500;
/** Points that Shift and an arrow key move by. */
const LONG_STEP = 20;
/** The padding at each end of an axis of separate points, as a share of its length. */
const END_PADDING = 0.03;

/** uPlot's numbers for its scales. */
const [LINEAR, LOGARITHMIC] = [1, 3];

type Size = Pick<uPlot, 'width' | 'height'>;

const painted = new Map<HTMLElement, { plot: uPlot; observer: ResizeObserver }>();

/** A trace takes the colour of its key in the legend. */
function seriesOf({ mark = 'line', values }: Trace, key: Element): uPlot.Series {
  const colour = (): string => getComputedStyle(key).color;
  const dotted = mark === 'points' || mark === 'linked' || values.length === 1;
  return {
    stroke: colour,
    width: WIDTHS[mark],
    points: {
      show: dotted,
      size: mark === 'linked' || (mark === 'points' && values.length < FEW_POINTS) ? 8 : 5,
      width: 0,
      fill: colour,
    },
    ...(mark === 'dashed' && { dash: [6, 4].map((length) => length * devicePixelRatio) }),
    ...(mark === 'points' && { paths: () => null }),
    ...(mark === 'bars' && { fill: colour, paths: uPlot.paths.bars?.({ size: [0.6, 14] }) }),
  };
}

/** The values under the cursor, as lines of text. */
function readoutText({ x, y, traces, band }: Chart, at: number): string {
  const text = (value: number): string => numberText(value, y.suffix ? 4 : 6) + (y.suffix ?? '');
  const lines = traces.flatMap(({ label, values }) =>
    values[at] === null ? [] : `${label}: ${text(values[at])}`,
  );
  if (band && band.lower[at] !== null)
    lines.push(`${band.label}: ${text(band.lower[at])} to ${text(band.upper[at])}`);
  return [xText(x, x.values[at]), ...lines].join('\n');
}

function scalesOf({ x, y, traces }: Chart): uPlot.Scales {
  const needsPadding = traces.some(({ mark }) => mark === 'bars') || !!x.names || x.kind === 'number';
  const padded: uPlot.Range.Function = (_, least, most) => {
    const room = END_PADDING * (most - least) || (isTimed(x) ? 1e8 : 1);
    return [least - room, most + room];
  };
  return {
    x: { time: isTimed(x), ...((needsPadding || x.values.length === 1) && { range: padded }) },
    y: y.fromZero
      ? { range: (_, __, most) => [0, 1.08 * most || 1] }
      : { distr: y.log ? LOGARITHMIC : LINEAR },
  };
}

function followKeys(plot: uPlot, element: HTMLElement): void {
  const [places] = plot.data;
  element.addEventListener('keydown', (event) => {
    const at = plot.cursor.idx ?? places.length;
    const step = event.shiftKey ? LONG_STEP : 1;
    const wanted = { ArrowLeft: at - step, ArrowRight: at + step, Home: 0, End: Infinity }[event.key];
    if (wanted === undefined) return;
    event.preventDefault();
    const place = places[Math.max(0, Math.min(places.length - 1, wanted))];
    plot.setCursor({ left: Math.max(0, plot.valToPos(place, 'x')), top: 0 });
  });
  element.addEventListener('blur', () => plot.setCursor({ left: -10, top: -10 }));
}

function paint(figure: HTMLElement): void {
  const chart = JSON.parse(figure.dataset['chart'] ?? '') as Chart;
  const { x, traces, band } = chart;
  const element = figure.querySelector('.plot') as HTMLElement;
  const readout = figure.querySelector('.readout') as HTMLElement;
  const keys = figure.querySelectorAll('.key');
  // The band's edges come first, so that it lies under the traces.
  const edges = band ? [band.upper, band.lower] : [];
  const size = (): Size => ({ width: element.clientWidth, height: element.clientHeight });
  const showReadout = ({ cursor: { idx, left = 0 }, over }: uPlot): void => {
    readout.textContent = typeof idx === 'number' ? readoutText(chart, idx) : '';
    readout.classList.toggle('far', left < over.clientWidth / 2);
  };
  const options: uPlot.Options = {
    ...size(),
    ms: 1,
    tzDate: (time) => uPlot.tzDate(new Date(time), 'Etc/UTC'),
    padding: [8, 16, 0, 0],
    legend: { show: false },
    cursor: { y: false, points: { show: false } },
    scales: scalesOf(chart),
    axes: axesOf(chart, element),
    series: [
      {},
      ...edges.map(() => ({ stroke: 'transparent', points: { show: false } })),
      ...traces.map((trace, i) => seriesOf(trace, keys[i])),
    ],
    bands: band
      ? [{ series: [1, 2], fill: () => getComputedStyle(keys[traces.length]).backgroundColor }]
      : [],
    hooks: { setCursor: [showReadout] },
  };
  const data = [x.values, ...edges, ...traces.map(({ values }) => values)] as uPlot.AlignedData;
  const plot = new uPlot(options, data, element);
  followKeys(plot, element);
  const observer = new ResizeObserver(() => {
    if (element.clientWidth > 0 && element.clientWidth !== plot.width) plot.setSize(size());
  });
  observer.observe(element);
  painted.set(figure, { plot, observer });
}

/** Paints again in the colours of the present theme. */
export function repaintCharts(): void {
  for (const { plot } of painted.values()) plot.redraw(false);
}

for (const query of ['(prefers-color-scheme: dark)', 'print'])
  matchMedia(query).addEventListener('change', repaintCharts);

/** Paints the charts under `root`, with a pause before each so that the page stays live. It frees those that have left the page. */
export async function drawCharts(root: ParentNode): Promise<void> {
  for (const [figure, { plot, observer }] of painted) {
    if (figure.isConnected) continue;
    observer.disconnect();
    plot.destroy();
    painted.delete(figure);
  }
  for (const figure of root.querySelectorAll<HTMLElement>('.chart')) {
    await new Promise((resolve) => setTimeout(resolve));
    if (figure.isConnected && !painted.has(figure)) paint(figure);
  }
}
