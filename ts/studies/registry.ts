/** Every study. Each is loaded only when it runs. */
import { VolcastError } from '../base/errors.js';
import { suggest } from '../base/text.js';
import type { Paper } from './paper.js';

const PAPERS = {
  psoqrnn: async (): Promise<Paper> => (await import('./psoqrnn/paper.js')).psoqrnnStudy,
  'fuzzy-svr': async (): Promise<Paper> => (await import('./fuzzy-svr/paper.js')).fuzzySvrStudy,
  nne2c: async (): Promise<Paper> => (await import('./nne2c/paper.js')).nne2cStudy,
  'fx-networks': async (): Promise<Paper> => (await import('./fx-networks/paper.js')).fxNetworksStudy,
  'rbf-ma': async (): Promise<Paper> => (await import('./rbf-ma/paper.js')).rbfMaStudy,
};

/** The name of a paper that `study` repeats. */
export type StudyName = keyof typeof PAPERS;
/** The names that `study` takes. */
export const STUDY_NAMES = Object.keys(PAPERS) as StudyName[];

export function findPaper(name: StudyName): Promise<Paper> {
  if (STUDY_NAMES.includes(name)) return PAPERS[name]();
  const cause = `There is no study "${String(name)}".${suggest(String(name), STUDY_NAMES)}`;
  throw new VolcastError('INVALID_OPTION', `${cause} The studies are ${STUDY_NAMES.join(', ')}.`);
}
