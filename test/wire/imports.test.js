import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { wire } from '../../src/tools/wire/index.ts';
import { COMPILERS, compile } from '../support/compilers.js';
import { STRICT_OPTIONS, wired } from './project.js';

const FILES = {
  'db.ts': 'export class Db {} export interface Row {} export class Other { other = 1 }',
  'users.ts':
    "import type { Db } from './db.js'; export class Users { constructor(db: Db, later: () => Db) {} }",
};
const START = "import { createResolver } from 'fluent-di';\nimport { Users } from './users.js';\n";

/** Wires a file that registers `Users`, and returns its imports afterwards. */
function importsAfter(head, files) {
  const { text } = wired({
    ...FILES,
    ...files,
    'app.ts': `${head}\ncreateResolver().register(Users);\n`,
  });
  return text
    .slice(0, text.indexOf('\ncreateResolver().'))
    .replace("import { Users } from './users.js';\n", '');
}

describe('the imports that a list needs', () => {
  const LAZY = "import { createResolver, lazy } from 'fluent-di';\n";
  for (const [before, after] of [
    ['', "import { Db } from './db.js';\n"],
    ["import type { Db } from './db.js';", "import { Db } from './db.js';"],
    ["import type { Db, Row } from './db.js';", "import { Db, type Row } from './db.js';"],
    [
      "import { type Db as Base /* { */ } from './db.js';",
      "import { Db as Base /* { */ } from './db.js';",
    ],
    ["import type * as all from './db.js';", "import * as all from './db.js';"],
    ["import { Other } from './db.js';", "import { Other, Db } from './db.js';"],
    [
      "import {\n  Other, // first\n} from './db.js';",
      "import {\n  Other, // first\n  Db,\n} from './db.js';",
    ],
    [
      "import type { Row } from './db.js'; // rows",
      "import type { Row } from './db.js'; // rows\nimport { Db } from './db.js';",
    ],
    ['class Db {}', "import { Db as Db2 } from './db.js';\nclass Db {}"],
  ]) {
    it(`turn ${JSON.stringify(before)} into ${JSON.stringify(after)}`, () =>
      expect(importsAfter(START + before)).to.equal(LAZY + after));
  }

  it('keep the byte-order mark, line ends, quotes, lack of semicolons and of extensions', () => {
    const source =
      '\ufeff// é🏰\r\nimport di from "fluent-di"\r\nimport {Users} from "./users"\r\n\r\ndi.register(Users) // 城\r\n';
    expect(wired({ ...FILES, 'app.ts': source }).text).to.equal(
      '\ufeff// é🏰\r\nimport di, {lazy} from "fluent-di"\r\nimport {Users} from "./users"\r\nimport {Db} from "./db"\r\n\r\ndi.register(Users, [Db, lazy(Db)]) // 城\r\n',
    );
  });

  it('are removed together with the last item that used them', () => {
    const head =
      "import { createResolver, value } from 'fluent-di';\nimport { Other } from './db.js';\nimport { Gone } from './gone.js';\n";
    const { text } = wired({
      ...FILES,
      'gone.ts': 'export class Gone {}',
      'app.ts': `${head}class It { constructor(a: Other) {} }\ncreateResolver().register(It, [value(1), Gone, Other]);`,
    });
    expect(text.split('class It')[0]).to.equal(
      "import { createResolver } from 'fluent-di';\nimport { Other } from './db.js';\n",
    );
  });

  it('come after a hashbang, directives and a header, in a file that has none', () => {
    const body =
      '/** Wires. */\nexport default (app) => app.register(It);\nclass It { constructor(db: import("./db.js").Db) {} }';
    expect(wired({ ...FILES, 'app.ts': `#!/bin/node\n// Licence\n${body}` }).text).to.match(
      /^#!\/bin\/node\n\/\/ Licence\nimport \{ Db \} from ".\/db.js";\n\n\/\*\* Wires/,
    );
    expect(wired({ ...FILES, 'app.ts': `'use server';\n${body}` }).text).to.match(
      /^'use server';\nimport \{ Db \}/,
    );
  });

  it('are found through circular barrels, and use the barrel that the file already imports', () => {
    const files = {
      'a.ts': "export * from './b.js'; export * from './users.js';",
      'b.ts': "export * from './a.js'; export { Db, Db as Renamed } from './db.js';",
      'users.ts':
        "import * as all from './a.js'; export class Users { constructor(db: all.Renamed, x?: all.Nothing) {} }",
    };
    expect(
      importsAfter(
        "import { createResolver } from 'fluent-di';\nimport { Users } from './a.js';",
        files,
      ),
    ).to.include("{ Users, Db } from './a.js'");
  });

  it('use tsconfig paths and package imports where the file does', () => {
    const files = {
      'tsconfig.json': '{ "compilerOptions": { /* c */ "paths": { "@/*": ["./*"] } } }',
      'package.json': '{ "type": "module", "imports": { "#app/*": "./*.js" } }',
    };
    for (const [own, added] of [
      ['@/users.js', '@/db.js'],
      ['#app/users', '#app/db'],
    ])
      expect(importsAfter(START.replace('./users.js', own), files)).to.include(
        `import { Db } from '${added}';`,
      );
  });

  it('import from an installed or workspace package by its name', () => {
    const { folder } = wired({
      'node_modules/pg/package.json': '{ "main": "lib/index.js" }',
      'node_modules/pg/lib/index.js': 'not read',
      'node_modules/@types/pg/index.d.ts':
        'declare namespace pg { class Pool { constructor(size?: number); } } export = pg;',
      'packages/mail/package.json': '{ "name": "@acme/mail", "exports": "./src/index.ts" }',
      'packages/mail/src/index.ts': "export { default as Mailer } from './mailer.js';",
      'packages/mail/src/mailer.ts': 'export default class {}',
      'users.ts':
        "import { Pool } from 'pg'; import type { Mailer } from '@acme/mail'; export class Users { constructor(pool: Pool, mailer: Mailer) {} }",
      'main.ts': `${START}createResolver().register(Users);`,
      'app.ts': '',
    });
    mkdirSync(join(folder, 'node_modules/@acme'));
    symlinkSync(join(folder, 'packages/mail'), join(folder, 'node_modules/@acme/mail'), 'junction');
    const { notes } = wire([join(folder, 'main.ts')], { add: true });
    expect(readFileSync(join(folder, 'main.ts'), 'utf8')).to.equal(
      `${START}import { Pool } from 'pg';\nimport { Mailer } from '@acme/mail';\ncreateResolver().register(Users, [Pool, Mailer]).register(Mailer);`,
    );
    expect(notes.map(({ text }) => text).join()).to.include(
      'it needs Pool, which is not registered',
    );
  });

  it('take a token from the wiring file that exports it, and ask for one that is not exported', () => {
    const files = (keyword) => ({
      'app.ts':
        "import type { Resolver } from 'fluent-di';\nimport { It } from './it.js';\nexport default (app: Resolver) => app.register(It);",
      'app2.ts': `import di, { token } from 'fluent-di'; import type { Row } from './db.js'; ${keyword} const T = { row: token<Row>('row') }; di.register(T.row).instance({});`,
      'it.ts': "import type { Row } from './db.js'; export class It { constructor(row: Row) {} }",
      ...FILES,
    });
    expect(wired(files('export')).text)
      .to.include("import { T } from './app2.js';")
      .and.include('[T.row]');
    expect(wired(files('')).questions.join()).to.include('T cannot be imported. Export it from');
  });

  it('are written with require in CommonJS', () => {
    const { text } = wired({
      'db.cjs': 'module.exports = class Db {};',
      'users.cjs':
        'class Users { constructor(url, size = 1) {} } class Feed extends Users {} module.exports = { Users, Feed };',
      'app.cjs':
        "'use strict';\nconst { createResolver } = require('fluent-di');\nconst { Feed } = require('./users.cjs');\nconst app = createResolver().register('url').instance('it\\'s').register('size').instance(2);\napp.register('db').as(require('./db.cjs')).register(Feed);\n",
    });
    expect(text)
      .to.include("const { createResolver, optional } = require('fluent-di');")
      .and.include("register(Feed, ['url', optional('size')])");
  });

  it('are written with import = require if the file uses that form', () => {
    const { text } = wired({
      ...FILES,
      'app.cts':
        "import di = require('fluent-di');\nimport users = require('./users.js');\ndi.register(users.Users);\n",
    });
    expect(text)
      .to.include("import DbModule = require('./db.js');")
      .and.include('[DbModule.Db, di.lazy(DbModule.Db)]');
  });

  it('escape quotes, backslashes and line separators in a string name', () => {
    const name = "'a\\'\\u2028\\\\ ${x}'";
    const { text } = wired({
      'app.ts': `import di from 'fluent-di'; class Db {} class It { constructor(db: Db) {} } di.register(${name}).as(Db).register(It);`,
    });
    expect(text).to.include(`register(It, [${name}])`);
  });
});

describe('wire, importing several names from one module', () => {
  const files = {
    'db.ts':
      'export default class Pool {} export class Db {} export class Other {} export interface Row {}',
  };
  const needing = (types) => ({
    ...files,
    'users.ts': `import type Pool from './db.js'; import type { Db, Other } from './db.js';
      export class Users { constructor(${types.map((type, index) => `p${index}: ${type}`)}) {} }`,
  });

  for (const [before, types, after] of [
    ['type { Db }', ['Db', 'Other'], '{ Db, Other }'],
    ['type { Db, Row }', ['Other', 'Db'], '{ Db, type Row, Other }'],
    ['type Pool', ['Pool', 'Db'], 'Pool, { Db }'],
    ['type { Db }', ['Db', 'Pool'], 'Pool, { Db }'],
    ['', ['Db', 'Pool'], 'Pool, { Db }'],
  ]) {
    it(`writes the single import ${after}, starting from ${JSON.stringify(before)}`, () => {
      const head = START + (before && `import ${before} from './db.js';\n`);
      expect(importsAfter(head, needing(types))).to.equal(
        `import { createResolver } from 'fluent-di';\nimport ${after} from './db.js';\n`,
      );
    });
  }
});

describe('a file with @ts-expect-error still compiles after wire @slow', () => {
  const files = {
    'db.ts': FILES['db.ts'],
    'tsconfig.json': JSON.stringify({ compilerOptions: STRICT_OPTIONS }),
    'untyped.js': 'export class Gone {}',
    'it.ts':
      "import type { Other } from './db.js'; export class It { constructor(public a: Other) {} }",
  };
  const EXPECT = '// @ts-expect-error';

  for (const [title, head] of Object.entries({
    'the import below it is removed': `${EXPECT}\nimport { Gone } from './untyped.js';`,
    'a comment stands between the two': `/* @ts-expect-error */\n\n// Old.\nimport { Gone } from './untyped.js';`,
    'the name below it is removed': `import {\n  ${EXPECT}\n  Gone,\n  Db,\n} from './old.js';\nexport { Db };`,
    'it is about one name of a line': `${EXPECT}\nimport { Gone, Db } from './old.js';\nexport { Db };`,
    'it stands inside an import that is removed': `import {\n  Gone,\n  ${EXPECT}\n} from './untyped.js';`,
  })) {
    it(`when ${title}`, () => {
      const { folder, text } = wired({
        ...files,
        'old.js': 'export class Gone {} export class Db {}',
        'app.ts': `import { createResolver, lazy } from 'fluent-di';\n${head}\nimport { It } from './it.js';\nimport { Other } from './db.js';
          createResolver().register(Other).register(It, [lazy(Gone), Other]);`,
        'old.d.ts': 'export declare class Db {}',
      });
      expect(text).to.include('register(It, [Other])');
      expect(compile(COMPILERS['TypeScript 7'], folder), text).to.equal('');
    });
  }

  it('when its first import is added above a statement with that comment', () => {
    const { folder, text } = wired({
      ...files,
      'app.ts': `${EXPECT}\nexport const size: number = '';
        export default (app: import('fluent-di').Resolver) => app.register(It);
        class It { constructor(public db: import('./db.js').Db) {} }`,
    });
    expect(text).to.include('register(It, [Db])');
    expect(compile(COMPILERS['TypeScript 7'], folder), text).to.equal('');
  });
});

describe('wire --add', () => {
  const files = {
    'all.ts': `import { singleton } from 'tsyringe';
      export abstract class Pool {}
      @singleton() export class Db { constructor(url: string) {} }
      export class Repo { constructor(db: Db) {} }
      export class Users { constructor(repo: Repo, db: Db) {} }
      export class Odd { constructor(pool: Pool, hidden: Hidden) {} }
      class Hidden {}`,
  };
  const head =
    "import { createResolver } from 'fluent-di';\nimport { Odd, Users } from './all.js';\n";
  const after = (body, options) =>
    wired({ ...files, 'app.ts': head + body }, { add: true, ...options });

  it('adds a statement for each class, on the parent resolver rather than the child', () => {
    const { text } = after(
      "const app = createResolver<any>();\n{\n  app.register('url').instance(''); // where\n}\napp.create().register(Users);\n",
    );
    expect(text).to.include(
      "// where\n  app.register(Repo, [Db]);\n  app.register(Db, ['url']).asSingleton();\n}\napp.create().register(Users, [Repo, Db]);",
    );
  });

  it('appends to a chain, after the names that the added classes need', () => {
    const { text } = after(
      "createResolver()\n  .register(Users)\n  .register('url').instance('')\n  .resolve(Users);",
      { singletons: true },
    );
    expect(text).to.include(
      "instance('')\n  .register(Repo, [Db]).asSingleton()\n  .register(Db, ['url']).asSingleton()\n  .resolve(Users);",
    );
  });

  it('adds a class without a list if a parameter cannot be filled, and asks at the new line', () => {
    const { text, questions } = after('const app = createResolver();\napp.register(Users);\n');
    expect(text.split('\n')[5]).to.equal('app.register(Db).asSingleton();');
    expect(questions.join()).to.match(/^app\.ts:6: Db: nothing fits the parameter `url: string`/);
  });

  it('adds neither an abstract class nor one that cannot be imported', () => {
    const { text, questions } = after('createResolver().register(Odd);');
    expect(text).to.equal(`${head}createResolver().register(Odd);`);
    expect(questions.join()).to.include('it needs Pool').and.include('Hidden cannot be imported');
  });
});
