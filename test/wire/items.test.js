import { expect } from 'chai';
import { HEAD, wired } from './project.js';

// `createResolver<any>()` accepts any string in a list.
const WORLD = `${HEAD.replace('createResolver()', 'createResolver<any>()')}class Db { db = 1 }
class Replica extends Db {}
abstract class Pool { pool = 1 }
class MemoryPool extends Pool {}
interface Clock { clock: number }
interface Mailer { mailer: number }
interface Plugin { plugin: number }
interface Repo<T> {}
interface Lonely { lonely: number }
type Port = number;
type Store = Db;
class Smtp implements Mailer { mailer = 1 }
class UserRepo implements Repo<Db> {}
class OrderRepo implements Repo<Pool> {}
const CLOCK = token<Clock>('clock');
const TYPES = { port: token<Port>('port'), nested: { 'all-hosts': token<string[]>('hosts') } } as const;
const PLUGIN = token<Plugin>('plugin');
const OLD = Symbol();
app.register(Db).register(Replica).register('pool').as(MemoryPool).register(Smtp).register(UserRepo).register(OrderRepo);
app.register(CLOCK).instance({}).register(TYPES.port).instance(1).register(TYPES.nested['all-hosts']).instance([]);
app.register('host').instance('a').register('user').instance('b').register(OLD).instance(1).register('one').instance({}).tag(PLUGIN);
`;

function listFor(parameters, list, more = '') {
  const source = `${WORLD}${more}\nclass It { constructor(${parameters}) {} }\napp.register(It${list ? `, ${list}` : ''});\n`;
  const { text, questions } = wired({ 'app.ts': source });
  return [/register\(It(?:, (.*))?\);/s.exec(text)[1], ...questions];
}

describe('the item that wire writes for a parameter', () => {
  const cases = {
    'db: Db, replica: Replica': '[Db, Replica]',
    'signal: AbortSignal': "['$signal']",
    'private readonly pool: Pool, same: MemoryPool': "['pool', 'pool']",
    'clock: Clock, mailer: Mailer': '[CLOCK, Smtp]',
    'port: Port, store: Store, frozen: Readonly<Db>': '[TYPES.port, Db, Db]',
    'users: Repo<Db>, orders: Repo<Pool>': '[UserRepo, OrderRepo]',
    'a: Plugin[], b: readonly Plugin[], c: Array<Plugin>':
      '[tagged(PLUGIN), tagged(PLUGIN), tagged(PLUGIN)]',
    'hosts: string[]': "[TYPES.nested['all-hosts']]",
    'db: () => Db, clock: (() => Clock)': '[lazy(Db), lazy(CLOCK)]',
    '{ host, user }: { host: string; user: string }': "['$services']",
    'host: string, user, $consumer': "['host', 'user', '$consumer']",
    "@inject(OLD) db: Db, @Inject('user') private host: string": "[OLD, 'user']",
    '@multiInject(PLUGIN) all: Lonely[]': '[tagged(PLUGIN)]',
    'db?: Db, host = "x", size = 5, lonely?: Lonely':
      "[optional(Db), optional('host'), value(undefined), value(undefined)]",
    'db: Db | undefined, later?: () => Db': '[optional(Db), lazy(Db)]',
    "resolver: import('fluent-di').Resolver, ...rest: Db[]": "['$resolver']",
    'lonely?: Lonely': '[value(undefined)]',
    'size = 5': undefined,
    '': undefined,
  };
  for (const [parameters, list] of Object.entries(cases)) {
    it(`(${parameters}) gets ${list}`, () => expect(listFor(parameters)).to.deep.equal([list]));
  }

  it('is never the service itself, so a wrapper class gets the service that it wraps', () => {
    const { text } = wired({
      'app.ts': `${WORLD}class Logged implements Mailer { constructor(inner: Mailer) {} }\napp.register(Logged);`,
    });
    expect(text).to.include('register(Logged, [Smtp])');
  });

  it('is taken from the constructor of a base class, with its type arguments', () => {
    const source = `${WORLD}class Crud<R> { constructor(repo: R, db: Db) {} }
      class Middle<T> extends Crud<T> { constructor(...args: [T, Db]) { super(...args); } }
      class It extends Middle<UserRepo> {}
      app.register(It);`;
    expect(wired({ 'app.ts': source }).text).to.include('register(It, [UserRepo, Db])');
  });

  const questions = [
    [
      'mailer: Mailer',
      'class Ses implements Mailer {} app.register(Ses);',
      'the parameter `mailer: Mailer` could take Smtp, Ses.',
    ],
    ['pool: Pool', "app.register('other').as(MemoryPool);", "could take 'pool', 'other'"],
    ['db: Db, lonely: Lonely', '', 'Register a token<Lonely> or a class that implements Lonely'],
    ['all: Lonely[]', '', 'Tag its services with a token<Lonely>'],
    ['size: number', '', "Register 'size', or write a token or value(…)"],
    ['size = 5, db: Db', '', 'value(undefined)'],
    ['{ host, gone }', '', 'each of its keys'],
    ["@inject('gone') user: string", '', "Register 'gone'"],
    ['x: Gone', "import { Gone } from './gone.js';", 'The module of Gone cannot be found'],
  ];
  for (const [parameters, more, text] of questions) {
    it(`is left to the user, with a question, for (${parameters})`, () => {
      const [list, ...asked] = listFor(parameters, '', more);
      expect([list, asked.length]).to.deep.equal([undefined, 1]);
      expect(asked[0])
        .to.match(/^app\.ts:26: It: /)
        .and.include(text);
    });
  }

  it('may be an unregistered class, which is then reported', () => {
    const [list, question] = listFor('a: Stray, b?: Spare', '', 'class Stray {} class Spare {}');
    expect(list).to.equal('[Stray, optional(Spare)]');
    expect(question).to.include(
      'it needs Stray, which is not registered. Write register(Stray), or run with --add.',
    );
  });
});

describe('wire repairs a list', () => {
  const cases = [
    ['db: Db, clock: Clock, mailer: Mailer', '[Db, Smtp]', '[Db, CLOCK, Smtp]'],
    ['mailer: Mailer', '[Db, CLOCK, Smtp, tagged(PLUGIN)]', '[Smtp]'],
    ['', '[Db]', '[]'],
    ['user: string, host: string', "['host', 'user']", "['host', 'user']"],
    ['size: number, clock: Clock, db: Db', '[Replica, value(3)]', '[value(3), CLOCK, Replica]'],
    ['name: string, size: number', "[value(3), value('x')]", "[value('x'), value(3)]"],
    ['a: number, db: Db, b: number', '[value(1), value(2)]', '[value(1), Db, value(2)]'],
    ['a: Db, b: Db, clock: Clock', '[Replica, Db]', '[Replica, Db, CLOCK]'],
    ['a: Db, b: Db', '[Db]', '[Db, Db]'],
    ['db: Db, clock: Clock', '[FAST]', '[Db, FAST]'],
    ['db: Db', '[Db, value(3)]', '[Db]'],
    ['db: () => Db, clock: Clock', '[Replica, lazy(CLOCK)]', '[lazy(Replica), CLOCK]'],
    ['db: Db, clock?: Clock', '[optional(Db)]', '[Db, value(undefined)]'],
    ['name: string, db: Db, ...more: Db[]', "['user', Db, Replica]", "['user', Db, Replica]"],
    ['db, host', '[Db]', "[Db, 'host']"],
    ['db?: Db, lonely?: Lonely', '[Db, value(undefined)]', '[Db, value(undefined)]'],
    [
      'clock: Clock, db: Db',
      '[/* main */ Db, Smtp /* gone */]',
      '[CLOCK, /* main */ Db /* gone */]',
    ],
    [
      'clock: Clock, db: Db, size: number',
      '[\n\t// how many\n\tvalue(3),\n\tSmtp, // gone\n\tDb, // main\n]',
      '[\n\tCLOCK,\n\tDb, // main\n\t// how many\n\tvalue(3),\n\t// gone\n]',
    ],
    ['clock: Clock, db: Db', '[\n  Db // main\n]', '[\n  CLOCK,\n  Db // main\n]'],
  ];
  const more = "const FAST = token<Clock>('fast');";
  for (const [parameters, before, after] of cases) {
    it(`makes ${JSON.stringify(before)} fit (${parameters})`, () =>
      expect(listFor(parameters, before, more)).to.deep.equal([after]));
  }

  for (const [parameters, list] of [
    ['a: number, b: number', '[value(3)]'],
    ['a: number', '[value(3), value(4)]'],
    ['a: Db, b: Db, c: Db', '[Db, Replica]'],
    ['a: Db', '[Db, Replica]'],
    ['a: any, db: any', '[Replica]'],
  ]) {
    it(`asks rather than change the ambiguous ${list} for (${parameters})`, () => {
      const [after, question] = listFor(parameters, list);
      expect(after).to.equal(list);
      expect(question).to.match(/it is unclear whether (value\(3\)|Replica) is for `[ab]: /);
    });
  }
});

describe('a string in a list', () => {
  const head = `import { createResolver, type Resolver } from 'fluent-di';
    import { fork } from 'fluent-di/testing';
    class It { constructor(url: string) {} }\n`;
  const chain = "createResolver().register('url').instance('x')";
  for (const code of [
    `const app = ${chain}; app.create().register(It);`,
    `const app = ${chain}; fork(app).register(It);`,
    `const create = () => ${chain}; create().register(It);`,
    `const create = async () => ${chain}; (await create()).register(It);`,
    `function create(): Resolver<{ url: string }> { return ${chain}; } create().register(It);`,
    `const app = ${chain}; type App = typeof app; function add(to: App) { to.register(It); } add(app);`,
    `const urls = (to: Resolver<{}>) => to.register('url').instance('x'); createResolver().use(urls).register(It);`,
  ]) {
    it(`is written where the compiler knows it: ${code}`, () => {
      const { text, questions } = wired({ 'app.ts': head + code });
      expect([text.includes("register(It, ['url'])"), questions]).to.deep.equal([true, []]);
    });
  }
});

describe('which registrations wire gives a list', () => {
  const CLASSES = `import di, { createResolver, DependencyResolver, type DeclaredResolver, type Resolver } from 'fluent-di';
    import * as library from 'fluent-di';
    import { fork } from 'fluent-di/testing';
    class Db {} class It { constructor(db: Db) {} static make(db: Db) {} } function make(db: Db) {}
    const app = createResolver().register(Db);\n`;
  const count = (code) => {
    const { text, questions } = wired({ 'app.ts': CLASSES + code });
    // Some cases use a resolver without Db, so ignore the question about that.
    return [
      text.split('[Db]').length - 1,
      ...questions.filter((each) => !each.includes('needs Db')),
    ];
  };

  for (const code of [
    'app.replace(It)',
    "app.register('x').tag('t').as(It)",
    "app.register('x'); app.asFunction(make)",
    "app.register('x').asFunction(It.make)",
    'di.register(It)',
    'library.createResolver().create().register(It)',
    'new DependencyResolver().register(It)',
    'fork(app).replace(It)',
    'export default (resolver) => resolver.register(It)',
    'function wire(resolver: Resolver<{}>) { resolver.register(It) }',
    'type App = DeclaredResolver<{}>; const wire = <R extends App>(resolver: R) => resolver.register(It)',
    'const wire = (resolver: typeof app) => resolver.register(It)',
    'const create = () => createResolver(); create().register(It)',
    'const create = async () => createResolver(); (x: Awaited<ReturnType<typeof create>>) => x.register(It)',
    'let later; later = createResolver(); later.register(It)',
    'class Module { constructor(private app: Resolver) {} run() { this.app.register(It); } }',
    "app.register(It).withProperties().func('x').param().val(1)",
    "const wire = (resolver: import('fluent-di').Resolver) => resolver.register(It)",
    'const wire = (resolver: (Resolver & { name: string }) | undefined) => resolver.register(It)',
    'function create(): Resolver { return JSON.parse(""); } create().register(It)',
    'class Module { #app = createResolver(); run() { this.#app.register(It); } }',
    'class Module { app: Resolver; run() { this.app.register(It); } }',
    'const Module = class { app = createResolver(); run() { this.app.register(It); } }',
    'export default class { app = createResolver(); run() { this.app.register(It); } }',
    'class Base { app = createResolver() } class Module extends Base { run() { this.app.register(It); } }',
    'class Module { constructor() { this.app = createResolver(); } run() { this.app.register(It); } }',
  ]) {
    it(`writes a list for: ${code}`, () => expect(count(code)).to.deep.equal([1]));
  }

  for (const code of [
    'app.register(It).instance(1)',
    'app.register(It).asFunction((db) => 1)',
    'app.register(It).withConstructor().param().ref(Db)',
    'app.register(It); app.asSingleton(); app.setFactory(() => 1)',
    "class Listed { static $inject = ['db']; constructor(db: Db) {} } class Sub extends Listed {} app.register(Sub)",
    "make.$inject = ['db']; app.register('x').asFunction(make)",
    'const list = [1]; app.register(It, list).register(It, [...list])',
    'const other = { register() {} }; other.register(It)',
    'function plugin(server: { register(x: unknown): void }) { server.register(It) }',
    'function shadow(app: string[]) { app.register(It) }',
    "(fastify) => fastify.register(make).replace('a', 'b')",
    "let Impl = It; Impl = Db; app.register('x').as(Impl)",
    'for (const type of [It]) app.register(type)',
    "const plugin = (server: import('fastify').Resolver) => server.register(It)",
    'function run() { this.app.register(It); }',
    "import { EventEmitter } from 'events'; class Bus extends EventEmitter {} app.register(Bus)",
  ]) {
    it(`writes no list for: ${code}`, () => expect(count(code)).to.deep.equal([0]));
  }

  for (const [code, text] of [
    ['class Mixed extends mixin(It) {} app.register(Mixed)', 'base class is not written out'],
    [
      'class Two { constructor(a: Db); constructor(a: 1); constructor(a) {} } app.register(Two)',
      'several signatures',
    ],
    ["import { Gone } from './gone.js'; app.register(Gone)", 'cannot be found'],
    [
      'class Early { constructor(late: Late) {} } app.register(Early); class Late {} app.register(Late)',
      'declared further down',
    ],
  ]) {
    it(`asks about: ${code}`, () => expect(count(code)[1]).to.include(text));
  }
});
