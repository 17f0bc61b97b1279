/** The build that reads workbooks. It has nothing in common with the core, and loads only with the first of them. */
import type { WorkbookBindings } from './bindings.js';
import bind from './core/workbook.js';
import { cannotLoad, instantiate, moduleOf } from './modules.js';

/** A fresh instance, whose memory is freed with it. */
export async function workbookReader(): Promise<WorkbookBindings> {
  return instantiate(bind(), await moduleOf('workbook')).catch(cannotLoad);
}
