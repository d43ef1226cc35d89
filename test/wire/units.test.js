import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { wire } from '../../src/tools/wire/index.ts';
import { COMPILERS, compile } from '../support/compilers.js';
import { projectWith } from '../support/files.js';
import { passes, TOOLS } from '../support/tools.js';
import { HEAD, STRICT_OPTIONS, wired } from './project.js';

// `createResolver<any>()` accepts any string in a list.
const WORLD = `import { type UnitOfWork, unitOfWork } from 'fluent-di/http';
import type { Resolver } from 'fluent-di';
${HEAD.replace('createResolver()', 'createResolver<any>()')}class Db { db = 1 }
class Orders { orders = 1 }
class FakeOrders extends Orders {}
class Mail { mail = 1 }
abstract class Pool { pool = 1 }
class MemoryPool extends Pool {}
interface Clock { clock: number }
interface Plugin { plugin: number }
interface Lonely { lonely: number }
interface Tx { tx: number }
type Port = number;
type Use = (tx: Tx) => Promise<void>;
const CLOCK = token<Clock>('clock');
const PORT = token<Port>('port');
const PLUGIN = token<Plugin>('plugin');
const TX = token<Tx>('tx');
app.register(Db).register(Orders).register(FakeOrders).register(Mail).register(MemoryPool);
app.register(CLOCK).instance({}).register(PORT).instance(1).register('url').instance('a');
app.register('one').instance({}).tag(PLUGIN);
`;

/** Wires `code` below `WORLD`. Returns the changed code and the questions. */
function inWorld(code, options) {
  const { text, questions } = wired({ 'app.ts': `${WORLD}// Code\n${code}` }, options);
  return { code: text.split('// Code\n')[1], questions };
}

/** Wires a class with these parameters. Gives its list, and the questions. */
function listFor(parameters, list, more = '') {
  const { code, questions } = inWorld(
    `${more}\nclass It { constructor(${parameters}) {} }\napp.register(It${list ? `, ${list}` : ''});`,
  );
  return { list: /register\(It(?:, (.*))?\);/s.exec(code)[1], questions };
}

function expectList(result, list) {
  expect(result.questions).to.deep.equal([]);
  expect(result.list).to.equal(list);
}

function expectCode(result, code) {
  expect(result.questions).to.deep.equal([]);
  expect(result.code).to.equal(code);
}

function expectQuestion({ questions }, text) {
  expect(questions).to.have.lengthOf(1);
  expect(questions[0]).to.include(text);
}

describe('wire writes unitOfWork from a parameter type', () => {
  for (const [type, item, more] of [
    ['UnitOfWork<[Orders, Mail]>', 'unitOfWork(Orders, Mail)'],
    ['UnitOfWork<[]>', 'unitOfWork()'],
    ['UnitOfWork<[Pool, Clock, Port]>', 'unitOfWork(MemoryPool, CLOCK, PORT)'],
    ['UnitOfWork<[Resolver, AbortSignal]>', "unitOfWork('$resolver', '$signal')"],
    ['UnitOfWork<[orders: Orders, url: string]>', "unitOfWork(Orders, 'url')"],
    ['UnitOfWork<readonly [Orders]>', 'unitOfWork(Orders)'],
    ['UnitOfWork<Readonly<[Orders]>>', 'unitOfWork(Orders)'],
    ['UnitOfWork<[Orders | undefined]>', 'unitOfWork(Orders)'],
    ['UnitOfWork<[Orders]> | undefined', 'unitOfWork(Orders)'],
    ['UnitOfWork<[It]>', 'unitOfWork(It)'],
    ["import('fluent-di/node').UnitOfWork<[Mail]>", 'unitOfWork(Mail)'],
    ['UnitOfWork<Both>', 'unitOfWork(Orders, Mail)', 'type Both = [Orders, Mail];'],
    ['UnitOfWork<[...Both, Db]>', 'unitOfWork(Orders, Mail, Db)', 'type Both = [Orders, Mail];'],
    ['UnitOfWork<[a: Db, ...b: One]>', 'unitOfWork(Db, Mail)', 'type One = [Mail];'],
    ['With<Mail>', 'unitOfWork(Db, Mail)', 'type With<T> = UnitOfWork<[Db, T]>;'],
    ['Run<[Mail]>', 'unitOfWork(Mail)', 'type Run<T extends unknown[]> = UnitOfWork<T>;'],
    [
      'UnitOfWork<[() => Db]>',
      'unitOfWork(LATER)',
      "const LATER = token<() => Db>('later'); app.register(LATER).instance(() => new Db());",
    ],
    [
      'UnitOfWork<[Mail]>',
      'RUN',
      "const RUN = token<UnitOfWork<[Mail]>>('run'); app.register(RUN).instance(() => {});",
    ],
  ]) {
    it(`${type} gets ${item}`, () => expectList(listFor(`run: ${type}`, '', more), `[${item}]`));
  }

  it('gives an optional parameter a unit, without optional()', () =>
    expectList(listFor('db: Db, run?: UnitOfWork<[Mail]>'), '[Db, unitOfWork(Mail)]'));

  it("takes a subclass's type argument for the unit of its base class", () => {
    const { code } = inWorld(`class Base<T> { constructor(run: UnitOfWork<[T]>) {} }
      class It extends Base<Mail> {} app.register(It);`);
    expect(code).to.include('register(It, [unitOfWork(Mail)])');
  });

  it('prefers @inject to the UnitOfWork type', () =>
    expectList(listFor("@inject('url') run: UnitOfWork<[Mail]>"), "['url']"));

  it('ignores a registered string with the name of the parameter if its service is not a function', () =>
    expectList(listFor('url: UnitOfWork<[Mail]>'), '[unitOfWork(Mail)]'));

  it("treats another package's UnitOfWork as an ordinary class", () => {
    const { text } = wired({
      'orm.ts': 'export class UnitOfWork<T> {}',
      'app.ts': `import { UnitOfWork } from './orm.js';\n${HEAD}class Db {}
        class It { constructor(run: UnitOfWork<[Db]>) {} }
        app.register(Db).register(UnitOfWork).register(It);`,
    });
    expect(text).to.include('register(It, [UnitOfWork])');
  });

  for (const [title, head, type] of [
    ['a renamed import', "import type { UnitOfWork as U } from 'fluent-di/node';", 'U<[Db]>'],
    ['a namespace', "import type * as http from 'fluent-di/http';", 'http.UnitOfWork<[Db]>'],
    ['a re-export', "import type { Unit } from './types.js';", 'Unit<[Db]>'],
    ['export *', "import type { UnitOfWork } from './types.js';", 'UnitOfWork<[Db]>'],
    ['an alias in another file', "import type { Run } from './types.js';", 'Run'],
  ]) {
    it(`follows UnitOfWork through ${title}`, () => {
      const { text } = wired({
        'db.ts': 'export class Db {}',
        'types.ts': `import type { UnitOfWork as Own } from 'fluent-di/http';
          import type { Db as Store } from './db.js';
          export type { UnitOfWork as Unit } from 'fluent-di/http';
          export * from 'fluent-di/node';
          export type Run = Own<[Store]>;`,
        'it.ts': `${head} import type { Db } from './db.js'; export class It { constructor(run: ${type}) {} }`,
        'app.ts': `import { Db } from './db.js';\nimport { It } from './it.js';\n${HEAD}app.register(Db).register(It);`,
      });
      expect(text).to.include('register(It, [unitOfWork(Db)])');
    });
  }
});

describe('wire asks about a unit of work', () => {
  const UNLISTED = 'Its type does not list the services one by one.';
  for (const [parameter, text, more] of [
    [
      'run: UnitOfWork<[Orders, Lonely]>',
      'It: nothing fits the service `Lonely` in `run: UnitOfWork<[Orders, Lonely]>`. Register a token<Lonely>',
    ],
    [
      'run: UnitOfWork<[Pool]>',
      'could take MemoryPool, DiskPool. Write the one that you mean in unitOfWork(…).',
      'class DiskPool extends Pool {} app.register(DiskPool);',
    ],
    ['run: UnitOfWork<[number]>', 'Label it with a registered string'],
    ['run: UnitOfWork<[size: number]>', "Register 'size', or write unitOfWork(…)"],
    ['run: UnitOfWork<[Plugin[]]>', 'takes no tagged() or lazy()'],
    ['run: UnitOfWork<[() => Db]>', 'takes no tagged() or lazy()'],
    ['run: UnitOfWork<[Gone]>', 'module of Gone cannot be', "import { Gone } from './gone.js';"],
    ['run: Loop', 'Register a token of that very type', 'type Loop = UnitOfWork<[Loop]>;'],
    ['run: UnitOfWork<Loop>', UNLISTED, 'type Loop = [Db, ...Loop];'],
    ['run: UnitOfWork<Orders[]>', UNLISTED],
    ['run: UnitOfWork<any>', UNLISTED],
    ['run: UnitOfWork<[Orders, Mail?]>', UNLISTED],
    ['run: UnitOfWork<[orders: Orders, mail?: Mail]>', UNLISTED],
    ['run: UnitOfWork<[Orders, ...Mail[]]>', UNLISTED],
    ['db: Db, run?: UnitOfWork<any>', UNLISTED],
    ["@named('x') run: UnitOfWork<[Mail]>", 'which is not read'],
    [
      'run: UnitOfWork<[Mail]>',
      "could take 'run', unitOfWork(…).",
      "app.register('run').instance(JSON.parse(''));",
    ],
  ]) {
    it(`writes no list for (${parameter}), and says: ${text}`, () => {
      const result = listFor(parameter, '', more);
      expectQuestion(result, text);
      expect(result.list).to.equal(undefined);
    });
  }

  it('asks about a string that the compiler would not know in the unit', () => {
    const result = wired({
      'app.ts': `import type { UnitOfWork } from 'fluent-di/http';\n${HEAD}
        class It { constructor(run: UnitOfWork<[url: string]>) {} }
        app.register('url').instance('a');
        app.register(It);`,
    });
    expectQuestion(result, "the compiler would not know 'url' here");
  });

  it('writes a name that is declared in createResolver<Services>()', () => {
    const { text } = wired({
      'app.ts': `import type { UnitOfWork } from 'fluent-di/http';
        ${HEAD.replace('createResolver()', 'createResolver<{ url: string }>()')}
        class It { constructor(run: UnitOfWork<[url: string]>) {} }
        app.register('url').instance('a');
        app.register(It);`,
    });
    expect(text).to.include("register(It, [unitOfWork('url')])");
  });
});

describe('wire repairs unitOfWork', () => {
  const BOTH = 'run: UnitOfWork<[Orders, Mail]>';
  const ONE = 'run: UnitOfWork<[Orders]>';
  for (const [parameters, before, after] of [
    [BOTH, '[unitOfWork(Orders)]', '[unitOfWork(Orders, Mail)]'],
    [BOTH, '[unitOfWork(Mail)]', '[unitOfWork(Orders, Mail)]'],
    [BOTH, '[unitOfWork()]', '[unitOfWork(Orders, Mail)]'],
    [BOTH, '[unitOfWork(Mail, FakeOrders)]', '[unitOfWork(FakeOrders, Mail)]'],
    [BOTH, '[unitOfWork(Db, FakeOrders)]', '[unitOfWork(FakeOrders, Mail)]'],
    [BOTH, '[Orders, Mail]', '[unitOfWork(Orders, Mail)]'],
    [ONE, '[unitOfWork(Mail)]', '[unitOfWork(Orders)]'],
    [ONE, '[Orders]', '[unitOfWork(Orders)]'],
    [ONE, '[FakeOrders]', '[unitOfWork(FakeOrders)]'],
    [ONE, '[lazy(FakeOrders)]', '[unitOfWork(FakeOrders)]'],
    [ONE, '[Db]', '[unitOfWork(Orders)]'],
    [ONE, '[lazy(CLOCK)]', '[unitOfWork(Orders)]'],
    [ONE, '[value(undefined)]', '[unitOfWork(Orders)]'],
    ['db: () => Db', '[unitOfWork(Orders)]', '[lazy(Db)]'],
    ['run: UnitOfWork<[Clock]>', '[CLOCK]', '[unitOfWork(CLOCK)]'],
    ['orders: Orders', '[unitOfWork(Orders)]', '[Orders]'],
    ['orders: Orders', '[unitOfWork(Mail, FakeOrders)]', '[FakeOrders]'],
    ['orders: () => Orders', '[unitOfWork(FakeOrders)]', '[lazy(FakeOrders)]'],
    ['orders: Orders, mail: Mail', '[unitOfWork(Orders, Mail)]', '[Orders, Mail]'],
    ['db: Db', '[unitOfWork(Orders), Db]', '[Db]'],
    [`db: Db, ${ONE}`, '[unitOfWork( FakeOrders )]', '[Db, unitOfWork( FakeOrders )]'],
    [`orders: Orders, ${ONE}`, '[FakeOrders]', '[FakeOrders, unitOfWork(Orders)]'],
    [
      `${ONE}, both: UnitOfWork<[Mail, Orders]>`,
      '[unitOfWork(Mail, FakeOrders), unitOfWork(Orders)]',
      '[unitOfWork(Orders), unitOfWork(Mail, FakeOrders)]',
    ],
    [
      BOTH,
      '[unitOfWork(\n  Mail, // sends\n  Orders,\n)]',
      '[unitOfWork(\n  Orders,\n  Mail, // sends\n)]',
    ],
    ['orders: Orders', '[unitOfWork(/* why */ Orders)]', '[Orders /* why */]'],
  ]) {
    it(`makes ${JSON.stringify(before)} fit (${parameters})`, () =>
      expectList(listFor(parameters, before), after));
  }

  for (const [parameters, list, more] of [
    [BOTH, '[ unitOfWork( FakeOrders,Mail /* last */ ) ]'],
    [ONE, '[unitOfWork(Orders, Mail)]'],
    [ONE, '[value(() => {})]'],
    [ONE, '[unitOfWork(Mail) as never]'],
    [BOTH, '[unitOfWork(...names)]', 'const names = [Orders, Mail] as const;'],
    [BOTH, '[item]', 'const item = unitOfWork(Orders, Mail);'],
    ['run: UnitOfWork<any>', '[unitOfWork(Mail)]'],
    ['run', '[unitOfWork(Mail)]'],
    ['run: (work: (mail: Mail) => void) => Promise<void>', '[unitOfWork(Mail)]'],
    ['run: Run', '[unitOfWork(Mail)]', 'interface Run extends UnitOfWork<[Mail]> {}'],
  ]) {
    it(`leaves ${list} alone for (${parameters})`, () =>
      expectList(listFor(parameters, list, more), list));
  }

  for (const [parameters, list, text] of [
    [
      'run: UnitOfWork<[a: Orders, b: Orders]>',
      '[unitOfWork(FakeOrders)]',
      'unclear whether FakeOrders is for `a: Orders` in `run: UnitOfWork<[a: Orders, b: Orders]>` or `b: Orders`',
    ],
    [
      `${ONE}, other: UnitOfWork<[Orders]>`,
      '[unitOfWork(FakeOrders)]',
      'unclear whether unitOfWork(FakeOrders) is for',
    ],
    ['run: UnitOfWork<[Orders, Lonely]>', '[unitOfWork(Orders)]', 'the service `Lonely`'],
  ]) {
    it(`asks about ${list} for (${parameters})`, () => {
      const result = listFor(parameters, list);
      expectQuestion(result, text);
      expect(result.list).to.equal(list);
    });
  }

  describe('with --check', () => {
    function check(list) {
      const source = `${WORLD}class It { constructor(${BOTH}) {} }\napp.register(It, ${list});`;
      const path = join(projectWith({ 'app.ts': source }), 'app.ts');
      const result = wire([path], { check: true });
      expect(readFileSync(path, 'utf8')).to.equal(source);
      return result;
    }

    it('reports a unitOfWork() that lacks a service', () => {
      const { changed, notes } = check('[unitOfWork(Orders)]');
      expect(changed).to.equal(1);
      expect(notes[0].text).to.include(
        'It: [unitOfWork(Orders, Mail)], in place of [unitOfWork(Orders)]',
      );
    });

    it('reports nothing for a correct unitOfWork()', () =>
      expect(check('[unitOfWork(Orders, Mail)]').notes).to.deep.equal([]));
  });
});

describe('wire imports unitOfWork', () => {
  const SERVICES = `import type { UnitOfWork } from 'fluent-di/http';
    export class Db { db = 1 } export class Mail { mail = 1 }
    export class It { constructor(run: UnitOfWork<[Db]>) {} }
    export class Plain { constructor(db: Db) {} }`;
  const ESM = "import * as di from 'fluent-di';\nimport { Db, It } from './services.js';\n";
  const CJS = "const di = require('fluent-di');\nconst { Db, It } = require('./services.js');\n";
  const body = (list) => `\ndi.createResolver().register(Db).register(It${list});\n`;
  const textOf = (file, source) => wired({ 'services.ts': SERVICES, [file]: source }).text;
  const NEW = "import { unitOfWork } from 'fluent-di/http';\n";

  for (const [title, file, before, after, call = 'unitOfWork'] of [
    ['from fluent-di/http, and never from fluent-di', 'app.ts', '', NEW],
    [
      'into an import from fluent-di/node',
      'app.ts',
      "import { runApp } from 'fluent-di/node';\n",
      "import { runApp, unitOfWork } from 'fluent-di/node';\n",
    ],
    [
      'into an import from fluent-di/http',
      'app.ts',
      "import { type UnitOfWork } from 'fluent-di/http';\n",
      "import { type UnitOfWork, unitOfWork } from 'fluent-di/http';\n",
    ],
    [
      'beside an import of types',
      'app.ts',
      "import type { UnitOfWork } from 'fluent-di/node';\n",
      "import type { UnitOfWork } from 'fluent-di/node';\nimport { unitOfWork } from 'fluent-di/node';\n",
    ],
    [
      'into the import that has values',
      'app.ts',
      "import type { UnitOfWork } from 'fluent-di/http';\nimport { runApp } from 'fluent-di/node';\n",
      "import type { UnitOfWork } from 'fluent-di/http';\nimport { runApp, unitOfWork } from 'fluent-di/node';\n",
    ],
    ['by a namespace', 'app.ts', "import * as n from 'fluent-di/node';\n", null, 'n.unitOfWork'],
    ['by its new name', 'app.ts', "import { unitOfWork as u } from 'fluent-di/node';\n", null, 'u'],
    [
      'under another name if its own is taken',
      'app.ts',
      'const unitOfWork = 1;\n',
      "import { unitOfWork as unitOfWork2 } from 'fluent-di/http';\nconst unitOfWork = 1;\n",
      'unitOfWork2',
    ],
    ['with require', 'app.cjs', '', "const { unitOfWork } = require('fluent-di/http');\n"],
    [
      'into a require of fluent-di/node',
      'app.cjs',
      "const { runApp } = require('fluent-di/node');\n",
      "const { runApp, unitOfWork } = require('fluent-di/node');\n",
    ],
    [
      'by a required module',
      'app.cjs',
      "const h = require('fluent-di/http');\n",
      null,
      'h.unitOfWork',
    ],
  ]) {
    it(title, () => {
      const head = file === 'app.cjs' ? CJS : ESM;
      expect(textOf(file, head + before + body(''))).to.equal(
        head + (after ?? before) + body(`, [${call}(Db)]`),
      );
    });
  }

  it('removes the import together with the last unitOfWork()', () => {
    const head = ESM.replace('It', 'Plain as It');
    expect(textOf('app.ts', head + NEW + body(', [unitOfWork(Db)]'))).to.equal(
      head + body(', [Db]'),
    );
  });

  it('removes the import of a class that is dropped from unitOfWork(), and keeps the others', () => {
    const head = ESM.replace('It', 'It, Mail');
    expect(textOf('app.ts', head + NEW + body(', [unitOfWork(Mail, Db)]'))).to.equal(
      ESM + NEW + body(', [unitOfWork(Db)]'),
    );
  });

  it('adds a missing name in a JavaScript file too', () => {
    const source = ESM + NEW + body(', [unitOfWork()]');
    expect(textOf('app.js', source)).to.equal(ESM + NEW + body(', [unitOfWork(Db)]'));
  });
});

describe('wire --add with units of work', () => {
  const CLASSES = `class Stock { stock = 1; constructor(db: Db, it: It) {} }
    class It { constructor(run: UnitOfWork<[Stock, Mail]>) {} }\n`;
  const ADDED = 'app.register(It, [unitOfWork(Stock, Mail)]);\napp.register(Stock, [Db, It]);';

  for (const list of ['', ', [unitOfWork(Stock, Mail)]', ', [unitOfWork(Mail)]']) {
    it(`registers a class that only the unit of register(It${list}) names`, () =>
      expectCode(inWorld(`${CLASSES}app.register(It${list});`, { add: true }), CLASSES + ADDED));
  }

  it('reports an unregistered class in unitOfWork() when --add is not given', () =>
    expectQuestion(
      inWorld(`${CLASSES}app.register(It, [unitOfWork(Stock, Mail)]);`),
      'it needs Stock, which is not registered.',
    ));
});

describe('wire with asFunction and decorate', () => {
  for (const call of [
    "app.register('f').asFunction((url: string) => url);",
    'app.decorate(Db, (db: Db, url: string) => db);',
  ]) {
    it(`writes no list on an autowired resolver for: ${call}`, () => {
      const code = `app.autowired(true);\n${call}`;
      expect(inWorld(code).code).to.equal(code);
    });
  }

  const FUNCTIONS = `const routes = (run: UnitOfWork<[Orders]>) => 1;
    const logged = (inner: Mail, run: UnitOfWork<[Orders]>, db: Db) => inner;
    const spied = (inner: Mail) => inner;
    const tuned = (inner, url) => inner;\n`;
  for (const [before, after = before] of [
    [
      "app.register('x').asFunction(routes);",
      "app.register('x').asFunction(routes, [unitOfWork(Orders)]);",
    ],
    [
      "app.register('x').asFunction((run: UnitOfWork<[Db]>) => 1);",
      "app.register('x').asFunction((run: UnitOfWork<[Db]>) => 1, [unitOfWork(Db)]);",
    ],
    ["app.register('x').asFunction((run, db: Db) => 1, [unitOfWork(Db)]);"],
    ["app.register('x').asFunction(() => 1, [Db]);"],
    ['app.decorate(Mail, logged);', 'app.decorate(Mail, logged, [unitOfWork(Orders), Db]);'],
    [
      'app.decorate(Mail, logged, [Db, FakeOrders]);',
      'app.decorate(Mail, logged, [unitOfWork(FakeOrders), Db]);',
    ],
    [
      'app.decorate(Mail, (inner, run: UnitOfWork<[Mail]>) => inner);',
      'app.decorate(Mail, (inner, run: UnitOfWork<[Mail]>) => inner, [unitOfWork(Mail)]);',
    ],
    ['app.decorate(Mail, (inner, run) => inner, [unitOfWork(Db)]);'],
    ['app.decorate(Mail, spied);'],
    ['app.decorate(Mail, tuned);'],
    ["export default (fastify) => fastify.decorate('log', logged);"],
    [
      'export default (to: Resolver) => to.decorate(Mail, logged);',
      'export default (to: Resolver) => to.decorate(Mail, logged, [unitOfWork(Orders), Db]);',
    ],
  ]) {
    it(`${after === before ? 'leaves' : 'completes'} ${before}`, () =>
      expectCode(inWorld(FUNCTIONS + before), FUNCTIONS + after));
  }

  it('adds a class that only a decorator needs', () => {
    const start = 'class Log {} const wrap = (inner: Mail, log: Log) => inner;\n';
    expectCode(
      inWorld(`${start}app.decorate(Mail, wrap);`, { add: true }),
      `${start}app.decorate(Mail, wrap, [Log]);\napp.register(Log);`,
    );
  });

  it('does not count decorate() as a registration of the decorated name', () =>
    expectQuestion(
      listFor(
        'log: Log',
        '',
        'class Log {} const wrap = (log: Log) => log; app.decorate(Log, wrap);',
      ),
      'it needs Log, which is not registered.',
    ));

  it('names an inline function after its service in a question', () =>
    expectQuestion(
      inWorld("app.register('x').asFunction((lonely: Lonely) => 1);"),
      "'x': nothing fits the parameter `lonely: Lonely`",
    ));
});

describe('wire and asTransaction', () => {
  const begin = (parameters, list) =>
    `const begin = (${parameters}) => 1;\napp.register(TX).asTransaction(begin${list ? `, ${list}` : ''});`;
  for (const [parameters, before, after] of [
    ['db: Db, use: Use', '', '[Db]'],
    ['use: Use', '', '[]'],
    ['db: Db, clock: Clock, use: Use', '[CLOCK]', '[Db, CLOCK]'],
    ['db: Db, use: Use', '[Db, Mail]', '[Db]'],
    ['db: Db, use: Use', '[ Db ]', '[ Db ]'],
    ['db: Db, url = "b", use: Use', '[Db]', "[Db, optional('url')]"],
    ['db: Db, use: Use, retries = 3', '[Db]', '[Db]'],
    ['db: Db, ...rest: [Clock, Use]', '[Db, CLOCK]', '[Db, CLOCK]'],
    ['db: Db', '[Db]', '[Db]'],
  ]) {
    it(`turns ${before || 'no list'} into ${after} for begin(${parameters})`, () =>
      expectCode(inWorld(begin(parameters, before)), begin(parameters, after)));
  }

  it('writes the list of an inline begin function with typed parameters', () => {
    const call = (list) => `app.register(TX).asTransaction((db: Db, use) => use(db)${list});`;
    expectCode(inWorld(call('')), call(', [Db]'));
  });

  it('empties the list of an inline begin function whose only parameter is use', () => {
    const call = (list) => `app.register(TX).asTransaction((use: Use) => 1, ${list});`;
    expectCode(inWorld(call('[Db]')), call('[]'));
  });

  it('leaves the list of an untyped inline begin function alone', () => {
    const code = 'app.register(TX).asTransaction((db, url, use) => use(db), [Db]);';
    expectCode(inWorld(code), code);
  });

  it('asks about an inline begin function with neither types nor a list', () =>
    expectQuestion(
      inWorld('app.register(TX).asTransaction((db, use) => use(db));'),
      'TX: nothing fits the parameter `db`.',
    ));

  it('asks about a begin function without a use parameter', () =>
    expectQuestion(inWorld(begin('db: Db')), 'its last one is not the callback `use`'));

  it('writes the list from types even on an autowired resolver, since begin is never autowired', () =>
    expect(inWorld(`app.autowired(true);\n${begin('db: Db, use: Use')}`).code).to.include(
      'asTransaction(begin, [Db])',
    ));

  it('fills a parameter with the token of a transaction', () =>
    expectList(
      listFor('tx: Tx', '', 'app.register(TX).asTransaction((db, use) => use(db), [Db]);'),
      '[TX]',
    ));

  it('fills a parameter with a transaction named by a string, going by the type that use takes', () =>
    expectList(
      listFor('tx: Tx', '', begin('db: Db, use: Use', '[Db]').replace('TX', "'open'")),
      "['open']",
    ));

  it('neither wires nor adds a class that is registered as a transaction', () => {
    const code = (list) => `class Session { constructor(lonely: Lonely) {} }
      class It { constructor(session: Session) {} }
      app.register(Session).asTransaction((db, use) => use(db), [Db]);
      app.register(It${list});`;
    expectCode(inWorld(code(''), { add: true }), code(', [Session]'));
  });

  it('follows a chain through asTransaction and afterCommit, and adds at its end', () => {
    const chain = (first, second, end) => `class Log {}
      class Outbox { constructor(log: Log) {} }
      class It { constructor(tx: Tx) {} }
      app.register(Outbox${first}).asScoped().afterCommit('send')
        .register(TX).asTransaction((db, use) => use(db), [Db]).afterCommit(Boolean)
        .register(It${second})${end};`;
    expectCode(
      inWorld(chain('', '', ''), { add: true }),
      chain(', [Log]', ', [TX]', '.register(Log)'),
    );
  });
});

describe('an application with units of work that wire has completed @slow @evaluates', function () {
  this.timeout(120_000);
  const files = {
    'tsconfig.json': JSON.stringify({ compilerOptions: STRICT_OPTIONS }),
    'db.ts': `import { token } from 'fluent-di';
      export class Db {
        rows: string[] = [];
        async transaction<T>(work: (tx: { insert(row: string): void }) => Promise<T>): Promise<T> {
          const rows: string[] = [];
          const result = await work({ insert: (row) => void rows.push(row) });
          this.rows.push(...rows);
          return result;
        }
      }
      export type Tx = Parameters<Parameters<Db['transaction']>[0]>[0];
      export const TX = token<Tx>('tx');
      export const begin = (db: Db, use: (tx: Tx) => Promise<void>) => db.transaction(use);`,
    'shop.ts': `import type { UnitOfWork } from 'fluent-di/http';
      import type { Tx } from './db.js';
      export class Mail {
        text = '';
        send() { console.log(this.text); }
      }
      export class Orders {
        constructor(private tx: Tx, readonly shop: Shop) {}
        place(item: string) {
          this.tx.insert(item);
          if (item === 'gold') throw new Error('declined');
        }
      }
      export class Shop {
        constructor(private run: UnitOfWork<[orders: Orders, mail: Mail]>) {}
        buy(item: string) {
          return this.run((orders, mail) => { mail.text = 'sent ' + item; orders.place(item); });
        }
      }
      export function audited(shop: Shop, run: UnitOfWork<[Tx]>): Shop {
        const buy = shop.buy.bind(shop);
        shop.buy = (item) => run((tx) => { tx.insert('audit'); return buy(item); });
        return shop;
      }`,
    'app.ts': `import { createResolver } from 'fluent-di';
      import { begin, Db, TX } from './db.js';
      import { audited, Mail, Shop } from './shop.js';
      export const app = createResolver()
        .register(Db).asSingleton()
        .register(TX).asTransaction(begin)
        .register(Mail).asScoped().afterCommit('send')
        .register(Shop).asSingleton()
        .decorate(Shop, audited);`,
    'main.ts': `import { app } from './app.js';
      import { Db } from './db.js';
      import { Shop } from './shop.js';
      await app.resolve(Shop).buy('tea');
      await app.resolve(Shop).buy('gold').catch((error) => console.log(error.message));
      console.log(app.resolve(Db).rows.join());`,
  };
  let folder;
  before(() => {
    folder = projectWith(files, ['tsx']);
    passes(folder, 'fluent-di', 'wire', 'app.ts', '--add');
  });

  for (const [name, compiler] of Object.entries(COMPILERS))
    it(`compiles with ${name}`, () => expect(compile(compiler, folder)).to.equal(''));

  it('passes wire --check', () => passes(folder, 'fluent-di', 'wire', 'app.ts', '--check'));

  it('passes check --strict', () => passes(folder, 'fluent-di', 'check', 'app.ts', '--strict'));

  it('commits one unit and rolls the other back', () => {
    const options = { cwd: folder, encoding: 'utf8' };
    const output = execFileSync(process.execPath, [TOOLS.tsx, 'main.ts'], options);
    expect(output).to.equal('sent tea\ndeclined\naudit,tea\n');
  });
});
