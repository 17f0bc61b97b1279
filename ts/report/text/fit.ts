/** A fitted model as text. */
import type { Json } from '../../base/json.js';
import { count } from '../../base/text.js';
import type { FitReport } from '../../models/api/fitted.js';
import type { FitSummary } from '../../models/forecaster.js';
import { findForecaster } from '../../models/registry.js';
import { formatSpec } from '../../models/spec-text.js';
import { detailText } from './details.js';
import { ABSENT, capitalised, figure, percent, sections, type Table, tableText } from './format.js';

export const STATUS = { converged: 'converged', boundary: 'converged on a constraint', failed: 'FAILED' };
const ERROR_TITLES: Record<string, string> = { robust: 'Robust s.e.', outerProduct: 'Outer-product s.e.' };

/** The specification, without the options that are at their defaults. */
export function modelLabel({ model, options }: FitReport): string {
  const defaults = findForecaster(model).options as Record<string, { default?: unknown }>;
  const changed = Object.entries(options).filter(
    ([key, value]) => JSON.stringify(value) !== JSON.stringify(defaults[key]?.default),
  );
  return formatSpec({ model, ...Object.fromEntries(changed) });
}

/** A blend's parameters are its weights, which its table of members shows, so it gets no rows here. */
export function parameterTable({
  parameters,
  standardErrors,
  options,
  details,
}: FitSummary & Pick<FitReport, 'options'>): Table {
  const entries = details?.['members'] ? [] : Object.entries(parameters);
  if (!standardErrors)
    return { header: ['Parameter', 'Estimate'], rows: entries.map(([name, value]) => [name, figure(value)]) };
  const rows = entries.map(([name, value]) => {
    const error = standardErrors[name];
    return [name, figure(value), figure(error, 3), error ? (value / error).toFixed(1) : ABSENT];
  });
  const errorTitle = ERROR_TITLES[String(options['errors'])] ?? 'Std. error';
  return { header: ['Parameter', 'Estimate', errorTitle, 't'], rows };
}

export function factLines(fit: FitSummary & Pick<FitReport, 'units'>): string[] {
  const { logLikelihood, aic, bic, persistence, halfLife, longRun, scale, units } = fit;
  const named = (name: string, value: number | undefined, digits: number): string | false =>
    value !== undefined && `${name} ${value.toFixed(digits)}`;
  const lines = [
    [named('Log-likelihood', logLikelihood, 2), named('AIC', aic, 2), named('BIC', bic, 2)],
    [
      named('Persistence', persistence, 4),
      halfLife !== undefined && `half-life ${halfLife.toFixed(1)} periods`,
      longRun && `long-run volatility ${percent(longRun.annualized, units)} a year`,
    ],
    [scale !== undefined && `Scaled by ${figure(scale)} to close-to-close variance`],
  ];
  return lines
    .map((parts) => parts.filter(Boolean).join(', '))
    .filter(Boolean)
    .map(capitalised);
}

/** How the fit went, and what the model is. */
export function headingLines(fit: FitReport): string[] {
  const outcome = `Model ${modelLabel(fit)}, fitted on ${count(fit.observations)} rows: ${STATUS[fit.status]}`;
  return [outcome, findForecaster(fit.model).summary];
}

/** The sentences of `inputs` say what `measures` lists. */
export function shownDetails({ details = {}, units }: FitReport): [string, Json][] {
  const regimeLine = (entry: Json): string => {
    const { regime, probability, annualized, duration } = entry as Record<string, number>;
    const now = `${(100 * probability).toFixed(1)}% likely on the last row`;
    return `${regime}: ${now}; volatility now ${percent(annualized, units)} a year; lasts ${duration.toFixed(1)} periods on average`;
  };
  return Object.entries(details)
    .filter(([key]) => key !== 'measures' || !details['inputs'])
    .map(([key, value]) => [key, key === 'regimes' && Array.isArray(value) ? value.map(regimeLine) : value]);
}

export function fitText(fit: FitReport): string {
  const heading = headingLines(fit).join('\n  ');
  const facts = factLines(fit).map((line) => `  ${line}`);
  const parameters = parameterTable(fit);
  const details = shownDetails(fit).map(detailText);
  return sections(
    heading,
    parameters.rows.length > 0 && tableText(parameters),
    facts.join('\n'),
    details.join('\n'),
  );
}
