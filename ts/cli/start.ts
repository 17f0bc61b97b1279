#!/usr/bin/env node
/** The `volcast` command's entry. It loads the program with V8's cache of its bytecode, where this Node accepts that. */
import { loadProgram } from './program.js';

loadProgram().run();
