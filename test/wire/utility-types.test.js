// Parameters whose types are made from other types, such as `Pick<Db, 'query'>`.

import { join } from 'node:path';
import { expect } from 'chai';
import ts from 'typescript-5.9';
import { HEAD, STRICT_OPTIONS, wired } from './project.js';

const WORLD = `${HEAD}class Db { query() {} close() {} }
class Cache { size?: number; get() {} }
class Repo<T> { rows: T[] = [] }
interface Clock { now(): number }
interface Plugin { run(): void }
interface Lonely { lonely: number }
interface Store<T> { item: T }
type Reader = Pick<Db, 'query'>;
type Without<T, K extends keyof T> = Omit<T, K>;
type MaybeDb = Db | undefined;
type Pools = Map<string, Db>;
const CLOCK = token<Clock>('clock');
const PLUGIN = token<Plugin>('plugin');
const connect = () => ({ open: true });
app.register(Db).register(Cache).register(Repo).register(CLOCK).instance({ now: () => 1 });
app.register('one').instance({ run() {} }).tag(PLUGIN);
`;

function outcome(parameters, more = '', files = {}) {
  const source = `${WORLD}${more}\nclass It { constructor(${parameters}) {} }\napp.register(It);\n`;
  const { text, questions } = wired({ 'app.ts': source, ...files });
  return { list: /register\(It, (.*)\);/.exec(text)?.[1], questions };
}

const ITEMS = {
  "Pick<Db, 'query'>": 'Db',
  "Omit<Db, 'close'>": 'Db',
  'Partial<Clock>': 'CLOCK',
  'Required<Db>': 'Db',
  'NonNullable<MaybeDb>': 'Db',
  'NonNullable<Db | undefined>': 'Db',
  'InstanceType<typeof Db>': 'Db',
  'InstanceType<typeof Repo>': 'Repo',
  Reader: 'Db',
  "Without<Db, 'close'>": 'Db',
  'Readonly<Partial<Reader>>': 'Db',
  'Reader | undefined': 'optional(Db)',
  '() => Reader': 'lazy(Db)',
  "Pick<Plugin, 'run'>[]": 'tagged(PLUGIN)',
  "Pick<AbortSignal, 'aborted'>": "'$signal'",
};

describe('the item that wire writes for a utility type', () => {
  for (const [type, item] of Object.entries(ITEMS)) {
    it(`is ${item} for ${type}`, () =>
      expect(outcome(`it: ${type}`)).to.deep.equal({ list: `[${item}]`, questions: [] }));
  }

  it('compiles for every utility type @slow', () => {
    const parameters = Object.keys(ITEMS).map((type, at) => `p${at}: ${type}`);
    const source = `${WORLD}class It { constructor(${parameters}) {} }\napp.register(It);\n`;
    const { folder } = wired({ 'app.ts': source });
    const { options } = ts.convertCompilerOptionsFromJson(STRICT_OPTIONS, folder);
    const program = ts.createProgram([join(folder, 'app.ts')], {
      ...options,
      noUnusedLocals: false,
    });
    const errors = program.getSemanticDiagnostics(program.getSourceFile(join(folder, 'app.ts')));
    expect(errors.map(({ messageText }) => messageText)).to.deep.equal([]);
  });

  it('is a token of exactly that type, in preference to the class', () => {
    const more = "const READER = token<Reader>('reader'); app.register(READER).instance(new Db());";
    expect(outcome("db: Pick<Db, 'query'>", more).list).to.equal('[READER]');
  });

  it('is found for a class that is imported only as a type', () => {
    const more = "import type { Far } from './far.js';";
    const files = { 'far.ts': 'export class Far {}' };
    expect(outcome('far: InstanceType<typeof Far>', more, files).list).to.equal('[Far]');
  });

  it('is not inferred from a user-defined type that is named Pick', () => {
    const { list } = outcome('db: Pick<Db>', 'interface Pick<T> { picked: T }');
    expect(list).to.equal(undefined);
  });

  it('is not a token for the ReturnType of another function with the same name', () => {
    const files = {
      'other.ts': `import { token } from 'fluent-di';
        const connect = () => 1;
        export const OTHER = token<ReturnType<typeof connect>>('other');`,
    };
    const more = "import { OTHER } from './other.js'; app.register(OTHER).instance(1);";
    expect(outcome('it: ReturnType<typeof connect>', more, files).list).to.equal(undefined);
  });

  it('stays with its parameter when the list is repaired', () => {
    const source = `${WORLD}class Replica extends Db {} app.register(Replica);
      class It { constructor(clock: Partial<Clock>, db: Reader) {} } app.register(It, [Replica]);`;
    expect(wired({ 'app.ts': source }).text).to.include('register(It, [CLOCK, Replica])');
  });
});

describe('the advice from wire for a type that no service fits', () => {
  for (const type of [
    'Record<string, Db>',
    'Map<string, Db>',
    'Pools',
    "Db['query']",
    'ReturnType<typeof connect>',
    // `size` is optional in Cache, so a Cache does not fit this type.
    'Required<Cache>',
  ]) {
    it(`is to register a token<${type}>`, () =>
      expect(outcome(`it: ${type}`).questions.join()).to.include(
        `Register a token<${type}>, or write`,
      ));

    it(`leads to a complete list when it is followed for ${type}`, () => {
      const more = `const IT = token<${type}>('it'); app.register(IT).instance(JSON.parse(''));`;
      expect(outcome(`it: ${type}`, more)).to.deep.equal({ list: '[IT]', questions: [] });
    });
  }

  for (const [type, advice] of Object.entries({
    "Pick<Lonely, 'lonely'>": 'Register a token<Lonely> or a class that implements Lonely,',
    'Store<Db>': 'Register a token<Store<Db>> or a class that implements Store<Db>,',
    '() => Map<string, Db>': 'Register a token<Map<string, Db>>,',
    'Partial<Lonely>[]': 'Tag its services with a token<Partial<Lonely>>,',
    'Promise<Db>': 'An async service is awaited before it is passed. Make the type Db,',
    'Partial<Gone>': 'The module of Gone cannot be found.',
    Loop: 'nothing fits',
  })) {
    it(`for ${type} says: ${advice}`, () => {
      const { questions } = outcome(
        `it: ${type}`,
        "import type { Gone } from './gone.js'; type Loop = Partial<Loop>;",
      );
      expect(questions.join()).to.include(advice);
    });
  }
});
