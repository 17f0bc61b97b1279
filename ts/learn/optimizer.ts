/** The optimizers of crates/core/src/optimize, as they cross into the core. Their fields are described there. */
import type { Core, Sent } from '../engine/operations.js';

export type Optimizer = Sent<Core.Optimizer>;

/** Clerc and Kennedy's constriction (2002), under which a swarm contracts. */
export const CONSTRICTION = { inertia: 0.73, acceleration: 1.5 };

/** About how many passes over the sample a search makes at most, for a model of `size` parameters. */
export function passesOf(optimizer: Optimizer, size: number): number {
  if ('swarm' in optimizer) return optimizer.swarm.particles * optimizer.swarm.iterations;
  if ('genetic' in optimizer) return optimizer.genetic.population * optimizer.genetic.generations;
  if ('annealing' in optimizer) return optimizer.annealing.stages * optimizer.annealing.sweeps * size;
  // A gradient is in double precision, and costs about five plain passes.
  if ('momentum' in optimizer) return 5 * optimizer.momentum.iterations;
  if ('conjugateGradient' in optimizer) return 10 * optimizer.conjugateGradient.iterations;
  return (15 + size / 2) * optimizer.levenbergMarquardt.iterations;
}
