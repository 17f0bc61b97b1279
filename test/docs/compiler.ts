/** Type-checks many examples in one run of the compiler, and strips their types. */
import { resolve } from 'node:path';
import ts from 'typescript';

const ENTRIES = {
  volcast: 'ts/index.ts',
  'volcast/learn': 'ts/learn.ts',
  'volcast/portfolio': 'ts/portfolio.ts',
  'volcast/stats': 'ts/stats.ts',
};

/** "Cannot find name", in its three forms, and the untyped parameter of a callback that follows from it. */
const UNDECLARED = [2304, 2552, 18004, 7006];

export interface Fault {
  message: string;
  /** A name that the program uses without declaring it. */
  undeclared: boolean;
}

/** The faults of each program, under the project's own strict settings. */
export function typeCheck(programs: string[]): Fault[][] {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, resolve('.'));
  const entries = Object.entries(ENTRIES).map(([name, path]) => [name, [resolve(path)]]);
  options.paths = { ...options.paths, ...Object.fromEntries(entries) };
  // Without the DOM's globals, a fragment's `open` or `origin` is seen to be undeclared.
  options.lib = options.lib?.filter((name) => !name.includes('dom'));

  const files = new Map(programs.map((code, i) => [resolve(`example-${i}.mts`), code]));
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => files.get(path) ?? ts.sys.readFile(path);
  const program = ts.createProgram([...files.keys()], options, host);
  return [...files.keys()].map((path) => {
    const file = program.getSourceFile(path);
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
      (found) => ({
        message: ts.flattenDiagnosticMessageText(found.messageText, '\n'),
        undeclared: UNDECLARED.includes(found.code),
      }),
    );
  });
}

export function toJavaScript(code: string): string {
  const compilerOptions = { module: ts.ModuleKind.ESNext, target: ts.ScriptTarget.ES2022 };
  return ts.transpileModule(code, { compilerOptions }).outputText;
}
