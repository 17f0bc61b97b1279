/** What an editor shows for the public library, read with the compiler as an editor reads it. */
import ts from 'typescript';
import { describe, expect, test } from 'vitest';

const ENTRIES = ['ts/index.ts', 'ts/learn.ts', 'ts/portfolio.ts', 'ts/stats.ts'];
const SPECIMEN = 'test/fixtures/comments/specimen.ts';

const { options } = ts.parseJsonConfigFileContent(
  ts.readConfigFile('tsconfig.json', ts.sys.readFile).config,
  ts.sys,
  '.',
);
const program = ts.createProgram([...ENTRIES, SPECIMEN], { ...options, types: [] });
const checker = program.getTypeChecker();

/** Each export by name, followed back to where it is declared. */
function exportsOf(file: string): [string, ts.Symbol][] {
  const module = checker.getSymbolAtLocation(program.getSourceFile(file)!)!;
  return checker
    .getExportsOfModule(module)
    .map((symbol) => [
      symbol.name,
      symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
    ]);
}

const isDescribed = (item: ts.Symbol | ts.Signature) => item.getDocumentationComment(checker).length > 0;

function showsCall(item: ts.Symbol | ts.Signature, name: string) {
  const examples = item.getJsDocTags().filter((tag) => tag.name === 'example');
  return examples.some(({ text }) => new RegExp(`\\b${name}[(<]`).test(ts.displayPartsToString(text)));
}

/** The functions among a type's own members. */
function methodsOf(symbol: ts.Symbol) {
  const isOurs = ({ declarations = [] }: ts.Symbol) =>
    declarations.some((node) => !program.isSourceFileDefaultLibrary(node.getSourceFile()));
  return checker
    .getPropertiesOfType(checker.getDeclaredTypeOfSymbol(symbol))
    .filter(
      (member) =>
        isOurs(member) && checker.getTypeOfSymbol(member).getNonNullableType().getCallSignatures().length > 0,
    );
}

function faultsOf(file: string): string[] {
  return exportsOf(file).flatMap(([name, symbol]) => {
    const isFunction =
      symbol.flags & ts.SymbolFlags.Value && checker.getTypeOfSymbol(symbol).getCallSignatures();
    const calls = isFunction || [];
    // Each overload is shown with its own comment.
    const faults = (calls.length > 0 ? calls : [symbol]).every(isDescribed) ? [] : [`${name} has no comment`];
    if (!calls.every((call) => showsCall(call, name))) faults.push(`${name} has no example that calls it`);
    const methods = symbol.flags & ts.SymbolFlags.Type ? methodsOf(symbol) : [];
    return [
      ...faults,
      ...methods
        .filter((method) => !isDescribed(method))
        .map((method) => `${name}.${method.name} has no comment`),
    ];
  });
}

describe.each(ENTRIES)('%s', (entry) => {
  test('every export and method has a comment, and every function an example', () => {
    expect(exportsOf(entry).map(([name]) => name)).toContain('VolcastError');
    expect(faultsOf(entry)).toEqual([]);
  });
});

test('the check finds each kind of omission', () => {
  expect(faultsOf(SPECIMEN).sort()).toEqual([
    'BARE has no comment',
    'Bare has no comment',
    'Described.bare has no comment',
    'overloaded has no example that calls it',
    'unshown has no example that calls it',
  ]);
});
