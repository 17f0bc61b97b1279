/** The few things that the playground does to the page. */
import { type Content, markup } from '../report/html/markup.js';
import { type Mention, reword } from '../report/reword.js';

/** Milliseconds that a download's URL is kept, for the browser to start on it. */
const URL_LIFE = 60_000;

export function find<Found extends HTMLElement = HTMLElement>(
  selector: string,
  root: ParentNode = document,
): Found {
  const found = root.querySelector<Found>(selector);
  if (!found) throw new Error(`The page has no ${selector}.`);
  return found;
}

/** The only way that HTML enters the page. Text is escaped on its way. */
export function fill(element: Element, content: Content): void {
  element.innerHTML = markup`${content}`.text;
}

/** An option by the label of its field, in the open tab or on the card of the data. */
export function asField({ option, value }: Mention): string {
  const field = `[name="${option}"]`;
  const control = document.querySelector(`[role=tabpanel]:not([hidden]) ${field}, #read-options ${field}`);
  const label = control?.ariaLabel ?? option;
  return `“${value ? `${label}: ${value === 'false' ? 'no' : value}` : label}”`;
}

export function alertOf(error: unknown): Content {
  const message = error instanceof Error ? error.message : String(error);
  return markup`<p class="error" role="alert">${reword(message, asField)}</p>`;
}

export function download(name: string, content: Blob | string): void {
  const href = URL.createObjectURL(new Blob([content]));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), URL_LIFE);
}

/** Lets the browser paint and take input. */
export function pause(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve));
}
