/** One symbol's model over its closed periods: warming up, updates and refits. */
import { isInputError, messageOf, VolcastError } from '../base/errors.js';
import { clamp, exp, ln } from '../base/math.js';
import { plural } from '../base/text.js';
import { type Warning, warningOf } from '../base/warnings.js';
import { quiet } from '../engine/context.js';
import { MILLISECOND } from '../input/ticks/core.js';
import { microseconds } from '../input/ticks/options.js';
import { catchUp } from '../models/api/catch-up.js';
import { fit } from '../models/api/fit.js';
import { type FittedModel, returnFactor } from '../models/api/fitted.js';
import { warningsOf } from '../models/api/forecast-series.js';
import type { ForecastStep } from '../models/api/forecast.js';
import { hasRisk } from '../models/api/risk.js';
import { Tracker } from '../models/api/track.js';
import { DEFAULT_MODEL } from '../models/registry.js';
import type { ModelSpec } from '../models/spec.js';
import { seriesOf } from '../realized/result.js';
import type { RealizedPeriod } from '../realized/rows.js';
import { timesAfter } from '../series/calendar/calendar.js';
import { checkColumns } from '../series/check.js';
import { MEASURES, type Series } from '../series/series.js';
import { DAY, formatTime, parseTime } from '../series/time.js';
import type { Options } from './options.js';
import type { LiveRow } from './rows.js';

const COLUMNS = ['time', 'prices', 'open', 'high', 'low', ...MEASURES] as const;
type Table = Partial<Record<(typeof COLUMNS)[number] | 'returns', (number | null)[]>>;
type Figures = Pick<LiveRow, 'forecast' | 'risk' | 'warnings'>;

const LONGEST_DEFAULT_REFIT = 250;
/** The days that show what coverage is usual. */
const RECENT_DAYS = 20;
/** A move of so many deviations is scaled, where at least so many periods are missing. They are counted up to the last. */
const [LARGE_MOVE, FEWEST_MISSING, MOST_MISSING] = [4, 3, 100_000];

export interface SavedForecasts {
  model?: FittedModel;
  /** The last rows, for refits, in the units of the history. */
  rows: Table;
  /** What the feed's realized measures are multiplied by to be in those units. */
  scale: number;
  /** Periods until the next refit begins, and since the one under way did. */
  untilRefit: number;
  sinceRefit?: number;
  recent: RealizedPeriod[];
}

const noFigures = (...warnings: Warning[]): Figures => ({ forecast: [], risk: [], warnings });
const isRefusal = (error: unknown): boolean =>
  isInputError(error) || (error as VolcastError).code === 'FIT_FAILED';

function sliced(rows: Table, start: number, end?: number): Table {
  return Object.fromEntries(Object.entries(rows).map(([name, values]) => [name, values.slice(start, end)]));
}

/** Refuses a model that the feed's rows cannot follow. */
function checkFollows({ sample, basis }: FittedModel, { period = '1d' }: Options): void {
  const [step, own] = [microseconds(period) / MILLISECOND, sample.calendar?.step];
  const lacking = [...sample.columns, ...sample.regressors].find(
    (name) => ![...COLUMNS, 'returns'].includes(name),
  );
  const cause = lacking
    ? `The model needs ${lacking}, which a feed does not give. Choose another model.`
    : basis === 'returns' && sample.lastPrice === undefined
      ? 'The model last saw returns, so no price can follow. Fit it on prices.'
      : (own === undefined ? step < DAY : Math.abs(own / step - 1) > 0.1) &&
        `The model's rows are not ${period} apart. Set \`period\` to theirs, or fit it on such rows.`;
  if (cause) throw new VolcastError('INVALID_OPTION', cause);
}

export class Forecasts {
  private readonly kept: Omit<SavedForecasts, 'model'>;
  private tracker?: Tracker;
  private refitting?: Promise<FittedModel | string>;

  constructor(
    private readonly options: Options,
    { model, ...kept }: SavedForecasts = {
      rows: Object.fromEntries(COLUMNS.map((name) => [name, []])),
      scale: 1,
      untilRefit: 0,
      recent: [],
    },
  ) {
    this.kept = structuredClone(kept);
    this.tracker = model && new Tracker(model);
  }

  /** From earlier rows, a fitted model, or both. With no rows, a model is refitted only once the window is full. */
  static async from(options: Options, history?: Series, load?: FittedModel): Promise<Forecasts> {
    const own = new Forecasts(options);
    const { kept } = own;
    const model = load
      ? history
        ? await catchUp(load, history, quiet(options))
        : load
      : history && (await own.fitOn(history));
    if (!model) return own;
    own.tracker = new Tracker(model);
    await own.tracker.forecast({ horizon: 1 });
    checkFollows(model, options);
    kept.scale = returnFactor(model) ** 2 / model.sample.measureFactor;
    kept.untilRefit = history ? own.intervalAfter(model) : Math.max(options.window, own.intervalAfter(model));
    const columns = history && checkColumns(history);
    if (columns) {
      const shared = COLUMNS.flatMap((name) =>
        columns[name] ? [[name, [...columns[name].subarray(-options.window)]]] : [],
      );
      kept.rows = Object.fromEntries(shared) as Table;
    }
    return own;
  }

  toJSON(): SavedForecasts {
    return { ...structuredClone(this.kept), model: this.tracker?.model };
  }

  private fitOn(series: Series | Table): Promise<FittedModel> {
    const { model = DEFAULT_MODEL, periodsPerYear, load } = this.options;
    const before = this.tracker?.model;
    // What a run learned of its own frequency from a few rows is worked out anew.
    const spec = before && load ? ({ ...before.options, model: before.model } as ModelSpec) : model;
    const known = before && (load ?? this.options.history) ? { periodsPerYear: before.periodsPerYear } : {};
    return fit(spec, series as Series, {
      ...quiet(this.options),
      ...known,
      ...(periodsPerYear && { periodsPerYear }),
    });
  }

  /** The model of the window that ends `back` rows ago, or why there is none. */
  private async attempt(back: number): Promise<FittedModel | string> {
    try {
      const model = await this.fitOn(sliced(this.kept.rows, -this.options.window - back, -back || undefined));
      return model.status === 'failed' ? `The ${model.model} fit failed.` : model;
    } catch (error) {
      if (isRefusal(error)) return (error as VolcastError).code === 'TOO_FEW_ROWS' ? '' : messageOf(error);
      throw error;
    }
  }

  private intervalAfter({ observations }: FittedModel): number {
    const { refit = clamp(Math.ceil(observations / 4), 1, LONGEST_DEFAULT_REFIT) } = this.options;
    return refit || Number.MAX_SAFE_INTEGER;
  }

  /** Starts the refit that is due, if any. It runs beside the feed. */
  startRefit(): void {
    if (this.kept.sinceRefit === undefined || this.refitting) return;
    this.refitting = this.attempt(this.kept.sinceRefit);
    // It is awaited in its turn, unless the run ends first.
    this.refitting.catch(() => undefined);
  }

  /** The period as a row of the model. As in a batch run, a stub of a day is none, and goes into the next. */
  private rowOf(period: RealizedPeriod): Table | undefined {
    const { kept } = this;
    const isDaily = !period.time.includes('T');
    kept.recent = isDaily ? [...kept.recent.slice(-RECENT_DAYS), period] : [];
    const series = seriesOf(isDaily ? kept.recent : [period], isDaily);
    const at = (series.time?.length ?? 0) - 1;
    if (series.time?.[at] !== period.time) return undefined;
    const row: Table = { time: [parseTime(period.time)] };
    for (const name of COLUMNS.slice(1)) {
      const power =
        name === 'rq'
          ? kept.scale * kept.scale
          : (MEASURES as readonly string[]).includes(name)
            ? kept.scale
            : 1;
      row[name] = [power * Number(series[name]?.[at])];
    }
    return row;
  }

  /**
   * A large move across periods that are missing, as after an outage, is not one period's. It is scaled to one, in the
   * row and in those that are kept, and a warning says so.
   */
  private async bridge(row: Table): Promise<Warning[]> {
    if (!this.tracker) return [];
    const { model } = this.tracker;
    const { lastTime, lastPrice, calendar, intraday } = model.sample;
    const [time, price] = [Number(row.time?.[0]), Number(row.prices?.[0])];
    if (
      lastTime === undefined ||
      !lastPrice ||
      !calendar ||
      time - lastTime <= FEWEST_MISSING * calendar.step
    )
      return [];
    const most = Math.min(MOST_MISSING, Math.ceil((time - lastTime) / calendar.step));
    const missing = timesAfter(lastTime, calendar, most).filter((due) => due < time).length;
    const move = ln(price / lastPrice);
    if (missing < FEWEST_MISSING || model.target !== 'variance') return [];
    const [next] = await this.tracker.forecast({ horizon: 1 }).catch(() => []);
    if (!(returnFactor(model) * Math.abs(move) > LARGE_MOVE * next?.volatility)) return [];
    const scaled = move / Math.sqrt(missing + 1);
    row.returns = [returnFactor(model) * scaled];
    for (const name of ['prices', 'open', 'high', 'low'] as const)
      this.kept.rows[name] &&= this.kept.rows[name].map((value) => value && value * exp(move - scaled));
    const cause = `The ${plural(missing, 'period')} after ${formatTime(lastTime, intraday)} are missing.`;
    return [
      warningOf(
        'STALE_PRICES',
        `${cause} The move across them was scaled to one period, and the model knows nothing else of them.`,
      ),
    ];
  }

  /** Moves the model on, and gives what went wrong with a fit. */
  private async advance(row: Table): Promise<string> {
    const { kept, options, tracker } = this;
    const context = quiet(options);
    if (kept.sinceRefit !== undefined) this.startRefit();
    for (const name of COLUMNS) {
      const values = kept.rows[name];
      values?.push(row[name]?.[0] ?? NaN);
      values?.splice(0, values.length - options.window - options.refitDelay);
    }
    const isRefitted = kept.sinceRefit !== undefined && ++kept.sinceRefit >= options.refitDelay;
    const fresh = !tracker ? await this.attempt(0) : isRefitted ? await this.refitting : undefined;
    if (typeof fresh === 'object') {
      this.tracker = new Tracker(fresh);
      if (isRefitted) await this.tracker.update(sliced(kept.rows, -options.refitDelay) as Series, context);
      else kept.untilRefit = this.intervalAfter(fresh) + 1;
    } else await tracker?.update(row as Series, context);
    if (isRefitted) [kept.sinceRefit, this.refitting] = [undefined, undefined];
    if (this.tracker) kept.untilRefit -= 1;
    if (this.tracker && kept.untilRefit <= 0 && kept.sinceRefit === undefined)
      [kept.sinceRefit, kept.untilRefit] = [0, this.intervalAfter(this.tracker.model)];
    return typeof fresh === 'string'
      ? fresh && `${fresh}${tracker ? ' The earlier model goes on.' : ''}`
      : '';
  }

  async after(period: RealizedPeriod): Promise<Figures> {
    // The model has seen this period already, and what came after it.
    if (parseTime(period.time) <= (this.tracker?.model.sample.lastTime ?? NaN)) return noFigures();
    const row = this.rowOf(period);
    const stub =
      'The day has under a quarter of the usual coverage. It goes into the next, and the forecast does not know of it yet.';
    const bridged = row ? await this.bridge(row) : [];
    const fault = row && (await this.advance(row));
    const own = row
      ? fault
        ? [warningOf('FEED', fault)]
        : []
      : [warningOf('PARTIAL_PERIOD', stub, period.time)];
    own.push(...bridged);
    const { tracker, options } = this;
    if (!tracker) return noFigures(...own);
    const { horizon, levels, riskHorizons: horizons, side, value } = options;
    try {
      const forecast = await tracker.forecast<ForecastStep>({ ...quiet(options), horizon });
      const risk = hasRisk(tracker.model)
        ? await tracker.risk({ ...quiet(options), levels, horizons, side, value })
        : [];
      return {
        forecast,
        risk,
        warnings: [
          ...warningsOf(tracker.model, forecast, risk).filter(
            ({ message }) => bridged.length === 0 || !message.startsWith('There is no row between'),
          ),
          ...own,
        ],
      };
    } catch (error) {
      if ((error as VolcastError).code !== 'FIT_FAILED') throw error;
      return noFigures(warningOf('IMPLAUSIBLE', messageOf(error)), ...own);
    }
  }
}
