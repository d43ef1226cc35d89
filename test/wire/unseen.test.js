// Code that wire cannot follow must not lead it to change a working program.

import { expect } from 'chai';
import { HEAD, wired } from './project.js';
import { runAroundWire } from './running.js';

const CLASSES = {
  'db.ts': 'export class Db { query() {} }',
  'users.ts': "import type { Db } from './db.js'; export class Users { constructor(db: Db) {} }",
};
const NEEDS_DB = `import { Users } from './users.js';\n${HEAD}app.register(Users);\n`;

describe('wire --add', () => {
  for (const [title, [more, files]] of Object.entries({
    'a class from an alias that cannot be followed': [
      "import { Db } from '@app/db'; app.register(Db);",
    ],
    'a class from a file that has moved': ["import { Db } from './old/db.js'; app.register(Db);"],
    'a default import that cannot be found': ["import Db from '~/db'; app.register(Db);"],
    'a class whose import is missing': ['app.register(Db);'],
    'one of two classes': [
      "import * as all from './db.js'; const Chosen = Date.now() ? all.Db : Map; app.register(Chosen);",
    ],
    'a file that imports the resolver through such an alias': [
      'export { app };',
      {
        'more.ts': "import { app } from '@wiring'; import { Db } from './db.js'; app.register(Db);",
      },
    ],
    'a file that does not parse': [
      'export { app };',
      { 'more.ts': "import { app } from './app.js'; app.register(" },
    ],
  })) {
    it(`adds no class if the project has ${title}, and names that place`, () => {
      const { text, questions } = wired(
        { ...CLASSES, ...files, 'app.ts': NEEDS_DB + more },
        { add: true },
      );
      expect(text.split('register(')).to.have.length((NEEDS_DB + more).split('register(').length);
      expect(questions.join()).to.match(
        /not all that registers on this resolver can be seen \(\S*(app|more)\.ts:\d/,
      );
    });
  }

  for (const [title, more] of Object.entries({
    "a token from the user's own function":
      "const named = (text: string) => token<number>(text); const A = named('a'); app.register(A).instance(1);",
    'a computed string': 'const name = `a${1}`; app.register(name).instance(1);',
    "a class of the runtime's": 'app.register(AbortController);',
  })) {
    it(`still adds a class if the wiring registers ${title}`, () => {
      const { text } = wired({ ...CLASSES, 'app.ts': NEEDS_DB + more }, { add: true });
      expect(text).to.include('app.register(Db);');
    });
  }

  it('still adds a class if the resolver uses a module with options', () => {
    const { text } = wired(
      {
        ...CLASSES,
        'app.ts': `${NEEDS_DB}const payments = (fee: number) => (di: typeof app) => di.register('fee').instance(fee);\napp.use(payments(1));`,
      },
      { add: true },
    );
    expect(text).to.include('app.register(Db);');
  });

  for (const [title, body] of Object.entries({
    'an early return': 'if (!Date.now()) return;\ndi.register(Report);',
    'a try block': 'try {\ndi.register(Report);\n} catch {}',
  })) {
    it(`does not put the registration of a shared class inside a function with ${title}`, () => {
      const module = `import type { Db } from './db.js'; class Report { constructor(db: Db) {} }
        function reports(di: typeof app) {\n${body}\n}\n`;
      const { text } = wired(
        { ...CLASSES, 'app.ts': `${module}${NEEDS_DB}reports(app);` },
        { add: true },
      );
      expect(text).to.include('app.register(Db);');
    });
  }
});

describe('wire leaves autowiring alone', () => {
  const CAR = 'class Car { radio = null; constructor(engine) {} }';
  const STEPS =
    ".register('engine').instance(1).register('radio').instance(2).register('car').as(Car);";

  for (const [title, resolver] of Object.entries({
    'on the default resolver, where it also fills properties': 'di.autowired(true)',
    'on a DependencyResolver': 'new di.DependencyResolver().autowired()',
    'with strict: false': 'di.createResolver({ strict: false, autowired: true })',
    'if unseen code may set a name transformer':
      'const app = di.createResolver({ autowired: true }); setUp({ app }); app',
  })) {
    it(title, () => {
      const source = `import di from 'fluent-di'; ${CAR} ${resolver}${STEPS}`;
      expect(wired({ 'app.js': source }).text).to.equal(source);
    });
  }
});

describe('wire writes no list if an autowired parameter with a default may come from values', () => {
  const NOTES = `import { createResolver } from 'fluent-di'; import { unitOfWork } from 'fluent-di/http';
    import { Scope } from 'fluent-di/react'; class Notes { constructor(db, user = 'system') {} }
    createResolver({ autowired: true }).register('db').instance(1).register(Notes).register('run').asFunction((run) => run, [unitOfWork(Notes)]);`;

  for (const [title, code] of Object.entries({
    'a unit of work is given it':
      "export const go = (run) => run(() => {}, { values: [['user', 'guest']] });",
    'a unit of work may be given it':
      'export const go = (run, values) => run(() => {}, { values });',
    'a Scope is given it': "export const page = <Scope values={[['user', 'guest']]} />;",
  })) {
    it(`if ${title}`, () => expect(wired({ 'app.js': NOTES + code }).text).to.equal(NOTES + code));
  }
});

describe('wire asks before it imports a file whose registrations depend on load order', () => {
  const shared = (name, steps) =>
    `import { di } from './di.js'; export class ${name} { only${name}() {} } di${steps};`;
  const FILES = {
    'di.ts': "import { createResolver } from 'fluent-di'; export const di = createResolver();",
    'app.ts':
      "import { di } from './di.js'; import type { S3 } from './s3.js'; class Backup { constructor(s3: S3) {} } di.register(Backup);",
  };

  for (const [title, [own, other]] of Object.entries({
    'a name that another file registers too': [
      ".register(S3).register('store').as(S3)",
      ".register('store').as(Disk)",
    ],
    'a tag whose order counts': [".register(S3).tag('stores')", ".register(Disk).tag('stores')"],
    'a replacement': [".register(S3).replace('store').as(S3)", '.register(Disk)'],
  })) {
    it(title, () => {
      const { text, questions } = wired({
        ...FILES,
        's3.ts': shared('S3', own),
        'disk.ts': shared('Disk', other),
      });
      expect(text).to.equal(FILES['app.ts']);
      expect(questions.join()).to.include('whose registrations depend on which files load');
    });
  }

  it('adds the import if the file only registers its own class', () => {
    const { text } = wired({ ...FILES, 's3.ts': shared('S3', '.register(S3)') });
    expect(text).to.include('register(Backup, [S3])');
  });
});

describe('wire asks rather than add an import that would run before indirect set-up code @slow', () => {
  const FILES = {
    'db.ts':
      "import { shared } from './shared.js'; export const url = process.env.DB_URL ?? shared.url; export class Db {}",
    'shared.ts': "import { Settings } from 'settings'; export const shared = new Settings();",
    'node_modules/settings/index.js':
      "exports.Settings = class { url = 'default'; use(fn) { this.url = fn(); } };",
    'users.ts': CLASSES['users.ts'],
    'app.ts': `${NEEDS_DB}export { app };`,
    'main.ts':
      "import { app } from './app.js'; import { done } from './set-up.js'; import { url } from './db.js'; console.log(url, !!app, !!done);",
  };
  const BASE = "import dotenv from 'dotenv'; class Config { constructor() { dotenv.config(); } }";

  for (const [title, setUp] of Object.entries({
    'in a constructor': `${BASE} export const done = new Config();`,
    "in a base class's constructor": `${BASE} class Own extends Config {} export const done = new Own();`,
    "a call of use() on a package's object":
      "import { shared } from './shared.js'; shared.use(() => 'real'); export const done = 1;",
  })) {
    it(title, () => {
      const { before, after, asked } = runAroundWire(
        { ...FILES, 'set-up.ts': setUp },
        { add: true },
      );
      expect(before).to.equal('real true true');
      expect(after).to.equal(before);
      expect(asked).to.include('importing Db');
    });
  }
});

describe('wire, with a generic class that is registered with a value', () => {
  const TYPES = `interface Cat { purrs: true } interface Dog { barks: true }
    class Repo<T> { rows: T[] = [] } class Cats { constructor(repo: Repo<Cat>) {} }`;

  for (const provider of [
    'instance(new Repo<Dog>())',
    'asFunction((): Repo<Dog> => new Repo())',
    'fromScope<Repo<Dog>>()',
  ]) {
    it(`asks if ${provider} has other type arguments`, () => {
      const { questions } = wired({
        'app.ts': `${HEAD}${TYPES} app.register(Repo).${provider}.register(Cats);`,
      });
      expect(questions.join()).to.include('nothing fits the parameter `repo: Repo<Cat>`');
    });
  }
});

describe("wire, with '$signal' in a list", () => {
  it('writes a new parameter that comes before the signal', () => {
    const { text } = wired({
      'app.ts': `${HEAD}class Db { query() {} } class Chat { constructor(db: Db, stop: AbortSignal) {} }
        app.register(Db).register(Chat, ['$signal']);`,
    });
    expect(text).to.include("[Db, '$signal']");
  });
});
