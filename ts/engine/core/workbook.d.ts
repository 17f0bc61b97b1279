import type { WorkbookBindings } from '../bindings.js';

export default function bind(): WorkbookBindings;
