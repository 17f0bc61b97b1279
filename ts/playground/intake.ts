/** Takes files that are dropped, chosen or pasted. */
import { find } from './dom.js';

/** A file from a folder is named by its path, from which a .bi5 takes its hour. Hidden files are left out. */
function inFolder(file: File, path: string): File[] {
  return /(^|\/)\./.test(path) ? [] : [new File([file], path)];
}

async function filesUnder(entry: FileSystemEntry): Promise<File[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    );
    return inFolder(file, entry.fullPath.slice(1));
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: File[][] = [];
  // The browser hands a folder over in batches, and ends with an empty one.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (batch.length === 0) return found.flat();
    found.push(...(await Promise.all(batch.map(filesUnder))));
  }
}

async function droppedFiles({ items, files }: DataTransfer): Promise<File[]> {
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  return entries.some(({ isDirectory }) => isDirectory)
    ? (await Promise.all(entries.map(filesUnder))).flat()
    : [...files];
}

/** `open` is given the files, or the promise of them while a folder is being listed. */
export function listenForFiles(open: (files: File[] | Promise<File[]>) => void): void {
  const takeText = (text: string): void => open([new File([text], 'pasted.csv')]);

  for (const kind of ['file', 'folder']) {
    const picker = find<HTMLInputElement>(`#${kind}`);
    find(`#pick-${kind}`).addEventListener('click', () => picker.click());
    picker.addEventListener('change', () => {
      const files = [...(picker.files ?? [])];
      if (files.length > 0)
        open(kind === 'file' ? files : files.flatMap((file) => inFolder(file, file.webkitRelativePath)));
      // Otherwise the same file could not be chosen again after it was mended.
      picker.value = '';
    });
  }

  const highlight = (on: boolean): boolean => document.body.classList.toggle('dragging', on);
  // A tab's own field takes what is dropped on it.
  const isForField = ({ target }: Event): boolean =>
    target instanceof HTMLInputElement && target.type === 'file';
  document.addEventListener('dragover', (event) => {
    const hasFiles = event.dataTransfer?.types.includes('Files') ?? false;
    if (highlight(hasFiles && !isForField(event))) event.preventDefault();
  });
  document.addEventListener('dragleave', () => highlight(false));
  document.addEventListener('drop', (event) => {
    highlight(false);
    if (!event.dataTransfer?.files.length || isForField(event)) return;
    event.preventDefault();
    open(droppedFiles(event.dataTransfer));
  });

  const dialog = find<HTMLDialogElement>('#paste-dialog');
  find('#paste').addEventListener('click', () => {
    dialog.returnValue = '';
    dialog.showModal();
  });
  dialog.addEventListener('close', () => {
    if (dialog.returnValue === 'read') takeText(find<HTMLTextAreaElement>('#pasted').value);
  });
  document.addEventListener('paste', ({ target, clipboardData }) => {
    if (target instanceof HTMLTextAreaElement || target instanceof HTMLInputElement) return;
    // Cells from a spreadsheet come with a picture of themselves, so text goes first.
    const text = clipboardData?.getData('text/plain') ?? '';
    if (text.trim().includes('\n')) takeText(text);
    else if (clipboardData?.files.length) open([...clipboardData.files]);
  });
}
