/** What a built package declares: its exports, and the fields and choices of what they take and give. */
import { resolve } from 'node:path';
import ts from 'typescript';
import { ENTRIES } from './library.js';
import { addName, type Names } from './names.js';

/** The options of every model and learner are listed under these types, and not again wherever one is taken. */
const SPECS = ['ModelSpec', 'LearnerSpec'];
/** Fields that say which member of a union an object is. */
const DISCRIMINANTS = ['model', 'step'];

interface Walk {
  program: ts.Program;
  checker: ts.TypeChecker;
  names: Names;
}

function membersOf(type: ts.Type): ts.Type[] {
  return type.isUnion() ? type.types : [type];
}

/** Not those of arrays, dates, blobs and the like. */
function ownFields({ program, checker }: Walk, type: ts.Type): ts.Symbol[] {
  if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return [];
  if (checker.isTupleType(type)) return [];
  const isBuiltIn = (node: ts.Declaration): boolean =>
    program.isSourceFileDefaultLibrary(node.getSourceFile());
  return type.getProperties().filter(({ declarations }) => !declarations?.some(isBuiltIn));
}

/** The value of a field that can be only one string. */
function literalOf({ checker }: Walk, type: ts.Type, name: string): string | undefined {
  const field = type.getProperty(name);
  const value = field && checker.getTypeOfSymbol(field);
  return value?.isStringLiteral() ? value.value : undefined;
}

/** Adds the fields of a type, and in quotes the strings that it may be. `outer` ends the descent of a recursive one. */
function addType(walk: Walk, path: string, type: ts.Type, outer: ts.Type[] = []): void {
  const { checker, names } = walk;
  for (const member of membersOf(checker.getBaseConstraintOfType(type) ?? type)) {
    if (outer.includes(member)) continue;
    if (literalOf(walk, member, 'model') && !SPECS.includes(path)) continue;
    if (member.isStringLiteral()) addName(names, path, `'${member.value}'`);
    const within = [...outer, member];
    const item = member.flags & ts.TypeFlags.Object && member.getNumberIndexType();
    if (item) addType(walk, `${path}[]`, item, within);
    const discriminant = DISCRIMINANTS.find((name) => literalOf(walk, member, name));
    const owner = discriminant ? `${path}(${literalOf(walk, member, discriminant)})` : path;
    for (const field of ownFields(walk, member)) {
      addName(names, owner, field.name);
      if (field.name !== discriminant)
        addType(walk, `${owner}.${field.name}`, checker.getTypeOfSymbol(field), within);
    }
  }
}

/** Arguments go by position, since their names are no part of a call. */
function addValue(walk: Walk, name: string, type: ts.Type): void {
  const { checker } = walk;
  const signatures = type.getCallSignatures();
  if (signatures.length === 0) addType(walk, name, type);
  for (const signature of signatures) {
    signature.parameters.forEach((parameter, i) => {
      addName(walk.names, `${name} arguments`, String(i + 1));
      addType(walk, `${name} argument ${i + 1}`, checker.getTypeOfSymbol(parameter));
    });
    const result = signature.getReturnType();
    addType(walk, `${name} result`, checker.getAwaitedType(result) ?? result);
  }
}

export function declaredNames(root: string): Names {
  const files = ENTRIES.map((entry) => resolve(root, `dist/types/${entry}.d.ts`));
  const program = ts.createProgram(files, {
    strict: true,
    target: ts.ScriptTarget.ES2022,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    types: [],
  });
  const checker = program.getTypeChecker();
  const walk: Walk = { program, checker, names: {} };
  const exported = files.flatMap((file, i) => {
    const source = program.getSourceFile(file);
    const module = source && checker.getSymbolAtLocation(source);
    if (!module) throw new Error(`${file} is missing. Run npm run build.`);
    return checker.getExportsOfModule(module).map((alias) => {
      const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
      addName(
        walk.names,
        `${ENTRIES[i]} ${symbol.flags & ts.SymbolFlags.Value ? 'values' : 'types'}`,
        alias.name,
      );
      return { name: alias.name, symbol };
    });
  });

  for (const { name, symbol } of exported) {
    if (symbol.flags & ts.SymbolFlags.Type) addType(walk, name, checker.getDeclaredTypeOfSymbol(symbol));
    else addValue(walk, name, checker.getTypeOfSymbol(symbol));
  }
  return walk.names;
}
