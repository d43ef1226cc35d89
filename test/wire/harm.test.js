// Programs that work, or nearly work, and that wire would break if it guessed.

import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { wire } from '../../src/tools/wire/index.ts';
import { COMPILERS, compile } from '../support/compilers.js';
import { projectWith } from '../support/files.js';
import { passes } from '../support/tools.js';
import { HEAD } from './project.js';

const TSCONFIG = {
  strict: true,
  noEmit: true,
  module: 'nodenext',
  types: [],
  skipLibCheck: true,
  experimentalDecorators: true,
};

/** Runs wire on a new project. Returns the changed files and the report. */
function run(files, { on = ['app.ts'], links = {}, packages, ...options } = {}) {
  const folder = projectWith(
    { 'tsconfig.json': JSON.stringify({ compilerOptions: TSCONFIG }), ...files },
    packages,
  );
  for (const [name, target] of Object.entries(links)) {
    mkdirSync(join(folder, 'node_modules', name, '..'), { recursive: true });
    symlinkSync(join(folder, target), join(folder, 'node_modules', name), 'junction');
  }
  const { notes, isMoving } = wire(
    on.map((path) => join(folder, path)),
    options,
  );
  const texts = Object.keys(files).map((path) => [path, readFileSync(join(folder, path), 'utf8')]);
  const report = (kind) =>
    notes
      .filter((note) => note.kind === kind)
      .map(({ text }) => text)
      .join('\n');
  const changed = Object.fromEntries(texts.filter(([path, text]) => text !== files[path]));
  return {
    folder,
    changed,
    app: changed['app.ts'],
    asked: report('question'),
    added: report('added'),
    listed: report('list'),
    isMoving,
  };
}

function expectQuestion({ changed, asked }, text) {
  expect(asked).to.include(text);
  expect(changed).to.deep.equal({});
}

const MAIL = `class Mailer { send(to: string) { return to; } }
  class FakeMailer { send(to: string) { return 'not ' + to; } }
  class Db { query() {} }\n`;

describe('wire leaves a list unchanged if it may be right', () => {
  for (const [title, code] of Object.entries({
    'a look-alike class': `class It { constructor(mailer: Mailer) {} } app.register(Mailer).register(FakeMailer).register(It, [FakeMailer]);`,
    'a token of a wider type': `const [MAIN, REPLICA] = [token<Db>('m'), token<Db & { lag: number }>('r')];
      class It { constructor(db: Db) {} } app.register(It, [REPLICA]);`,
    'a class that fits an optional interface': `interface Sends { send(to: string): string }
      class It { constructor(sends?: Sends) {} } app.register(Mailer).register(It, [Mailer]);`,
    'crossed names': `class Copy { constructor(source: Db, target: Db) {} }
      app.register('source').as(Db).register('target').as(Db).register('restore').as(Copy, ['target', 'source']);`,
    'a default in place of a service':
      'class It { constructor(db = new Db(), mailer: Mailer = new Mailer()) {} } app.register(Mailer).register(It);',
    'a list that ends before a default':
      'class It { constructor(db: Db, mailer: Mailer = new Mailer()) {} } app.register(Db).register(Mailer).register(It, [Db]);',
    'a cast':
      'class It { constructor(mailer: Mailer) {} } app.register(Mailer).register(Db).register(It, [Db as any]);',
    'an error that is expected':
      'class It { constructor(mailer: Mailer) {} }\napp.register(Mailer).register(Db);\n// @ts-expect-error\napp.register(It, [Db]);',
    'an argument that is read through `arguments`':
      'class It { constructor(db: Db) { arguments[1]; } } app.register(Db).register(It, [Db, value(1)]);',
    'a parameter that build() fills':
      'class It { constructor(db: Db) {} } app.register(Db).register(It).build(It, new Db());',
    'a default factory':
      'class It { constructor(db: Db) {} } app.setDefaultFactory(() => 1).register(Db).register(It);',
  })) {
    it(`keeps ${title}`, () => {
      const { changed, asked } = run({ 'app.ts': HEAD + MAIL + code }, { add: true });
      expect([changed, asked]).to.deep.equal([{}, '']);
    });
  }

  it('asks if a look-alike class could be for either of two parameters', () => {
    const code =
      'class It { constructor(spare: FakeMailer, main: Mailer) {} } app.register(Mailer).register(FakeMailer).register(It, [FakeMailer]);';
    expectQuestion(run({ 'app.ts': HEAD + MAIL + code }), 'unclear whether FakeMailer');
  });
});

describe('wire on an autowired resolver', () => {
  const start = `import { createResolver } from 'fluent-di';\n${MAIL}class It { constructor(replica: Db) {} }
    const app = createResolver({ autowired: true })`;

  it('writes the list that autowiring would have passed', () =>
    expect(
      run({ 'app.ts': `${start}.register('replica').as(Db).register(Db).register(It);` }).app,
    ).to.include("register(It, ['replica'])"));

  it('writes no list that would not compile, or if names may be transformed or registered unseen', () => {
    for (const rest of [
      "; app.register('replica').as(Db); app.register(Db).register(It);",
      '.setNameTransformer((name) => name).register(Db).register(It);',
      '.register(Db).register(It); app.use(require(name));',
    ])
      expect(run({ 'app.ts': start + rest }).changed).to.deep.equal({});
  });

  it('leaves a module alone if another file passes it an autowired resolver', () => {
    const files = {
      'app.ts': `import type { Resolver } from 'fluent-di';\n${MAIL}class It { constructor(replica: Db) {} }
        export default (app: Resolver) => { app.register(Db).register(It); };`,
      'main.ts':
        "import di from 'fluent-di'; import wire from './app.js'; di.autowired(true).register('replica').instance(x); wire(di);",
    };
    expect(run(files).changed).to.deep.equal({});
  });
});

describe('an import that wire would add', () => {
  const USERS = {
    'users.ts': "import type { Db } from './db.js'; export class Users { constructor(db: Db) {} }",
  };
  const app = (more = '') =>
    `import { createResolver } from 'fluent-di';\n${more}import { Users } from './users.js';\nexport const app = createResolver().register(Users);`;
  const circle = {
    ...USERS,
    'db.ts': "import { log } from './log.js'; export class Db { x = log; }",
    'log.ts': "import { app } from './app.js'; export const log = app.create();",
  };

  for (const more of [
    '',
    "import type { Db } from './db.js';\n",
    "import { Db } from './db.js'; let db: Db;\n",
  ]) {
    it(`becomes a question if it creates a cycle through a third file, after ${JSON.stringify(more)}`, () =>
      expectQuestion(
        run({ ...circle, 'app.ts': app(more) }, { add: true }),
        'imports this file in turn',
      ));
  }

  it('becomes a question if it enters an import cycle among other files at the wrong point', () => {
    const files = {
      ...USERS,
      'db.ts': "import { Pool } from './all.js'; export class Db { pool = () => new Pool(); }",
      'pool.ts': "import { Db } from './db.js'; export class Pool extends Db {}",
      'all.ts': "export * from './pool.js';",
    };
    expectQuestion(run({ ...files, 'app.ts': app() }, { add: true }), 'pool.ts would run before');
    expect(run({ ...files, 'app.ts': app("import './all.js';\n") }, { add: true }).asked).to.equal(
      '',
    );
  });

  it('is added if only type imports lead back to the wiring', () => {
    const files = {
      ...USERS,
      'db.ts': "import { app } from './app.js'; export class Db { app?: typeof app; }",
      'app.ts': app(),
    };
    expect(run(files, { add: true }).app).to.include('register(Users, [Db]).register(Db)');
  });

  describe('of a class in another workspace package', () => {
    const inWorkspace = (entry) =>
      run(
        {
          'core/package.json': '{ "name": "@acme/core", "exports": "./src/index.ts" }',
          'core/src/index.ts': entry,
          'core/src/cache.ts': 'export class Cache {}',
          'api/package.json': '{ "type": "module" }',
          'api/tsconfig.json':
            '{ "compilerOptions": { "paths": { "@core/*": ["../core/src/*"] } } }',
          'api/users.ts':
            "import type { Cache } from '@core/cache.js'; export class Users { constructor(cache: Cache) {} }",
          'api/app.ts': app(),
        },
        { on: ['api/app.ts'], links: { '@acme/core': 'core' } },
      );
    it("names the package's entry", () =>
      expect(inWorkspace("export * from './cache.js';").changed['api/app.ts']).to.include(
        "import { Cache } from '@acme/core';",
      ));
    it('becomes a question if the package entry does not export the class', () =>
      expectQuestion(inWorkspace('export {};'), 'Cache cannot be imported'));
  });
});

describe('wire resolves imports as the compiler does', () => {
  it('reads the .d.ts file beside a JavaScript file', () => {
    const files = {
      'lib/package.json': '{ "name": "lib", "main": "index.js" }',
      'lib/index.js': "export * from './repo.js';",
      'lib/index.d.ts': "export * from './repo.js';",
      'lib/repo.js': 'export class Db {} export class Repo { constructor(x) {} }',
      'lib/repo.d.ts':
        'export declare class Db {} export declare class Repo { constructor(x: Db); }',
      'app.ts': `import { Db, Repo } from 'lib';\n${HEAD}app.register(Db).register(Repo);`,
    };
    expect(run(files, { links: { lib: 'lib' } }).app).to.include('register(Repo, [Db])');
  });

  for (const built of [{}, { 'dist/repo.js': 'export class Db {} export class Repo {}' }]) {
    it(`follows "imports" that point into outDir to the source, with ${Object.keys(built).length} stale files`, () => {
      const files = {
        ...built,
        'package.json': '{ "type": "module", "imports": { "#app/*": "./dist/*.js" } }',
        'tsconfig.json': '{ "compilerOptions": { "rootDir": "src", "outDir": "dist" } }',
        'src/repo.ts': 'export class Db {} export class Repo { constructor(db: Db) {} }',
        'src/app.ts': `import { Db, Repo } from '#app/repo';\n${HEAD}app.register(Db).register(Repo);`,
      };
      expect(run(files, { on: ['src'] }).changed['src/app.ts']).to.include('register(Repo, [Db])');
    });
  }
});

describe('wire follows "imports" into outDir', () => {
  const conditions = (name) => ({ types: `./dist/${name}.d.ts`, default: `./dist/${name}.js` });
  const forms = {
    'a name with conditions': { '#app/repo': conditions('repo') },
    'the closest pattern': {
      '#*': './other/*',
      '#app/*.css': null,
      '#app/*': conditions('*'),
      '#x': null,
    },
  };
  for (const [title, imports] of Object.entries(forms)) {
    it(`by ${title}, without a rootDir`, () => {
      const files = {
        'package.json': JSON.stringify({ type: 'module', imports }),
        'tsconfig.json': '{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }',
        'tsconfig.app.json': '{ "compilerOptions": { "outDir": "dist" } }',
        'src/repo.ts': 'export class Db {} export class Repo { constructor(db: Db) {} }',
        'src/app.ts': `import { Db, Repo } from '#app/repo';\n${HEAD}app.register(Db).register(Repo);`,
      };
      expect(run(files, { on: ['src'] }).changed['src/app.ts']).to.include('register(Repo, [Db])');
    });
  }
});

describe('wire tells resolvers apart', () => {
  const files = {
    'mail.ts': `export interface Mailer { send(): void } export class Db {}
      export class Smtp implements Mailer { send() {} } export class SignUp { constructor(mailer: Mailer, db: Db) {} }`,
    'module.ts': `import type { Resolver } from 'fluent-di'; import { SignUp } from './mail.js';
      export function users(app: Resolver) { app.register(SignUp); }`,
    'app.ts': `import { Db, Smtp } from './mail.js'; import { users } from './module.js';\n${HEAD}app.use(users).register(Db).register(Smtp);`,
  };
  const fake = `import { type Mailer, SignUp, Db } from './mail.js'; ${HEAD}
    export class Fake implements Mailer { send() {} } app.register(Fake).register(Db).register(SignUp);`;

  it('never uses a fake from a test in the lists of the application', () => {
    const { changed, asked } = run({ ...files, 'a.test.ts': fake }, { on: ['.'] });
    expect([asked, changed['a.test.ts'], changed['module.ts']].join()).to.match(
      /^,.*\[Fake, Db\].*\[Smtp, Db\]/s,
    );
    const bare = {
      ...files,
      'app.ts': files['app.ts'].replace('.register(Smtp)', ''),
      'a.test.ts': fake,
    };
    expect(run(bare, { on: ['.'] }).changed).to.have.keys('a.test.ts');
  });

  it('asks if two resolvers that share a module need different lists', () => {
    const other = `import { users } from './module.js'; ${fake.replace('.register(SignUp)', '.use(users)')}`;
    expectQuestion(run({ ...files, 'other.ts': other }, { on: ['.'] }), 'could take Smtp, Fake');
  });

  it('follows use() into a module with a stale list', () =>
    expect(run(files, { check: true }).listed).to.include('module.ts:2: SignUp: [Smtp, Db]'));

  it('does not add a class to a module if the resolver that uses it has the class', () => {
    const { changed, added, asked } = run(files, { on: ['module.ts'], add: true });
    expect([Object.keys(changed), added, asked]).to.deep.equal([['module.ts'], '', '']);
  });

  const needy = `${MAIL}class It { constructor(db: Db) {} }\n`;
  for (const [code, why] of [
    ['export default (app) => app.register(It, [Db]);', 'can be seen'],
    [`${HEAD}for (const type of [Db]) app.register(type); app.register(It, [Db]);`, 'can be seen'],
    [`${HEAD}if (x) app.register(It, [Db]);`, 'under a condition'],
    [
      `${HEAD}app.register(It, [Db]).register('x').asFunction((db) => db, [optional(Db)]);`,
      'only if it is registered',
    ],
    [
      `${HEAD}app.register(It, [Db]); try { app.resolve(Db); } catch {}`,
      'only if it is registered',
    ],
    [
      `${HEAD}app.register(It, [Db]); app.resolveAsync(Db).catch(() => {});`,
      'only if it is registered',
    ],
  ]) {
    it(`asks rather than add a class for: ${code.replace(HEAD, '')}`, () =>
      expectQuestion(run({ 'app.ts': needy + code }, { add: true }), why));
  }
});

describe('wire does not choose an item by type alone', () => {
  const world = `${HEAD.replace('createResolver()', 'createResolver<any>()')}class Db { query() {} } app.register(Db);\n`;
  for (const [code, text] of [
    [
      "class It { constructor(@inject('primary') a: Db, @inject('replica') b: Db) {} }",
      "Register 'replica'",
    ],
    ["class It { constructor(@inject(Db) @named('replica') a: Db) {} }", "@named('replica')"],
    ['class It { constructor(@inject(delay(() => Db)) a: Db) {} }', 'delay'],
    ['class It { constructor(@Inject(forwardRef(() => Db)) a: Db) {} }', 'forwardRef'],
    ['class Base { @inject(Db) protected db!: Db; } class It extends Base {}', 'its property db'],
    [
      "app.register('replica').as(Db); class It { constructor(replica: Db) {} }",
      "could take 'replica', Db",
    ],
    [
      "const HOSTS = token<string[]>('h'); app.register(HOSTS).instance([]); class It { constructor(admins: string[]) {} }",
      'could take HOSTS',
    ],
    [
      'class Cat { c = 1 } class Dog { d = 1 } class Repo<T> { constructor(one: T) {} } app.register(Dog).register(Repo, [Dog]); class It { constructor(cats: Repo<Cat>) {} }',
      'that very type',
    ],
  ]) {
    it(code, () => expectQuestion(run({ 'app.ts': `${world}${code}\napp.register(It);` }), text));
  }

  for (const [code, list] of [
    [
      "const HOSTS = token<string[]>('h'); app.register(HOSTS).instance([]).register('admins').instance([]); class It { constructor(admins: string[]) {} }",
      "['admins']",
    ],
    [
      `class Cat { c = 1 } class Dog { d = 1 } class Repo<T> { one?: T } const CATS = token<Repo<Cat>>('cats');
      app.register(Repo<Dog>).register(CATS).as(Repo); class It { constructor(a: Repo<Cat>, b: Repo<Dog>) {} }`,
      '[CATS, Repo]',
    ],
  ]) {
    it(code, () =>
      expect(run({ 'app.ts': `${world}${code}\napp.register(It);` }).app).to.include(
        `register(It, ${list})`,
      ),
    );
  }

  it('asks about a destructured parameter on fluent-di/lite, which has no $services', () => {
    const code =
      "import { createResolver } from 'fluent-di/lite'; class It { constructor({ a }) {} } createResolver().register('a').instance(1).register(It);";
    expectQuestion(run({ 'app.js': code }, { on: ['app.js'] }), "has no '$services'");
  });
});

describe('wire --add keeps the lifetime from the old container', () => {
  const add = (classes, old, options) =>
    run(
      {
        'all.ts': `${classes}\nexport class It { constructor(a: A) {} }`,
        'old.ts': `import { A } from './all.js';\n${old}`,
        'app.ts': `import { It } from './all.js';\n${HEAD}app.register(It);`,
      },
      { add: true, ...options },
    );
  const [TSYRINGE, INVERSIFY] = [
    "import { container, injectable, Lifecycle, scoped } from 'tsyringe';",
    "import { Container, injectable } from 'inversify';",
  ];

  for (const [classes, old, options, ending] of [
    [
      `${TSYRINGE} @injectable() export class A {}`,
      `${TSYRINGE} container.registerSingleton(A);`,
      {},
      '.asSingleton()',
    ],
    [
      `${TSYRINGE} @scoped(Lifecycle.ContainerScoped) export class A {}`,
      '',
      { singletons: true },
      '.asScoped()',
    ],
    [`${INVERSIFY} @injectable('Singleton') export class A {}`, '', {}, '.asSingleton()'],
    [
      `${INVERSIFY} @injectable() export class A {}`,
      `${INVERSIFY} new Container({ defaultScope: 'Singleton' }).bind(A).toSelf();`,
      {},
      '.asSingleton()',
    ],
    [
      `${INVERSIFY} @injectable() export class A {}`,
      `${INVERSIFY} new Container().bind(A).toSelf();`,
      { singletons: true },
      ', a transient',
    ],
  ]) {
    it(`${ending} for ${(classes + old).replaceAll(TSYRINGE, '').replaceAll(INVERSIFY, '')}`, () => {
      const { added, isMoving } = add(classes, old, options);
      expect([added.replace(/.*added /, ''), isMoving]).to.deep.equal([
        `register(A)${ending}`,
        true,
      ]);
    });
  }

  it('asks if the lifetime has no counterpart or the decorator is unknown', () => {
    expect(
      add(`${TSYRINGE} @scoped(Lifecycle.ResolutionScoped) export class A {}`, '').asked,
    ).to.include('its lifetime');
    expect(add('@Injectable() export class A {}', '').asked).to.include(
      '@Injectable may give it a lifetime',
    );
  });
});

describe("wire's advice @slow @evaluates", () => {
  const classes = `const inject = (name: unknown): ParameterDecorator => () => {};
    interface Log { write(): void } const log: Log = { write() {} };\n`;

  it('is given in place of a list that would not compile, and leads to code that compiles', () => {
    const [byString, bySymbol] = ["'Log'", 'TYPES.Log'].map(
      (name) => `${classes}class It { constructor(@inject(${name}) log: Log) {} }\n`,
    );
    const symbols = (maker) =>
      `const TYPES = { Log: ${maker}('Log') };\napp.register(TYPES.Log).instance(log);\n`;
    expectQuestion(
      run({ 'app.ts': `${HEAD}${byString}app.register('Log').instance(log);\napp.register(It);` }),
      'in the chain that begins',
    );
    expectQuestion(
      run({ 'app.ts': `${HEAD}${symbols('Symbol')}${bySymbol}app.register(It);` }),
      'with token<Type>',
    );

    const start = "import { createResolver, token } from 'fluent-di';\n";
    const { folder, changed, asked } = run(
      {
        'a.ts': `${start}${byString}const app = createResolver().register('Log').instance(log);\napp.register(It);`,
        'b.ts': `${start}${byString}const app = createResolver<{ Log: Log }>();\napp.register('Log').instance(log);\napp.register(It);`,
        'c.ts': `${HEAD}${classes}${symbols('token<Log>')}${bySymbol.replace(classes, '')}app.register(It);`,
      },
      { on: ['.'] },
    );
    expect([Object.keys(changed), asked, compile(COMPILERS['TypeScript 7'], folder)]).to.deep.equal(
      [['a.ts', 'b.ts', 'c.ts'], '', ''],
    );
  });

  it('agrees with check --strict when the last parameter is optional', () => {
    const code = `${MAIL}class It { constructor(db: Db, size?: number) {} } class Old extends It {}\n`;
    const { folder, app } = run(
      { 'app.ts': `${HEAD}${code}app.register(Db).register(It).register(Old, [Db]);` },
      { packages: ['tsx'] },
    );
    writeFileSync(join(folder, 'app.ts'), `${app}\nexport default app;`);
    passes(folder, 'fluent-di', 'check', 'app.ts', '--strict');
  });
});
