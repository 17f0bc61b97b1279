/** The saved models that every release must load, and the series that they were fitted on. */
import { market } from './market.js';

export const FIXTURE_FOLDER = 'test/fixtures/models';
/** A fixture is fitted on the first of these counts of rows that suits its model. */
export const FIXTURE_ROWS = [150, 250, 400, 700];
export const FIXTURE_MARKET = market(720);
