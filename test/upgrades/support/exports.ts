import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const root = fileURLToPath(new URL('../../../', import.meta.url));

/** A line for each export of each entry point, and for each of its members, with its type. */
export function describeExports(): string[] {
  const { exports } = JSON.parse(readFileSync(`${root}package.json`, 'utf8'));
  const entries = Object.entries<any>(exports).flatMap(([path, { types }]) =>
    types
      ? {
          name: `rostra${path.slice(1)}`,
          file: root + types.replace('./dist', 'src').replace('.d.ts', '.ts'),
        }
      : [],
  );
  const { options } = ts.parseJsonConfigFileContent(
    ts.readConfigFile(`${root}tsconfig.json`, ts.sys.readFile).config,
    ts.sys,
    root,
  );
  const program = ts.createProgram(
    entries.map(({ file }) => file),
    options,
  );
  const checker = program.getTypeChecker();
  const exported = entries.flatMap(({ name: entry, file }) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)!)!).map((alias) => {
      const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
      const isValue =
        !!(symbol.flags & ts.SymbolFlags.Value) && !alias.declarations?.some(ts.isTypeOnlyExportDeclaration);
      return { entry, name: alias.name, symbol, isValue };
    }),
  );
  const known = new Set(exported.map(({ symbol }) => symbol));
  const declared = [...known]
    .filter(({ flags }) => flags & ts.SymbolFlags.TypeAlias)
    .map((symbol) => ({ name: symbol.name, type: checker.getDeclaredTypeOfSymbol(symbol) }));
  const unions = [...declared, { name: 'boolean', type: checker.getBooleanType() }].flatMap(
    ({ name, type }) => (type.isUnion() ? { name, parts: type.types } : []),
  );
  const isForeign = (symbol: ts.Symbol) =>
    !symbol.name.startsWith('__') &&
    symbol.declarations?.[0]?.getSourceFile().fileName.includes('/node_modules/');

  const membersOf = (type: ts.Type) =>
    checker.getPropertiesOfType(type).filter((member) => {
      const flags = member.valueDeclaration ? ts.getCombinedModifierFlags(member.valueDeclaration) : 0;
      const isInternal = member.getJsDocTags().some(({ name }) => name === 'internal');
      const isInherited = type.isClass() && isForeign(member);
      return (
        !/^(#|__@|__#|prototype$)/.test(member.name) &&
        !(flags & ts.ModifierFlags.NonPublicAccessibilityModifier) &&
        !isInternal &&
        !isInherited
      );
    });
  const isOptional = (member: ts.Symbol) => !!(member.flags & ts.SymbolFlags.Optional);
  const showMember = (member: ts.Symbol, path: ts.Type[]) =>
    `${member.name}${isOptional(member) ? '?' : ''}: ${show(checker.getTypeOfSymbol(member), path)}`;

  function showCall(signature: ts.Signature, path: ts.Type[]) {
    const parameters = signature.parameters.map((parameter) => {
      const node = parameter.valueDeclaration;
      const optional = node && ts.isParameter(node) && checker.isOptionalParameter(node);
      return `${optional ? '?' : ''}${show(checker.getTypeOfSymbol(parameter), path)}`;
    });
    return `(${parameters.join(', ')}) => ${show(signature.getReturnType(), path)}`;
  }

  /** TypeScript's own printer orders unions by chance, and shows names that users cannot import. */
  function show(type: ts.Type, path: ts.Type[]): string {
    const named = [type.aliasSymbol, type.symbol].find(
      (symbol) => symbol && (known.has(symbol) || isForeign(symbol)),
    );
    if (path.includes(type) || path.length > 5) return named?.name ?? '…';
    const inner = (each: ts.Type) => show(each, [...path, type]);
    const calls = type.getCallSignatures();
    const alias = declared.find((each) => each.type === type);
    if (alias && type.flags & ts.TypeFlags.StructuredType) return alias.name;
    if (named && !(named.flags & (ts.SymbolFlags.Function | ts.SymbolFlags.Method))) {
      const given =
        named === type.aliasSymbol ? type.aliasTypeArguments : (type as ts.TypeReference).typeArguments;
      return given?.length ? `${named.name}<${given.map(inner).join(', ')}>` : named.name;
    }
    if (type.isUnion()) {
      // An exported union keeps its name beside `undefined`, so that adding to it changes one line only.
      const whole = unions.filter(({ parts }) => parts.every((part) => type.types.includes(part)));
      const nameOf = (part: ts.Type) => whole.find(({ parts }) => parts.includes(part))?.name ?? inner(part);
      return [...new Set(type.types.map(nameOf))].sort().join(' | ');
    }
    if (calls.length > 0) return calls.map((call) => showCall(call, [...path, type])).join(' & ');
    if (type.isIntersection() && !type.types.every(({ flags }) => flags & ts.TypeFlags.Object))
      return type.types.map(inner).sort().join(' & ');
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) || checker.isTupleType(type))
      return checker.typeToString(
        type,
        undefined,
        ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope,
      );
    const indexes = checker
      .getIndexInfosOfType(type)
      .map((index) => `[${inner(index.keyType)}]: ${inner(index.type)}`);
    return `{ ${[...indexes, ...membersOf(type).map((member) => showMember(member, [...path, type]))].sort().join('; ')} }`;
  }

  return exported.flatMap(({ entry, name, symbol, isValue }) => {
    const own = [`${entry} :: ${isValue ? 'value' : 'type'} ${name}`];
    const add = (text: string) => own.push(`${name} :: ${text}`);
    if (isValue) {
      const type = checker.getTypeOfSymbol(symbol);
      if (symbol.flags & ts.SymbolFlags.Class) {
        for (const member of membersOf(type)) if (!isForeign(member)) add(`static ${showMember(member, [])}`);
        for (const call of type.getConstructSignatures())
          if (
            !call.declaration ||
            !(ts.getCombinedModifierFlags(call.declaration) & ts.ModifierFlags.Private)
          )
            add(`new ${showCall(call, [])}`);
      } else add(show(type.isLiteral() ? checker.getBaseTypeOfLiteralType(type) : type, []));
    }
    if (symbol.flags & ts.SymbolFlags.Type) {
      const type = checker.getDeclaredTypeOfSymbol(symbol);
      const isGiven = /(Input|Options|Filter)$/.test(name);
      if (type.isUnion()) for (const each of type.types) add(`| ${show(each, [])}`);
      else if (type.flags & ts.TypeFlags.StructuredType)
        for (const member of membersOf(type))
          add(showMember(member, []) + (isGiven && !isOptional(member) ? ' (required)' : ''));
    }
    return own;
  });
}
