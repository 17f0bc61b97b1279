/** The script inside a report. */
import { drawCharts } from './draw.js';

void drawCharts(document);
