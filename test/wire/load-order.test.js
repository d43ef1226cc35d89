// Each program prints the URL that db.ts read while it loaded. That is 'real' only after the set-up code has run.

import { expect } from 'chai';
import { runAroundWire } from './running.js';

const lines = (...all) => `${all.join('\n')}\n`;

const DI = "import { createResolver } from 'fluent-di';";
const USERS = "import { Users } from './users.js';";
const DOTENV = "import dotenv from 'dotenv';";
const LOAD_ENV = "import './load-env.js';";
const WIRING = 'export const app = createResolver().register(Users);';
const APP = "import { app } from './app.js';";
const PRINT = "import { url } from './db.js';\nconsole.log(url, app.names().length > 0);";
const PRINT_LATER = "console.log((await import('./db.js')).url, app.names().length > 0);";

const FILES = {
  'load-env.ts': "process.env.DB_URL = 'real';\nexport {};",
  'db.ts': lines(
    "export const url = process.env.DB_URL ?? 'default';",
    'export class Db {}',
    'export interface Row {}',
  ),
  'users.ts': "import type { Db } from './db.js';\nexport class Users { constructor(db: Db) {} }",
  'main.ts': lines(APP, PRINT),
};
const USERS_LOADING_DB =
  "import { Db } from './db.js';\nexport class Users { static db = Db; constructor(db: Db) {} }";

function expectList(files, options, url = 'real') {
  const result = runAroundWire({ ...FILES, ...files }, { add: true, ...options });
  expect(result.before).to.equal(`${url} true`);
  expect(result.after, result.text).to.equal(result.before);
  expect(result.asked).to.equal('');
  expect(result.text).to.match(/register\(Users, \[(\w+\.)?Db\]\)/);
  expect(result.changedAgain).to.equal(0);
  return result.text;
}

function expectQuestion(files, place, url = 'real') {
  const result = runAroundWire({ ...FILES, ...files }, { add: true });
  expect(result.before).to.equal(`${url} true`);
  expect(result.after, result.text).to.equal(result.before);
  expect(result.asked).to.include('importing Db').and.include(place);
}

describe('wire puts an import below set-up code @slow', () => {
  for (const [title, head] of Object.entries({
    'an `import type`': ["import type { Db } from './db.js';", LOAD_ENV],
    'a `type` in braces': [
      "import { type Db, type Row } from './db.js';",
      "import 'dotenv/config';",
    ],
    'an import of a namespace of types': ["import type * as all from './db.js';", LOAD_ENV],
    'an import that the compiler erased': ["import { Db } from './db.js';", LOAD_ENV],
    'a name that could join an erased import': ["import { Row } from './db.js';", LOAD_ENV],
    'a new import, where a statement stands between the imports': ['const a = 1;', LOAD_ENV],
  })) {
    it(`keeps the load order for ${title}`, () => {
      expectList({ 'app.ts': lines(DI, USERS, ...head, WIRING) });
    });
  }

  it('treats a module with exports as set-up code, and moves an import together with its comments', () => {
    const text = expectList({
      'env.ts': lines(DOTENV, 'export const result = dotenv.config();'),
      'app.ts': lines(
        DI,
        '// @ts-ignore',
        "import type { Db, Row } from './db.js'; // rows",
        "import { result } from './env.js';",
        USERS,
        WIRING,
        'export const env = result;',
      ),
    });
    expect(text).to.include(
      lines(
        DI,
        "import { result } from './env.js';",
        USERS,
        '// @ts-ignore',
        "import { Db, type Row } from './db.js'; // rows",
      ),
    );
  });

  for (const first of ['', "import type { Db } from './db.js';"]) {
    it(`in TypeScript that is compiled to CommonJS, after ${JSON.stringify(first)}`, () => {
      const app = lines(DI, first, DOTENV, 'dotenv.config();', USERS, WIRING);
      expectList({ 'users.ts': USERS_LOADING_DB, 'app.ts': app }, { type: 'commonjs' });
    });
  }

  for (const setUp of ["require('dotenv').config();", "const env = require('dotenv').config();"]) {
    it(`in CommonJS, after ${setUp}`, () => {
      const app = lines(
        "const { createResolver } = require('fluent-di');",
        "const { Users } = require('./users.js');",
        setUp,
        'exports.app = createResolver().register(Users);',
      );
      expectList({ 'app.js': app }, { type: 'commonjs' });
    });
  }

  it('keeps an import that loads set-up code below a module that ran before that code', () => {
    const files = {
      'db.ts': lines(LOAD_ENV, 'export class Db {}'),
      'early.ts': "export const url = process.env.DB_URL ?? 'default';",
      'app.ts': lines(
        DI,
        "import type { Db } from './db.js';",
        "import './early.js';",
        USERS,
        WIRING,
      ),
      'main.ts': lines(APP, PRINT.replace('db.js', 'early.js')),
    };
    expectList(files, {}, 'default');
  });

  it('still loads set-up code that only a removed import loaded', () => {
    expectList({
      'gone.ts': lines(LOAD_ENV, 'export class Gone {}'),
      'db.ts': FILES['db.ts'].replace('Db {}', 'Db { query() {} }'),
      'app.ts': lines(
        DI,
        "import { Gone } from './gone.js';",
        USERS,
        WIRING.replace('Users', 'Users, [Gone]'),
      ),
    });
  });
});

describe('wire asks rather than add an import that would run before set-up code @slow', () => {
  const PLAIN = lines(DI, USERS, WIRING);

  for (const setUp of [
    'dotenv.config();',
    "process.env.DB_URL ??= 'real';",
    "Object.assign(process.env, { DB_URL: 'real' });",
    "['DB_URL'].forEach((key) => { process.env[key] = 'real'; });",
    'const loaded = load(); function load() { return dotenv.config(); }',
  ]) {
    it(`in an ES module with ${setUp}`, () =>
      expectQuestion({ 'app.ts': lines(DI, USERS, DOTENV, setUp, WIRING) }, 'app.ts:4'));
  }

  it('when the set-up code is below the registration', () =>
    expectQuestion({ 'app.ts': lines(DI, USERS, DOTENV, WIRING, 'dotenv.config();') }, 'app.ts:5'));

  it('when the set-up code fills a settings object', () => {
    const SETTINGS = "import { settings, setUrl } from './settings.js';";
    const files = {
      'settings.ts':
        "export const settings = { url: 'default' };\nexport function setUrl(url) { settings.url = url; }",
      'db.ts': lines(SETTINGS, 'export const { url } = settings;', 'export class Db {}'),
      'app.ts': lines(DI, USERS, SETTINGS, "setUrl('real');", WIRING),
    };
    expectQuestion(files, 'app.ts:4');
  });

  it('when main.ts imports the set-up code after the wiring', () =>
    expectQuestion({ 'app.ts': PLAIN, 'main.ts': lines(APP, LOAD_ENV, PRINT) }, 'load-env.ts:1'));

  it('when main.ts runs the set-up code before a dynamic import', () =>
    expectQuestion(
      { 'app.ts': PLAIN, 'main.ts': lines(DOTENV, 'dotenv.config();', APP, PRINT_LATER) },
      'main.ts:2',
    ));

  it('when the set-up code is in a function of main.ts, which loads the wiring through another file', () => {
    const main = lines(
      "import { app } from './server.js';",
      DOTENV,
      `export async function start() { dotenv.config(); ${PRINT_LATER} }`,
      'start();',
    );
    const server = "export { app } from './app.js';";
    expectQuestion({ 'app.ts': PLAIN, 'server.ts': server, 'main.ts': main }, 'main.ts:');
  });

  it('when the module that reads the environment is imported by the class', () => {
    const files = {
      'url.ts': "export const url = process.env.DB_URL ?? 'default';",
      'db.ts': "export { url } from './url.js';\nexport class Db {}",
      'app.ts': PLAIN,
      'main.ts': lines(APP, "import 'dotenv/config';", PRINT),
    };
    expectQuestion(files, 'main.ts:2');
  });

  for (const reader of [
    'export class Db { static url = process.env.DB_URL; }\nexport const url = Db.url;',
    'export class Db { url = process.env.DB_URL; }\nexport const { url } = new Db();',
    'export class Db {}\nconst read = () => process.env.DB_URL;\nexport const url = read();',
  ]) {
    it(`when the imported module contains ${JSON.stringify(reader)}`, () =>
      expectQuestion(
        { 'db.ts': reader, 'app.ts': PLAIN, 'main.ts': lines(APP, LOAD_ENV, PRINT) },
        'load-env.ts:1',
      ));
  }

  it('and when the import would move set-up code ahead of a module that ran without it', () => {
    const files = {
      'db.ts': lines(LOAD_ENV, 'export class Db {}'),
      'early.ts': "export const url = process.env.DB_URL ?? 'default';",
      'app.ts': PLAIN,
      'main.ts': lines(APP, PRINT.replace('db.js', 'early.js'), "import './db.js';"),
    };
    expectQuestion(files, 'early.ts', 'default');
  });
});

describe('wire adds an import without asking about load order @slow', () => {
  it('if main.ts runs its set-up code first', () => {
    expectList({ 'app.ts': lines(DI, USERS, WIRING), 'main.ts': lines(LOAD_ENV, APP, PRINT) });
  });

  it('if the module imports its own set-up code', () => {
    expectList({ 'app.ts': lines(DI, USERS, WIRING), 'db.ts': lines(LOAD_ENV, FILES['db.ts']) });
  });

  it('if the module only has declarations and constants', () => {
    expectList({
      'db.ts': lines(
        "import { token } from 'fluent-di';",
        "export const url = 'real', DB = token('db'), cache = new Map();",
        'export enum Kind { Main }',
        'export class Db extends Error { url = process.env.DB_URL; }',
      ),
      'app.ts': lines(DI, USERS, DOTENV, 'dotenv.config();', WIRING),
    });
  });

  it('if the program has no set-up code, and leaves the import in its place', () => {
    const files = {
      'log.ts':
        'export const log = { info() {} };\nexport function more(app) { app.register(Map); }',
      'app.ts': lines(
        DI,
        "import type { Db } from './db.js';",
        "import { log, more } from './log.js';",
        USERS,
        "log.info('wiring');",
        'const sizes = []; sizes.push(1);',
        'more(createResolver());',
        'setImmediate(() => { process.exitCode = 0; });',
        WIRING,
      ),
      'main.ts': lines(APP, "process.on('exit', () => {});", PRINT_LATER, 'process.exit(0);'),
    };
    expect(expectList(files, {}, 'default')).to.include(lines(DI, "import { Db } from './db.js';"));
  });
});
