/** In plain words: what a fitted `auto` reads, and what sets its next step apart from the long run. */
import { exp, sum } from '../../base/math.js';
import { plural } from '../../base/text.js';
import { type Warning, warningOf } from '../../base/warnings.js';
import type { OutsideName } from '../../series/outside.js';
import { JOINED } from '../../series/series.js';
import type { Reading } from '../forecaster.js';
import { volatilityOf } from '../shared/volatility.js';
import type { Blend } from './blend.js';
import { featureNames, GROUPS } from './log-linear.js';
import { patternAhead, scaleOf } from './path.js';

const SOURCES = {
  rv: 'realized variance',
  range: "each bar's range",
  returns: 'the returns',
};
const SIGNALS = { volume: 'volume', implied: 'implied volatility', market: "the market's moves" };
const CAUSES = {
  direction: 'Recent rises and falls',
  volume: 'Volume',
  jumps: 'The wake of recent news',
  implied: 'Implied volatility',
  market: 'The market',
};
const EXCHANGES = { nyse: 'the NYSE', lse: 'the LSE', target: 'TARGET' };
/** A cause that moves volatility by less is counted with the size of recent moves. */
const LEAST_EFFECT = 0.01;

/** A factor on variance below this is lost in the noise. */
const NO_EFFECT = 1.2;
/** The log odds from which a cycle is worth a mention. */
const LIKELY_CYCLE = 1.5;
/** Events this many days apart stand in for the cycle. They are doubted if they bring this share of its jumps. */
const [REPORT_SPACING, LEAST_SHARE] = [60, 0.3];

const times = (factor: number): string => `${Number(Math.sqrt(factor).toPrecision(2))} times`;

function newsInputs({ news }: Blend): (string | false)[] {
  if (!news) return [];
  const { memory, events, sizes, calendar, intraday } = news;
  const period = intraday || calendar.hours.length === 0 ? 'period' : 'day';
  const hour =
    memory.late > 0.7
      ? `mostly in the ${period} after`
      : memory.late < 0.3
        ? `mostly in its own ${period}`
        : `in its own ${period} or the next`;
  const effect =
    sizes[0] < NO_EFFECT
      ? 'so far they have hardly raised volatility'
      : `each brings ${times(sizes[0])} the usual volatility, ${hour}`;
  const { holidays } = calendar;
  return [
    (memory.place.lastEvent !== null || events.length > 0) &&
      `Events, with ${events.length || 'none'} to come: ${effect}`,
    sizes[1] !== null &&
      (memory.cycle?.logOdds ?? 0) > LIKELY_CYCLE &&
      `A quarterly cycle of jumps in its past, such as reports or meetings make, at ${times(sizes[1])} the usual volatility`,
    typeof holidays === 'string' && `The holidays of ${EXCHANGES[holidays]}`,
    Array.isArray(holidays) && holidays.length > 0 && `A list of ${plural(holidays.length, 'holiday')}`,
  ];
}

function inputsOf(state: Blend): string[] {
  const { source, signals = [], companions } = state.reading;
  const others = companions.flatMap(({ name }) =>
    name === 'squares' ? 'the returns' : name === 'range' ? SOURCES.range : name,
  );
  const outside = signals.flatMap((name) => (name === 'jumps' ? [] : SIGNALS[name]));
  const pattern = state.pattern && (state.pattern.stretches ? 'time of day' : 'weekday');
  return [
    `It reads ${[SOURCES[source], ...others, ...outside].join(', ').replace(/, ([^,]*)$/, ' and $1')}`,
    !!pattern && `The usual variance of each ${pattern}`,
    ...newsInputs(state),
  ].filter((line) => typeof line === 'string');
}

/** Factors on volatility, whose product is the next step's over the long run. */
function driversOf(state: Blend, features: number[]): { cause: string; factor: number }[] {
  const { reading, regressions, weights, rungs, dynamics, news, meanNews = 1 } = state;
  const names = featureNames(reading);
  const effectOf = (group: string[]): number =>
    sum(
      regressions[0].map(({ coefficients }, member) =>
        sum(
          coefficients.map((value, j) =>
            group.includes(names[j]) ? weights[member] * value * features[j] : 0,
          ),
        ),
      ),
    );
  const [pattern, expected] = [
    patternAhead(state, 1)?.[0] ?? 1,
    news?.ahead.factors[Number(reading.columns.includes('returns'))][0] ?? 1,
  ];
  const named: [string, number][] = [
    ...Object.entries(CAUSES).map(([group, cause]): [string, number] => [
      cause,
      exp(effectOf(GROUPS[group as keyof typeof CAUSES])),
    ]),
    [state.pattern?.stretches ? 'The time of day' : 'The weekday', pattern],
    [expected > meanNews ? 'Expected news' : 'The lack of expected news', expected / meanNews],
  ];
  const notable = named.filter(([, factor]) => Math.abs(Math.sqrt(factor) - 1) >= LEAST_EFFECT);
  const whole = (rungs[0] * pattern * expected) / (dynamics.longRun * meanNews);
  const rest = notable.reduce((left, [, factor]) => left / factor, whole);
  return [['The size of recent moves', rest] as const, ...notable].map(([cause, factor]) => ({
    cause,
    factor: Math.sqrt(factor),
  }));
}

/** Quarterly events that miss the series' own quarterly jumps. */
function astrayEvents({ news }: Blend): Warning[] {
  if (!news?.sizes[1] || (news.memory.place.spacing ?? 0) < REPORT_SPACING) return [];
  const [event, report] = news.sizes;
  if ((news.memory.cycle?.logOdds ?? 0) <= LIKELY_CYCLE || event - 1 > LEAST_SHARE * (report - 1)) return [];
  const cause = 'The series jumps once a quarter, and mostly not at its `events`.';
  return [
    warningOf('EVENTS', `${cause} Check that they are its own, and the days on which the news came out.`),
  ];
}

/** A model of release 0.1 keeps the summary of its fit. */
export function explain(state: Blend, periodsPerYear: number): Reading {
  const { reading, news, features, dynamics, meanNews = 1 } = state;
  const reads: OutsideName[] = JOINED.filter((name) => reading.signals?.includes(name));
  if (!features) return { reads };
  return {
    reads: news ? ['events', ...reads] : reads,
    warnings: astrayEvents(state),
    longRun: volatilityOf(scaleOf(state) * meanNews * dynamics.longRun, periodsPerYear),
    ...(state.drift && { scale: scaleOf(state) }),
    details: { inputs: inputsOf(state), drivers: driversOf(state, features) },
  };
}
