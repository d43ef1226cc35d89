import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import ts from 'typescript-5.9';
import { COMPILERS, compile } from '../support/compilers.js';
import { projectWith } from '../support/files.js';

const { compilerOptions } = JSON.parse(readFileSync('test/types/tsconfig.json', 'utf8'));
const PRELUDE = `import { createResolver, lazy, optional, type Resolver, tagged, token, value } from 'fluent-di';
import { type UnitOfWork, unitOfWork } from 'fluent-di/http';
class Engine { hp = 0; }
class Car { constructor(public engine: Engine, public year: number) {} }
export const app = createResolver().register('engine').as(Engine).register('title').instance('x');
export const car = app.register('car').as(Car).withConstructor();`;

/** The error must start where the `§` is, and its message must hold the text. */
const MISTAKES = [
  ["car.param().ref(§'engin')", `'"engin"' is not assignable to parameter of type '"`],
  ["car.param().ref(§'title')", 'WrongType<{ needed: Engine; given: string; }>'],
  ["car.param(1).val(§'1976')", "'string' is not assignable to parameter of type 'number'"],
  [
    "car.withProperties().prop(§'yaer')",
    `'"yaer"' is not assignable to parameter of type 'keyof Car'`,
  ],
  ["car.§ref('engine')", "Property 'ref' does not exist"],
  [
    "§car.param().ref('engine').param().val(1).param()",
    'One param() too many: there is no parameter at index 2',
  ],
  ["app.register('car').as(Car, §['engine'])", 'MissingArguments<[year: number]>'],
  ['app.register(Car, §[])', 'MissingArguments<[engine: Engine, year: number]>'],
  [
    "app.register('f').asFunction((a: Engine, b: string) => b, §[Engine])",
    'MissingArguments<[b: string]>',
  ],
  ["app.register(Car, [Engine, §'title'])", 'WrongType<{ needed: number; given: string; }>'],
  ['app.register(Car, [§Car, value(1)])', 'WrongType<{ needed: Engine; given: Car; }>'],
  [
    "app.register(Car, [Engine, §token<string>('t')])",
    'WrongType<{ needed: number; given: string; }>',
  ],
  ["app.register(Car, [Engine, §value('1976')])", 'WrongType<{ needed: number; given: "1976"; }>'],
  ['app.register(Car, [§optional(Engine), value(1)])', 'given: Engine | undefined;'],
  ['app.register(Car, [§lazy(Engine), value(1)])', 'given: () => Engine;'],
  ['app.register(Car, [§tagged(Engine), value(1)])', 'given: Engine[];'],
  ["app.register('f').asFunction((a: Engine) => a, [§'title'])", 'needed: Engine; given: string;'],
  [
    'app.register(Engine).asFunction(§() => 1, [])',
    'WrongType<{ needed: Engine; given: number; }>',
  ],
  [
    "app.register('f').asFunction((run: UnitOfWork<[Car]>) => run, [§unitOfWork(Engine)])",
    'WrongType<{ needed: UnitOfWork<[Car]>; given: UnitOfWork<[Engine]>; }>',
  ],
  ['app.register(Car, [Engine, value(1), §Engine])', 'One item too many'],
  ['app.register(Car, [Engine, §1976])', 'Wrap anything else in value()'],
  ["app.register(Car, §['engine'] as string[])", 'add `as const`'],
  [
    "app.register(Car, [§'later', value(1)])",
    'use a declared map, createResolver<Services>(), or a token',
  ],
  ["car.param().ref(§'later')", 'use a declared map, createResolver<Services>(), or a token'],
  [
    "{ const a = createResolver(); a.register('x').instance(1); a.resolve(§'x') }",
    'use a declared map',
  ],
  [
    "createResolver({ exhaustive: true }).register(Engine).register('car').as(Car).§resolve(Engine)",
    "type 'Unfinished<",
  ],
  ['app.register(Car, §[value(1976)])', 'MissingArguments<[engine: Engine]>'],
  [
    "app.register('f').asFunction((a: Engine, mailer: string, c: Car) => c, §[Engine, Car])",
    'MissingArguments<[mailer: string]>',
  ],
  ['app.register(Car, §[Engine])', 'npx fluent-di wire'],
  ["app.register('f').asFunction((host: string) => host, [§'localhost'])", 'value()'],
  ["createResolver<{ a: 1 }>().register(Car, [§'localhost', value(1)])", 'value() or tagged()'],
  ["app.register('f').asFunction((all: Car[]) => all, [§token<Car>('t')])", 'use tagged()'],
  ["(app as Resolver).register(token<number>('port')).instance(§'eighty')", "type 'number'"],
  [
    "(app as Resolver).register(Car, [Engine, §token<string>('t')])",
    'needed: number; given: string',
  ],
  ["(app as Resolver).resolve(token<number>('port')).§length", "on type 'number'"],
  ["(app as Resolver).register(Car, [§lazy(token<Car>('t')), value(1)])", 'given: () => Car'],
  ["app.resolve(§'car')", `'"car"' is not assignable to parameter of type '"`],
];

const projectOf = (source, more) =>
  projectWith({
    'tsconfig.json': JSON.stringify({ compilerOptions: { ...compilerOptions, ...more } }),
    'main.ts': source,
  });

for (const [title, compiler] of Object.entries(COMPILERS)) {
  describe(`the built declarations under ${title}`, () => {
    it('accept and reject the code in test/types/cases as expected', () => {
      expect(compile(compiler, 'test/types')).to.equal('');
    });

    it('accept and reject the shared cases in the same way for the lite resolver', () => {
      const [subset, fixtures] = ['subset', 'fixtures'].map((name) =>
        readFileSync(`test/types/cases/${name}.ts`, 'utf8'),
      );
      const project = projectWith({
        'tsconfig.json': JSON.stringify({ compilerOptions }),
        'subset.ts': subset.replace("from 'fluent-di';", "from 'fluent-di/lite';"),
        'fixtures.ts': fixtures,
      });
      expect(compile(compiler, project)).to.equal('');
    });

    it('work with `using` where the lib has it', () => {
      expect(compile(compiler, 'test/types/disposable')).to.equal('');
    });

    it("type the adapters' request as the web Request where the lib has it", () => {
      expect(compile(compiler, 'test/types/web')).to.equal('');
    });

    it('report each mistake at the offending argument or step, and name the cause', () => {
      const source = [PRELUDE, ...MISTAKES.map(([code]) => `${code.replace('§', '')};`)].join('\n');
      const errors = compile(compiler, projectOf(source))
        .split(/^\S*main\.ts/m)
        .slice(1);
      expect(errors).to.have.length(MISTAKES.length);
      MISTAKES.forEach(([code, text], index) => {
        expect(errors[index])
          .to.include(`(${index + PRELUDE.split('\n').length + 1},${code.indexOf('§') + 1})`)
          .and.include(text);
      });
    });

    it('let a project export a resolver with declarations of its own', () => {
      const source = `${PRELUDE}\nexport const declared = createResolver<{ a: 1 }>();`;
      const packed = projectOf(source, {
        noEmit: false,
        declaration: true,
        preserveSymlinks: true,
      });
      expect(compile(compiler, packed)).to.equal('');
    });
  });
}

describe('hovering over a resolver', () => {
  it('shows a flat map of services', () => {
    const file = join(projectOf(PRELUDE), 'main.ts');
    const program = ts.createProgram(
      [file],
      ts.convertCompilerOptionsFromJson(compilerOptions).options,
    );
    const checker = program.getTypeChecker();
    const exported = checker.getExportsOfModule(
      checker.getSymbolAtLocation(program.getSourceFile(file)),
    );
    const shown = checker.typeToString(
      checker.getTypeOfSymbol(exported.find(({ name }) => name === 'car')),
    );
    const [, map] = /^\w+<\{ (.*?); \}, /.exec(shown);
    expect(map.split('; ')).to.have.members(['engine: Engine', 'title: string', 'car: Car']);
  });
});
