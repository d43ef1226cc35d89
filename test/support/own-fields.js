// Finds the property names that no code outside this build ever sees, and that may thus be shortened.

import { readFileSync } from 'node:fs';
import ts from 'typescript-5.9';

const INTERNAL =
  /\/src\/(errors|runtime|planning|signature|registration|testing|lite|config\/markers|inspect\/(wiring|spans|cycles))\b/;
/** Users, or other copies of the library, read or write what these declare. */
const PUBLIC =
  /\/src\/(resolver\/types\/|lite\/types|protocol|planning\/calls|registration\/(sources|factory))/;

/** `untouched` matches the files whose names the build leaves as they are. */
export function ownFields(untouched) {
  const { fileNames, options } = ts.getParsedCommandLineOfConfigFile('tsconfig.json', {}, ts.sys);
  const program = ts.createProgram(fileNames, options);
  const checker = program.getTypeChecker();
  const own = new Set();
  const foreign = new Set(readFileSync('test/package/surface.txt', 'utf8').match(/(?<=\.)\w+/g));
  const fileOf = (node) => node.getSourceFile().fileName;
  const isInternal = (node) => INTERNAL.test(fileOf(node)) && !PUBLIC.test(fileOf(node));
  const typeAt = (node) => checker.getTypeAtLocation(node);

  function note(node, name, ...types) {
    const declarations = types
      .flatMap((type) => (type ? (type.types ?? [type]) : []))
      .flatMap((type) => type.getProperty(name)?.declarations ?? []);
    if (!untouched.test(fileOf(node)))
      (declarations.length && declarations.every(isInternal) ? own : foreign).add(name);
    else if (declarations.some(isInternal)) foreign.add(name);
  }

  /** A text may be used as a key, unless it is only compared, or stored in a field. */
  const isData = ({ parent }) =>
    [
      ts.isLiteralTypeNode,
      ts.isCaseClause,
      ts.isPropertyAssignment,
      ts.isPropertyDeclaration,
      ts.isConditionalExpression,
    ].some((is) => is(parent)) || ts.isBinaryExpression(parent);

  const isChoice = (node) =>
    ['Phase', 'Lifetime'].includes(checker.getContextualType(node)?.aliasSymbol?.name);

  function visit(node) {
    const { parent } = node;
    const name = (node.propertyName ?? node.name)?.text;
    if (ts.isPropertyAccessExpression(node)) {
      // The members of `import * as` are no properties.
      if (!(typeAt(node.expression).symbol?.flags & ts.SymbolFlags.Module))
        note(node, name, typeAt(node.expression));
    } else if (name && ts.isObjectBindingPattern(parent)) note(node, name, typeAt(parent));
    else if (name && ts.isObjectLiteralExpression(parent)) {
      const context = checker.getContextualType(parent);
      const fits = (context?.types ?? [context]).some((type) => type?.getProperty(name));
      note(node, name, fits ? context : typeAt(parent));
    } else if (name && ts.isInterfaceDeclaration(parent) && PUBLIC.test(fileOf(node)))
      foreign.add(name);
    else if (untouched.test(fileOf(node)));
    else if (parent.operatorToken?.kind === ts.SyntaxKind.InKeyword && ts.isStringLiteral(node))
      note(node, node.text, typeAt(parent.right));
    else if (ts.isStringLiteral(node) && !isData(node) && !isChoice(node)) foreign.add(node.text);
    // Generated code spells its properties out.
    else if (ts.isTemplateLiteralToken(node))
      for (const word of node.text.match(/(?<=\.)\w+/g) ?? []) foreign.add(word);
    ts.forEachChild(node, visit);
  }
  for (const file of fileNames) ts.forEachChild(program.getSourceFile(file), visit);
  return [...own].filter((name) => !foreign.has(name)).sort();
}
