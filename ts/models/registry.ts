/** Every model. Whatever is listed here is in the types, the command line, `compare` and the registry's tests. */
import { auto } from './auto/auto.js';
import { combineAmong } from './combine/combine.js';
import { arnn, nne2c } from './components/nne2c.js';
import type { Forecaster } from './forecaster.js';
import { GARCH_FAMILY } from './garch/family.js';
import { har, harq, logHar, shar } from './har/har.js';
import { garchMidas } from './latent/garch-midas.js';
import { msGarch } from './latent/ms-garch.js';
import { sv } from './latent/sv.js';
import { denfis } from './learned/denfis.js';
import { forest, quantileForest } from './learned/forest.js';
import { fuzzySvr, gaSvr } from './learned/fuzzy-svr.js';
import { gmdh, grnn, mlp, psoQrnn, qrnn } from './learned/networks.js';
import { svr } from './learned/svr.js';
import { armaGarch } from './rate/arma-garch.js';
import { nnCg, nnGa, nnSa } from './rate/nn.js';
import { randomWalk } from './rate/random-walk.js';
import { rbf, rbfMa } from './rate/rbf.js';
import { findAmong } from './resolve.js';
import { ewma } from './simple/ewma.js';
import { historical } from './simple/historical.js';

export const REGISTRY = [
  // Variance, classical
  historical,
  ewma,
  ...GARCH_FAMILY,
  msGarch,
  sv,
  garchMidas,
  har,
  logHar,
  harq,
  shar,

  // Variance, learned
  svr,
  gaSvr,
  fuzzySvr,
  denfis,
  forest,
  quantileForest,
  mlp,
  qrnn,
  psoQrnn,
  grnn,
  gmdh,
  arnn,
  nne2c,

  // Variance, combined
  combineAmong(forecasters),
  auto,

  // Rate
  randomWalk,
  armaGarch,
  nnCg,
  nnGa,
  nnSa,
  rbf,
  rbfMa,
] as const;

/** What `forecastSeries` and `volcast forecast` use when no model is named. */
export const DEFAULT_MODEL = 'auto';

export function forecasters(): readonly Forecaster[] {
  return REGISTRY as readonly unknown[] as readonly Forecaster[];
}

export const findForecaster = (name: string): Forecaster => findAmong(forecasters(), name);
