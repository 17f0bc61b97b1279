/** The API reference keeps up with the source. */
import { expect, test } from 'vitest';
import { API_PAGE, apiPage } from '../../scripts/docs/api-page.js';
import { EXPORTS } from './comments.js';
import { read } from './pages.js';

test('the committed page is what the doc comments give', async () => {
  expect(read(API_PAGE), 'Run npm run docs').toBe(await apiPage());
});

test('it has an entry for everything that the package exports at run time', () => {
  const entries = [...read(API_PAGE).matchAll(/^- \[`(\w+)/gm)].map(([, name]) => name);
  expect(entries).toEqual(expect.arrayContaining(Object.values(EXPORTS).flat()));
});
