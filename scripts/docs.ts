/** `npm run docs` writes the parts of the manual that are generated: the API reference and the pictures. */
import { writeFileSync } from 'node:fs';
import { API_PAGE, apiPage } from './docs/api-page.js';
import { takePictures } from './docs/pictures.js';

writeFileSync(API_PAGE, await apiPage());
await takePictures();
