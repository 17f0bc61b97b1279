/** A model that is kept current in memory. It is checked once, where each of the functions checks it anew. */
import type { Series } from '../../series/series.js';
import type { RiskFigure } from '../../risk/figures.js';
import { checkOptions } from '../../base/options.js';
import { withOutside } from '../../series/outside.js';
import type { Resolved } from '../resolve.js';
import type { FittedModel } from './fitted.js';
import {
  FORECAST_OPTIONS,
  forecastFrom,
  type ForecastOptions,
  type ForecastStep,
  type VarianceStep,
} from './forecast.js';
import { openConverged } from './open.js';
import { RISK_OPTIONS, riskFrom, type RiskOptions } from './risk.js';
import { continuation, moveOver, UPDATE_OPTIONS, type UpdateOptions } from './update.js';

/** What `track` returns. Its methods are the functions of their names, on a model that it holds. */
export interface Tracked {
  /** Takes in new rows. If it throws, the model stays as it was. Calls take effect in the order they are made. */
  update(rows: Series, options?: UpdateOptions): Promise<Tracked>;
  /** From the model as the updates so far leave it. */
  forecast<Step extends ForecastStep = VarianceStep>(options?: ForecastOptions): Promise<Step[]>;
  /** Likewise. */
  risk(options?: RiskOptions): Promise<RiskFigure[]>;
  /** A copy of the model as it stands, to save. */
  toJSON(): FittedModel;
}

export class Tracker implements Tracked {
  /** It is replaced, and never changed. */
  model: FittedModel;
  private readonly resolved: Resolved;
  private updating?: Promise<unknown>;

  constructor(model: FittedModel) {
    [this.model, this.resolved] = openConverged(model);
  }

  update(given: Series, options?: UpdateOptions): Promise<Tracked> {
    const move = async (): Promise<Tracked> => {
      const [series, { screen: repair, ...context }] = withOutside(
        given,
        checkOptions('update', UPDATE_OPTIONS, options),
      );
      this.model = await moveOver(
        this.model,
        this.resolved,
        continuation(this.model, series),
        { input: series.input, repair },
        context,
      );
      return this;
    };
    const moving = this.updating ? this.updating.then(move) : move();
    const done = (): unknown => this.updating === turn && (this.updating = undefined);
    const turn: Promise<unknown> = (this.updating = moving.then(done, done));
    return moving;
  }

  async forecast<Step extends ForecastStep = VarianceStep>(options?: ForecastOptions): Promise<Step[]> {
    const request = checkOptions('forecast', FORECAST_OPTIONS, options);
    if (this.updating) await this.updating;
    return forecastFrom(this.model, this.resolved, request);
  }

  async risk(options?: RiskOptions): Promise<RiskFigure[]> {
    const request = checkOptions('risk', RISK_OPTIONS, options);
    if (this.updating) await this.updating;
    return riskFrom(this.model, this.resolved, request);
  }

  toJSON(): FittedModel {
    return structuredClone(this.model);
  }
}

/**
 * A handle on a copy of a fitted model, for a service that keeps many current. Its results are those of `update`,
 * `forecast` and `risk`. Throws for a damaged model, and for one whose fit failed.
 *
 * @example
 * const tracked = track(model);
 * await tracked.update({ prices: [101.2] });
 * const [[next], [loss]] = [await tracked.forecast({ horizon: 1 }), await tracked.risk()];
 */
export function track(model: FittedModel): Tracked {
  return new Tracker(structuredClone(model));
}
