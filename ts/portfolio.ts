/** `volcast/portfolio`: the covariances of many assets, and the risk of a book of them. */
export { type ErrorCode, VolcastError } from './base/errors.js';
export type { Book, Covariances, Panel, PanelInput } from './series/panel.js';
export { type PositionOptions, readPositions } from './input/panels/positions.js';
export { type PanelOptions, type PanelSource, readPanel, type ReadPanel } from './input/panels/read.js';

export { minimumVariance, riskParity } from './portfolio/book.js';
export { fit, type FitOptions } from './portfolio/fit.js';
export { type CovarianceForecast, forecast, type ForecastOptions } from './portfolio/forecast.js';
export type { PortfolioModel } from './portfolio/model.js';
export type { CorrelationPoint, ReplayedDay } from './portfolio/past.js';
export {
  type Holding,
  portfolio,
  type PortfolioOptions,
  type PortfolioReport,
} from './portfolio/portfolio.js';
export type { PortfolioSpec } from './portfolio/registry.js';
export { risk, type RiskOptions } from './portfolio/risk.js';
export { update } from './portfolio/update.js';

export { compare, type CompareOptions, type CovarianceComparison } from './evaluate/portfolio/compare.js';
export type { CovarianceResult } from './evaluate/portfolio/league.js';
