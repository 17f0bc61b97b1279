/** One run: its feed, the model of each symbol, and the periods on their way from one to the other. */
import { VolcastError } from '../base/errors.js';
import { plural } from '../base/text.js';
import { warningOf } from '../base/warnings.js';
import { EVERY_SYMBOL } from '../input/dialect.js';
import type { Rules } from '../input/ticks/core.js';
import type { FittedModel } from '../models/api/fitted.js';
import { SOLE } from '../realized/summary.js';
import type { Series } from '../series/series.js';
import { type Closed, Feed } from './feed.js';
import { Forecasts } from './forecasts.js';
import type { Options } from './options.js';
import type { LiveRow, Skipped } from './rows.js';
import { checkState, decisiveOptions, FORMAT_VERSION, type SavedRun } from './state.js';

/** The least coverage of a last period that counts as whole. */
const WHOLE = 0.95;

export function skippedText({ late, repeats, bad }: Skipped): string {
  const parts = [
    late > 0 && plural(late, 'late tick'),
    repeats > 0 && plural(repeats, 'repeated tick'),
    bad > 0 && plural(bad, 'bad message'),
  ];
  return parts.filter(Boolean).join(', ');
}

export class Session {
  readonly feed: Feed;
  readonly known: { header?: string[] };
  private readonly forecasts: Map<string, Forecasts>;
  private readonly decisive: SavedRun['options'];
  private readonly queue: Closed[];
  private readonly given: Set<string>;

  constructor(
    rules: Rules,
    private readonly options: Options,
    private readonly note: (note: string) => void,
  ) {
    const [{ symbol }, state] = [options, options.state as SavedRun | undefined];
    this.decisive = decisiveOptions(options);
    if (state) checkState(state, this.decisive);
    this.feed = new Feed(rules, symbol === EVERY_SYMBOL, options, state?.feed);
    this.forecasts = new Map(state?.forecasts.map(([name, saved]) => [name, new Forecasts(options, saved)]));
    [this.queue, this.given, this.known] = [
      [...(state?.queue ?? [])],
      new Set(state?.given),
      { header: state?.header },
    ];
  }

  /** Fits or loads the first models. Those of a state go before them. */
  async prepare(): Promise<void> {
    const { options } = this;
    if (options.load && options.model)
      throw new VolcastError(
        'INVALID_OPTION',
        'A loaded model brings its own specification. Leave out `model`, or `load`.',
      );
    const bySymbol = <Value>(given: unknown): Map<string, Value> => {
      if (!given || options.symbol !== EVERY_SYMBOL) return new Map(given ? [[SOLE, given as Value]] : []);
      if (['formatVersion', 'prices', 'rv'].some((key) => key in Object(given)))
        throw new VolcastError('INVALID_OPTION', 'With `symbol: all`, give `history` and `load` by symbol.');
      return new Map(Object.entries(given));
    };
    const [histories, loads] = [bySymbol<Series>(options.history), bySymbol<FittedModel>(options.load)];
    const names = [...new Set([...histories.keys(), ...loads.keys()])].filter(
      (name) => !this.forecasts.has(name),
    );
    const started = await Promise.all(
      names.map((name) => Forecasts.from(options, histories.get(name), loads.get(name))),
    );
    names.forEach((name, at) => this.forecasts.set(name, started[at]));
  }

  private snapshot(): SavedRun {
    return {
      formatVersion: FORMAT_VERSION,
      options: this.decisive,
      feed: this.feed.toJSON(),
      forecasts: [...this.forecasts].map(([name, own]) => [name, own.toJSON()]),
      queue: [...this.queue],
      given: [...this.given],
      ...this.known,
    };
  }

  async save(): Promise<void> {
    await this.options.onState?.(this.snapshot());
  }

  private async rowOf({ symbol, period, skipped, soFar }: Closed): Promise<LiveRow> {
    if (soFar) return { ...period, soFar, forecast: [], risk: [], warnings: [] };
    let own = this.forecasts.get(symbol);
    if (!own && (this.options.history ?? this.options.load))
      this.note(`${symbol} has no history or model, and warms up from the feed.`);
    this.forecasts.set(symbol, (own ??= new Forecasts(this.options)));
    const figures = await own.after(period);
    if (skipped && skipped.late + skipped.bad > 0)
      figures.warnings.push(
        warningOf('FEED', `Left out since the last row: ${skippedText(skipped)}.`, period.time),
      );
    return { ...period, ...figures, ...(skipped && { skipped }) };
  }

  /** The state is saved after each row has been taken, so a crash repeats one at most. */
  private async *queued(): AsyncGenerator<LiveRow> {
    for (let closed; (closed = this.queue.shift());) {
      const row = await this.rowOf(closed);
      if (closed.soFar || !this.given.delete(JSON.stringify(closed.period))) yield row;
      if (!closed.soFar) await this.save();
    }
  }

  /** The rows that are due. Refits begin after the last of them. */
  async *rows(): AsyncGenerator<LiveRow> {
    const symbols: string[] = [];
    if (this.queue.length > 0) yield* this.queued();
    for await (const batch of this.feed.closed()) {
      if (batch.length === 0) continue;
      symbols.push(batch[0].symbol);
      this.queue.push(...batch);
      yield* this.queued();
    }
    for (const symbol of symbols) this.forecasts.get(symbol)?.startRefit();
  }

  /** The periods that the end of the input closes. In the state they stay open, since a restart may bring more ticks. */
  async *lastRows(): AsyncGenerator<LiveRow> {
    const { onState } = this.options;
    const state = onState && this.snapshot();
    if (state) await onState(state);
    const all = await this.feed.end();
    const keys = all.map(({ period }) => JSON.stringify(period));
    for (const [at, closed] of all.entries()) {
      const row = await this.rowOf(closed);
      const isCut =
        all[at + 1]?.symbol !== closed.symbol &&
        row.coverage < WHOLE &&
        !row.warnings.some(({ code }) => code === 'PARTIAL_PERIOD');
      if (isCut)
        row.warnings.push(
          warningOf(
            'PARTIAL_PERIOD',
            'The input ended within this period, so its measures, and the forecast from them, may be too low.',
            row.time,
          ),
        );
      if (!this.given.has(keys[at])) yield row;
      this.given.add(keys[at]);
      const told = state && { ...state, given: keys.filter((key) => this.given.has(key)) };
      if (told) await onState?.(told);
    }
  }
}
