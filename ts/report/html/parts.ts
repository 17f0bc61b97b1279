/** The pieces that every view is made of. */
import { count } from '../../base/text.js';
import type { Warning } from '../../base/warnings.js';
import type { Table, TitledTable } from '../text/format.js';
import { type Content, type Markup, markup } from './markup.js';

/** A longer table is cut. The CSV and the JSON have it whole. */
const MOST_ROWS = 500;

/** One result, as the playground and a report both show it. */
export interface View {
  title: string;
  /** What was read, in one line. */
  subtitle?: string;
  body: Content;
}

interface Heading {
  title: string;
  /** How to read the content. */
  caption?: string;
  /** Whether it may share a row with another card. */
  half?: boolean;
  /** Whether its table, where it is too wide, takes two lines for a row rather than scroll. */
  folds?: boolean;
}

export function card({ title, caption, half, folds }: Heading, ...content: Content[]): Markup {
  return markup`<section class="card${half && ' half'}${folds && ' folds'}">
    <h2>${title}</h2>${caption && markup`<p class="caption">${caption}</p>`}${content}
  </section>`;
}

export function tile(label: string, value: string, hint: string): Markup {
  return markup`<div><dt>${label}</dt><dd><strong>${value}</strong><span>${hint}</span></dd></div>`;
}

/** The headline figures of a result, each a `tile`. */
export function tiles(items: Content): Markup {
  return markup`<dl class="tiles">${items}</dl>`;
}

export function paragraphs(lines: readonly (string | undefined)[]): Content {
  return lines.map((line) => line && markup`<p class="caption">${line}</p>`);
}

/** The conclusion, in plain words. */
export function finding(sentences: readonly string[]): Content {
  return (
    sentences.length > 0 &&
    markup`<div class="finding">${sentences.map((text) => markup`<p>${text}</p>`)}</div>`
  );
}

/** Why the figures beside it may be wrong. */
export function warnings(items: readonly Warning[] = []): Content {
  const list = items.map(({ code, message }) => markup`<li><strong>${code}</strong> ${message}</li>`);
  return list.length > 0 && markup`<aside class="warnings" aria-label="Warnings"><ul>${list}</ul></aside>`;
}

export function notes(items: readonly string[]): Content {
  const list = [...new Set(items)].map((note) => markup`<li>${note}</li>`);
  return list.length > 0 && markup`<aside class="notes" aria-label="Notes"><ul>${list}</ul></aside>`;
}

/** The table scrolls inside its card, and can take the focus so that a keyboard can scroll it. */
export function tableHtml({ header, rows, left = [0] }: Table, label: string): Markup {
  const side = (j: number): Content => left.includes(j) && markup` class="left"`;
  const head = header.map((title, j) => markup`<th scope="col"${side(j)}>${title}</th>`);
  const body = rows
    .slice(0, MOST_ROWS)
    .map((row) => markup`<tr>${row.map((cell, j) => markup`<td${side(j)}>${cell}</td>`)}</tr>`);
  const cut =
    rows.length > MOST_ROWS && paragraphs([`The first ${MOST_ROWS} of ${count(rows.length)} rows.`]);
  return markup`<div class="scroll" tabindex="0" role="group" aria-label="${label}">
    <table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table>
  </div>${cut}`;
}

export function tableCard(part: TitledTable, heading?: Partial<Heading>, ...after: Content[]): Markup {
  return card({ title: part.title, ...heading }, tableHtml(part, part.title), after);
}
