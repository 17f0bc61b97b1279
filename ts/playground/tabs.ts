/** The row of tabs. Arrow keys, Home and End move along it. */
import { markup } from '../report/html/markup.js';
import { fill, find } from './dom.js';

/** Builds the tabs, and gives the function that selects one. */
export function makeTabs(tasks: { id: string; label: string }[]): (id: string) => void {
  const select = (chosen: string): void => {
    for (const { id } of tasks) {
      find(`#tab-${id}`).ariaSelected = String(id === chosen);
      find(`#tab-${id}`).tabIndex = id === chosen ? 0 : -1;
      find(`#panel-${id}`).hidden = id !== chosen;
    }
  };
  const buttons = tasks.map(
    ({ id, label }) =>
      markup`<button id="tab-${id}" role="tab" aria-controls="panel-${id}">${label}</button>`,
  );
  fill(find('#tabs'), buttons);
  for (const [i, { id }] of tasks.entries()) {
    const tab = find(`#tab-${id}`);
    tab.addEventListener('click', () => select(id));
    tab.addEventListener('keydown', (event) => {
      const wanted = { ArrowLeft: i - 1, ArrowRight: (i + 1) % tasks.length, Home: 0, End: -1 }[event.key];
      const next = wanted === undefined ? undefined : tasks.at(wanted);
      if (!next) return;
      event.preventDefault();
      select(next.id);
      find(`#tab-${next.id}`).focus();
    });
  }
  select(tasks[0].id);
  return select;
}
