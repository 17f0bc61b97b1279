/** The functions, classes and constants that the package exports, as the compiler sees them. */
import { relative, resolve } from 'node:path';
import ts from 'typescript';

export interface Export {
  name: string;
  /** As `fit(spec, series, options?): Promise<FittedModel>`; for a class or a constant, its name. */
  signature: string;
  /** The doc comment without its tags. */
  comment: string;
  /** The file that declares it, from the root of the repository. */
  source: string;
}

function pathOf(node: ts.Node): string {
  return relative('.', node.getSourceFile().fileName).replaceAll('\\', '/');
}

/** `series` for `Series`, `realized` for `Pick<Realized, …>`, and `options` for any type of options. */
function nameFor(type = ''): string {
  const name = /[A-Z]\w+\b(?!<)/.exec(type)?.[0];
  return !name || name.endsWith('Options') ? 'options' : name[0].toLowerCase() + name.slice(1);
}

/** A parameter that is destructured, or is called `given` until it is checked, is named after its type. */
function parameterOf({ name, type, questionToken, initializer }: ts.ParameterDeclaration): string {
  const shown = ts.isIdentifier(name) && name.text !== 'given' ? name.text : nameFor(type?.getText());
  return questionToken || initializer ? `${shown}?` : shown;
}

/** Of several overloads, the usual call: the first that needs the fewest arguments. */
function usualCall(type: ts.Type): ts.Signature | undefined {
  const required = (call: ts.Signature): number =>
    call.getDeclaration().parameters.filter((parameter) => !parameterOf(parameter).endsWith('?')).length;
  return type.getCallSignatures().toSorted((a, b) => required(a) - required(b))[0];
}

function describe(checker: ts.TypeChecker, alias: ts.Symbol): Export[] {
  const { name } = alias;
  const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
  if (!symbol.valueDeclaration) return [];
  // The call leads to the function itself, where an entry exports only a wrapper that loads it.
  const call = usualCall(checker.getTypeOfSymbol(symbol));
  const comment = ts.displayPartsToString((call ?? symbol).getDocumentationComment(checker));
  if (!call) return [{ name, signature: name, comment, source: pathOf(symbol.valueDeclaration) }];
  const declaration = call.getDeclaration();
  const result = declaration.type?.getText() ?? checker.typeToString(call.getReturnType());
  const signature = `${name}(${declaration.parameters.map(parameterOf).join(', ')}): ${result}`;
  return [{ name, signature, comment, source: pathOf(declaration) }];
}

/** The exports of each entry file, in alphabetical order. */
export function exportsOf(entries: string[]): Export[][] {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, resolve('.'));
  const program = ts.createProgram(entries, options);
  const checker = program.getTypeChecker();
  return entries.map((entry) => {
    const file = program.getSourceFile(entry);
    const module = file && checker.getSymbolAtLocation(file);
    if (!module) throw new Error(`${entry} is not a module.`);
    return checker
      .getExportsOfModule(module)
      .flatMap((alias) => describe(checker, alias))
      .sort((a, b) => a.name.localeCompare(b.name, 'en'));
  });
}
