/** One tab: its form, its progress, and its result with the downloads and the code. */
import { type Progress, renderReport, type Reportable, type Series } from '../index.js';
import { type Content, markup } from '../report/html/markup.js';
import { notes } from '../report/html/parts.js';
import { reword, reworded } from '../report/reword.js';
import { alertOf, asField, download, fill, find, pause } from './dom.js';
import { valuesOf, watchFiles } from './fields.js';
import type { Outcome, Task } from './task.js';

/** What a panel works on. */
interface Subject<Input> {
  input: Input;
  /** The name of its file. */
  source: string;
  series?: Series;
}

function panelHtml({ id, action, fields }: Task<never>): Content {
  return markup`<section id="panel-${id}" role="tabpanel" aria-labelledby="tab-${id}" hidden>
    <form class="card fields controls">${fields}<button class="primary run">${action}</button></form>
    <div class="job" hidden>
      <progress aria-label="Progress"></progress><span class="stage"></span>
      <button type="button" class="cancel">Cancel</button>
    </div>
    <div class="toolbar"><p class="status caption" role="status"></p><div class="buttons"></div></div>
    <div class="code view" hidden></div>
    <div class="result view"></div>
  </section>`;
}

function codeHtml({ code }: Outcome): Content {
  const block = (title: string, name: string, text: string): Content =>
    markup`<section class="card"><h2>${title}</h2><pre class="${name}" tabindex="0">${text}</pre></section>`;
  return [
    block('The same in JavaScript', 'program', code.program),
    block('The same on the command line', 'command', code.command),
  ];
}

export class Panel<Input> {
  readonly root: HTMLElement;
  readonly form: HTMLFormElement;
  private subject: Subject<Input> | undefined;
  private job: AbortController | undefined;

  /** `onDerived` is given the price file that a result leads to. */
  constructor(
    readonly task: Task<Input>,
    private readonly onDerived?: (file: File) => void,
  ) {
    const holder = document.createElement('div');
    fill(holder, panelHtml(task));
    this.root = find('#panels').appendChild(find('section', holder));
    this.form = find('form', this.root);
    this.form.addEventListener('submit', (event) => {
      event.preventDefault();
      void this.run();
    });
    this.form.addEventListener('change', () => task.adjust?.(this.form));
    watchFiles(this.form);
    this.part('cancel').addEventListener('click', () => this.job?.abort());
    task.adjust?.(this.form);
    this.use(undefined);
  }

  private part<Found extends HTMLElement>(name: string): Found {
    return find<Found>(`.${name}`, this.root);
  }

  /** Stops any work and drops the result, which was of other data. */
  use(subject: Subject<Input> | undefined): void {
    this.subject = subject;
    this.part<HTMLButtonElement>('run').disabled = !subject;
    this.reset();
    const next = subject
      ? `Press ${this.task.action} to start.`
      : 'Drop, choose or paste a file, or take a simulated sample.';
    const about = markup`<div class="empty"><p>${this.task.about}</p><p class="caption">${next}</p></div>`;
    fill(this.part('result'), about);
  }

  private reset(): void {
    this.job?.abort();
    this.job = undefined;
    this.part('job').hidden = this.part('code').hidden = true;
    for (const name of ['status', 'toolbar .buttons', 'result']) this.part(name).replaceChildren();
  }

  async run(): Promise<void> {
    const { subject, form } = this;
    if (!subject) return;
    this.reset();
    const job = (this.job = new AbortController());
    const { signal } = job;
    const started = performance.now();
    const [bar, stage] = [this.part<HTMLProgressElement>('job progress'), this.part('stage')];
    const onProgress = ({ fraction, stage: name }: Progress): void => {
      if (signal.aborted) return;
      if (Number.isFinite(fraction)) bar.value = fraction;
      const done = fraction >= 0 && `${Math.floor(100 * fraction)}%`;
      stage.textContent = [done, name].filter(Boolean).join(' · ');
    };
    bar.removeAttribute('value');
    stage.textContent = 'Working';
    this.part('job').hidden = false;
    let status = '';
    try {
      const outcome = await this.task.run(subject.input, valuesOf(form), { signal, onProgress }, form);
      status = `Done in ${((performance.now() - started) / 1000).toFixed(2)} s`;
      await this.show(outcome, { ...subject, series: outcome.series ?? subject.series }, signal);
    } catch (error) {
      status = signal.aborted ? 'Cancelled' : '';
      if (!signal.aborted) fill(this.part('result'), alertOf(error));
    }
    if (this.job !== job) return;
    if (document.activeElement === this.part('cancel')) this.part('run').focus();
    this.part('job').hidden = true;
    this.part('status').textContent = status;
  }

  private async show(given: Outcome, subject: Subject<Input>, signal: AbortSignal): Promise<void> {
    const outcome = { ...given, result: reworded(given.result, asField) };
    const [{ viewOf }, { drawCharts }] = await Promise.all([
      import('../report/views/index.js'),
      import('../report/html/draw.js'),
      pause(),
    ]);
    // The card of the data already has the notes on a price file.
    const result = subject.series ? ({ ...outcome.result, input: undefined } as Reportable) : outcome.result;
    const { body } = await viewOf(result, subject.series ? [subject.series] : [], { signal });
    await pause();
    signal.throwIfAborted();
    this.part('job').hidden = true;
    fill(this.part('code'), codeHtml(outcome));
    fill(this.part('result'), [notes(outcome.notes?.map((note) => reword(note, asField)) ?? []), body]);
    this.addButtons(outcome, subject);
    await drawCharts(this.root);
  }

  private addButtons({ result, files, derived }: Outcome, { series, source }: Subject<Input>): void {
    const add = (label: string, act: (button: HTMLButtonElement) => unknown): HTMLButtonElement => {
      const button = Object.assign(document.createElement('button'), { textContent: label });
      button.addEventListener('click', async () => {
        try {
          await act(button);
        } catch (error) {
          fill(this.part('status'), alertOf(error));
        }
      });
      return this.part('toolbar .buttons').appendChild(button);
    };
    if (derived) add('Forecast this RV', () => this.onDerived?.(derived)).className = 'primary';
    const report = { name: `${this.task.id}.html`, content: () => renderReport(result, { series, source }) };
    for (const [label, { name, content }] of Object.entries({ ...files, Report: report })) {
      const button = add(label, async () => download(name, await content()));
      Object.assign(button, { className: 'download', ariaLabel: `Download ${label}` });
    }
    const code = this.part('code');
    add('Code', (button) => {
      code.hidden = !code.hidden;
      button.ariaExpanded = String(!code.hidden);
    }).ariaExpanded = 'false';
  }
}
