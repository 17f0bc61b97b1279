import type { Bindings } from '../bindings.js';

export default function bind(): Bindings;
