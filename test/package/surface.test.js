// What has been released must stay. After adding to the API, run the tests with UPDATE_SURFACE=1;
// that only ever adds lines to the snapshot.

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect } from 'chai';
import di from 'fluent-di';
import ts from 'typescript-5.9';
import { HELP } from '../../src/tools/cli/usage.ts';

const SNAPSHOT = 'test/package/surface.txt';
const ENTRIES = [
  'index',
  'lite',
  'config',
  'node',
  'inspect',
  'plugin',
  'eslint',
  'http',
  'testing',
  'react',
];

async function atRunTime() {
  const lines = Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).exports).map(
    (path) => `path ${path}`,
  );
  for (const entry of ENTRIES) {
    const exported = await import(entry === 'index' ? 'fluent-di' : `fluent-di/${entry}`);
    lines.push(...Object.keys(exported).map((name) => `value ${entry} ${name}`));
  }
  return [
    ...lines,
    ...Object.keys(di).map((name) => `value module ${name}`),
    ...HELP.match(/--\w+/g).map((flag) => `flag ${flag}`),
  ];
}

/** Each exported name, with its members, parameters and literal alternatives. */
function declared() {
  const files = [...ENTRIES.map((entry) => `${entry}.d.ts`), 'index.d.cts'];
  const options = {
    module: ts.ModuleKind.NodeNext,
    strict: true,
    types: [],
    lib: ['lib.es2022.d.ts'],
  };
  const program = ts.createProgram(
    files.map((file) => resolve('dist', file)),
    options,
  );
  const checker = program.getTypeChecker();
  const ours = (symbol) =>
    symbol.declarations?.some((node) => node.getSourceFile().fileName.includes('/dist/types/'));

  function describeType(label, type, depth) {
    const own = checker.getNonNullableType(type);
    const literals = own.isUnion()
      ? own.types.filter((each) => each.isStringLiteral()).map(({ value }) => `${label} '${value}'`)
      : [];
    const inner = (suffix, symbol) =>
      describeType(label + suffix, checker.getTypeOfSymbol(symbol), depth - 1);
    if (!depth) return [label];
    return [
      label,
      ...literals,
      ...own
        .getProperties()
        .filter(ours)
        .flatMap((member) => inner(`.${member.name}`, member)),
      ...own
        .getCallSignatures()
        .flatMap(({ parameters }) =>
          parameters.flatMap((each, index) => inner(`(${index})`, each)),
        ),
    ];
  }

  return files.flatMap((file) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(resolve('dist', file)));
    return checker.getExportsOfModule(module).flatMap((alias) => {
      const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
      const isType = symbol.flags & ts.SymbolFlags.Type;
      const type = isType
        ? checker.getDeclaredTypeOfSymbol(symbol)
        : checker.getTypeOfSymbol(symbol);
      const repeats =
        file.endsWith('.cts') ||
        ['default', 'DependencyResolver', 'DeclaredResolver'].includes(alias.name);
      return describeType(`type ${file} ${alias.name}`, type, repeats ? 0 : 2);
    });
  });
}

describe('the public API', () => {
  it('matches surface.txt, with nothing removed and nothing added', async () => {
    const current = new Set([...(await atRunTime()), ...declared()]);
    const recorded = new Set(
      existsSync(SNAPSHOT) ? readFileSync(SNAPSHOT, 'utf8').trim().split(/\r?\n/) : [],
    );
    if (process.env.UPDATE_SURFACE) {
      for (const line of current) recorded.add(line);
      writeFileSync(SNAPSHOT, `${[...recorded].sort().join('\n')}\n`);
    }
    expect(
      [...recorded].filter((line) => !current.has(line)),
      'removed',
    ).to.deep.equal([]);
    expect(
      [...current].filter((line) => !recorded.has(line)),
      'added',
    ).to.deep.equal([]);
  });
});
