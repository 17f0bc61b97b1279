/** The walk-forward backtest. A model is handed the rows up to each origin, and nothing else. */
import { VolcastError } from '../base/errors.js';
import { type Context, inParallel, quiet, throwIfAborted } from '../engine/context.js';
import { yieldToEventLoop, mustYield } from '../engine/local.js';
import type { FitStatus, Refit } from '../models/forecaster.js';
import { priceFault, varianceFault } from '../models/shared/judge.js';
import { patternFrom, rowsHalted } from '../models/shared/resumption.js';
import { advance, type ScreenedState } from '../models/shared/screened.js';
import { closeToCloseFactor, sliceRows } from '../series/rows.js';
import type { Rows } from '../series/series.js';
import type { Candidate } from './candidate.js';
import { standInOf } from './proxy.js';
import { emptyTracks, horizonsDue, recordRisk, type RiskTrack } from './risk-record.js';
import { type Schedule, trainingRows } from './schedule.js';
import { plainSteps, screenWindow } from './screens.js';
import { Batches } from './batches.js';

/** `fallback` is a forecast from the last good fit. `stand-in` is not the model's own: it had none to give. */
export type OriginStatus = Exclude<FitStatus, 'failed'> | 'fallback' | 'stand-in';

export interface Backtest {
  model: string;
  /** For each horizon, the forecast at every origin, in the proxy's scale. */
  forecasts: Float64Array[];
  risk: RiskTrack[];
  status: OriginStatus[];
  /** What was wrong at each origin with an implausible forecast, by its index among the origins. */
  implausible: Map<number, string>;
  /** Why each window failed, by its number. */
  failures: Map<number, unknown>;
  windows: number;
  seconds: number;
}

/** A successful fit, updated to some origin. */
interface CurrentFit extends ScreenedState {
  /** What turns its forecasts into the proxy's scale. */
  scale: number;
}

/** A model's fast path also gives the forecasts at the fit's own origin. */
type Fitted = Pick<Refit<unknown>, 'state' | 'status'> & Partial<Refit<unknown>>;

/** The share of a window's progress that its fit stands for. */
const FIT_SHARE = 0.8;

/** Most errors fail only one window. These end the whole run. */
function isFatal(error: unknown): boolean {
  return error instanceof VolcastError && ['ABORTED', 'ENGINE_FAILED', 'INTERNAL'].includes(error.code);
}

class WalkForward {
  readonly result: Backtest;
  readonly batches: Batches;
  private stopped = false;

  constructor(
    private readonly candidate: Candidate,
    private readonly schedule: Schedule,
  ) {
    const { rows, first, refit, proxy, horizons } = schedule;
    const origins = rows.length - 1 - first;
    const standIn = standInOf(proxy, first);
    this.result = {
      model: candidate.label,
      forecasts: horizons.map(() => standIn.slice(0, origins)),
      risk: emptyTracks(schedule, origins),
      status: new Array<OriginStatus>(origins).fill('stand-in'),
      implausible: new Map(),
      failures: new Map(),
      windows: Math.ceil(origins / refit),
      seconds: 0,
    };
    this.batches = new Batches(candidate, schedule, this.result.windows);
  }

  private async fitAlone(rows: Rows, previous: unknown, context: Context): Promise<Fitted> {
    // Windows that waited for a fast path together must not all start their work in one turn.
    while (mustYield()) await yieldToEventLoop();
    throwIfAborted(context);
    const { onProgress } = context;
    const { state, status, notes } = await this.candidate.fit(rows, {
      ...context,
      onProgress: onProgress && (({ fraction }) => onProgress({ fraction: FIT_SHARE * fraction })),
      previous,
      horizons: this.schedule.horizons,
    });
    if (status !== 'failed') return { state, status };
    throw new VolcastError('FIT_FAILED', ['The fit failed.', ...(notes ?? [])].join(' '));
  }

  private async fit(window: number, previous: unknown, context: Context): Promise<CurrentFit & Fitted> {
    const { candidate, schedule } = this;
    const all = trainingRows(schedule, schedule.first + window * schedule.refit);
    const { rows, screened } = screenWindow(candidate, schedule, window, all);
    // The fast path slices the original returns, so it cannot serve a window whose returns the screen changed.
    const fast =
      rows.returns === all.returns ? await this.batches.refit(window, previous, context) : undefined;
    const fitted = fast ?? (await this.fitAlone(rows, previous, context));
    const rescaled = schedule.proxy.name === 'rv' && candidate.basis === 'returns';
    const scale = rescaled && rows.returns && rows.rv ? 1 / closeToCloseFactor(rows.returns, rows.rv) : 1;
    return { ...fitted, screened, scale };
  }

  /** Writes one origin's forecasts, or throws and writes nothing. */
  private async record(
    fit: CurrentFit & Partial<Fitted>,
    origin: number,
    status: OriginStatus,
    context: Context,
  ): Promise<void> {
    const { horizons, levels, side, first, proxy, rows } = this.schedule;
    const { screened, scale } = fit;
    const { label, resolved } = this.candidate;
    const isRate = proxy.name === 'price';
    const horizon = horizons[horizons.length - 1];
    const { path, rv } = fit.path
      ? { path: fit.path }
      : await this.candidate.forecast(fit, { ...context, horizon });
    const own = proxy.name === 'rv' ? rv : undefined;
    const forecasts: number[] = [];
    const pattern = resolved && patternFrom(resolved, fit, horizon);
    const evidence = { model: label, units: rows.units, history: screened.memory.history, pattern };
    let fault: string | undefined;
    for (let step = 1, total = 0; step <= horizon; step++) {
      const value = isRate ? path[step - 1] : (own?.[step - 1] ?? scale * path[step - 1]);
      if (!Number.isFinite(value) || !(isRate || value > 0)) {
        const wanted = isRate ? 'a finite price' : 'a positive variance';
        throw new VolcastError(
          'FIT_FAILED',
          `Step ${step} of its forecast is ${path[step - 1]}, and must be ${wanted}.`,
        );
      }
      if (!isRate) fault ??= varianceFault(path[step - 1], step, evidence);
      else if (!screened.pending)
        fault ??= priceFault(value, proxy.values[origin], rowsHalted(fit) + step, evidence);
      total += value;
      if (step === horizons[forecasts.length]) forecasts.push(isRate ? value : total / step);
    }
    const due = horizonsDue(this.schedule, origin - first).filter((steps) => steps > 1 || !fit.risk);
    const further =
      due.length > 0 && (await this.candidate.risk?.(fit, { ...context, levels, horizons: due, side }));
    forecasts.forEach((value, i) => (this.result.forecasts[i][origin - first] = value));
    recordRisk(this.result.risk, origin - first, [...(fit.risk ?? []), ...(further || [])]);
    this.result.status[origin - first] = status;
    if (fault) this.result.implausible.set(origin - first, fault);
  }

  private async step(
    current: CurrentFit,
    origin: number,
    status: OriginStatus,
    context: Context,
  ): Promise<CurrentFit> {
    while (mustYield()) await yieldToEventLoop();
    throwIfAborted(context);
    const row = sliceRows(this.schedule.rows, origin, origin + 1);
    const moved = { ...(await advance(current, row, this.candidate, context)), scale: current.scale };
    await this.record(moved, origin, status, context);
    return moved;
  }

  /** The origins up to `end` by the model's fast path, or nothing if it has none for them. */
  private async walk(
    current: CurrentFit,
    origin: number,
    end: number,
    status: OriginStatus,
    context: Context,
  ): Promise<CurrentFit | undefined> {
    const { rows, horizons, levels, riskHorizons, side } = this.schedule;
    const { walk } = this.candidate.resolved?.forecaster ?? {};
    // Risk over several steps is simulated from each origin's own state.
    if (!walk || origin === end || riskHorizons.some((steps) => steps > 1)) return undefined;
    const own = sliceRows(rows, origin, end);
    const screens = await plainSteps(current.screened, own, context);
    const request = { ...context, horizon: Math.max(...horizons), levels, side };
    // Step by step, the same error comes at its own origin.
    const found =
      screens && own.returns && (await walk(current.state, own.returns, request).catch(() => undefined));
    if (!found) return undefined;
    const { scale } = current;
    for (const [i, step] of found.steps.entries())
      await this.record(
        { ...step, state: found.state, screened: screens[i], scale },
        origin + i,
        status,
        context,
      );
    return { state: found.state, screened: screens[screens.length - 1], scale };
  }

  private fail(window: number, error: unknown): void {
    if (isFatal(error)) {
      this.stopped = true;
      throw error;
    }
    if (!this.result.failures.has(window)) this.result.failures.set(window, error);
  }

  /**
   * Runs one window: a fit, then an update at each further origin. It waits for the window `warmStart`, whose state
   * gives its fit starting values. If its fit fails, it goes on updating the fit of the window `before` it.
   */
  async run(
    window: number,
    warmStart: Promise<CurrentFit | undefined> | undefined,
    before: Promise<CurrentFit | undefined> | undefined,
    context: Context,
  ): Promise<CurrentFit | undefined> {
    const { first, refit, rows } = this.schedule;
    const inner = quiet(context);
    let origin = first + window * refit;
    const end = Math.min(origin + refit, rows.length - 1);
    const previous = (await warmStart)?.state;
    let current: CurrentFit | undefined;
    let status: OriginStatus = 'fallback';
    try {
      while (mustYield()) await yieldToEventLoop();
      throwIfAborted(context);
      if (this.stopped) return undefined;
      const fresh = await this.fit(window, previous, context);
      await this.record(fresh, origin, fresh.status, inner);
      [current, status] = [fresh, fresh.status];
      origin++;
    } catch (error) {
      this.fail(window, error);
      current = await before;
    }
    try {
      const walked = current && (await this.walk(current, origin, end, status, inner));
      if (walked) return walked;
      while (current && origin < end && !this.stopped)
        current = await this.step(current, origin++, status, inner);
      return current;
    } catch (error) {
      // What was forecast before the failure stands: replacing it would let a later row change an earlier forecast.
      this.fail(window, error);
      return undefined;
    }
  }
}

/** Walks one model over the schedule. */
export async function backtest(
  candidate: Candidate,
  schedule: Schedule,
  context: Context,
): Promise<Backtest> {
  const started = performance.now();
  const walk = new WalkForward(candidate, schedule);
  let warmStart: Promise<CurrentFit | undefined> | undefined;
  let [before, nextWarmStart] = [warmStart, warmStart];
  await inParallel(new Array(walk.result.windows).fill(0), context, async (_, own, window) => {
    if (walk.batches.opensBatch(window)) warmStart = nextWarmStart;
    const ending = (before = walk.run(window, warmStart, before, own));
    if (walk.batches.warmsNextBatch(window)) nextWarmStart = ending;
    await ending;
  });
  return { ...walk.result, seconds: (performance.now() - started) / 1000 };
}
