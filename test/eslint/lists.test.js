import { join } from 'node:path';
import { expect } from 'chai';
import { wire } from '../../src/tools/wire/index.ts';
import { lintable, summaryOf } from './linting.js';
import { SHOP, usersWith } from './shop.js';

const RULE = 'list-matches-constructor';

describe('list-matches-constructor', () => {
  const STALE = { ...SHOP, 'users.ts': usersWith('db: Db, mailer: Mailer') };

  it('says nothing about lists that match', () => {
    expect(lintable(SHOP).lintAll()).to.deep.equal([]);
  });

  it('reports a missing item at the registration, and at the parameter', () => {
    expect(summaryOf(lintable(STALE).lintAll())).to.have.members([
      `${RULE} app.ts register(Users, [Db])`,
      `${RULE} users.ts mailer: Mailer`,
    ]);
  });

  it('names the place of the list at the parameter, and offers no fix there', () => {
    const [{ message, fix }] = lintable(STALE).lint('users.ts');
    expect(message).to.match(/The list of Users at \S*app\.ts:5 has no fitting item/);
    expect(fix).to.equal(undefined);
  });

  it('reports a surplus item at the constructor', () => {
    const reports = lintable({ ...SHOP, 'users.ts': usersWith('') }).lint('users.ts');
    expect(summaryOf(reports)).to.deep.equal([`${RULE} users.ts constructor`]);
  });

  it('reports an unfillable parameter at the registration and at the parameter, without a fix', () => {
    const reports = lintable({ ...SHOP, 'users.ts': usersWith('db: Db, url: string') }).lintAll();
    expect(summaryOf(reports)).to.have.members([
      `${RULE} app.ts register(Users, [Db])`,
      `${RULE} users.ts url: string`,
    ]);
    for (const { message, fix } of reports) {
      expect(message).to.include('nothing fits the parameter `url: string`');
      expect(fix).to.equal(undefined);
    }
  });

  it("reports a subclass's list at the constructor of its base", () => {
    const project = lintable({
      ...SHOP,
      'admins.ts': "import { Users } from './users.js'; export class Admins extends Users {}",
      'more.ts':
        "import { app } from './app.js'; import { Admins } from './admins.js'; app.register(Admins);",
    });
    expect(project.lint('users.ts')[0].message).to.include('The list of Admins');
  });

  it("reports a factory's list at its parameter", () => {
    const project = lintable({
      ...SHOP,
      'open.ts': "import type { Db } from './db.js'; export const open = (db: Db) => db;",
      'more.ts':
        "import { app } from './app.js'; import { open } from './open.js'; app.register('x').asFunction(open);",
    });
    expect(summaryOf(project.lint('open.ts'))).to.deep.equal([`${RULE} open.ts db: Db`]);
  });

  it('says that a class is autowired, and reports nothing at its constructor', () => {
    const reports = lintable({
      'app.js': `import { createResolver } from 'fluent-di'; class Users { constructor(db) {} }
        createResolver({ autowired: true }).register('db').instance(1).register(Users);`,
    }).lintAll();
    expect(reports.map(({ message }) => message)).to.deep.equal([
      "Users is autowired. fluent-di wire would give it the list ['db'].",
    ]);
  });

  const UNREGISTERED = { ...SHOP, 'app.ts': SHOP['app.ts'].replace('app.register(Db);', '') };

  it('leaves a listed class that is not registered to no-unregistered', () => {
    expect(summaryOf(lintable(UNREGISTERED).lintAll())).to.deep.equal([
      'no-unregistered app.ts Db',
    ]);
  });

  it('reports an unregistered class in a list itself if no-unregistered is off', () => {
    const [{ message }] = lintable(UNREGISTERED, { rules: [RULE] }).lintAll();
    expect(message).to.include('it needs Db, which is not registered');
  });

  const SEVERAL = {
    ...STALE,
    'orders.ts':
      "import type { Db } from './db.js'; import type { Mailer } from './mailer.js'; export class Orders { constructor(m: Mailer, db: Db) {} }",
    'app.ts': `${SHOP['app.ts'].replace('\n', "\nimport { Orders } from './orders.js';\n")}app.register(Orders);\n`,
  };

  it('attaches one fix for the whole file to one report', () => {
    expect(
      lintable(SEVERAL)
        .lint('app.ts')
        .map(({ fix }) => !!fix),
    ).to.deep.equal([true, false]);
  });

  it('offers no fix in a file in which a comment turns it off for a line', () => {
    const text = `${SEVERAL['app.ts']}// oxlint-disable-next-line fluent-di/${RULE}\n`;
    expect(
      lintable(SEVERAL)
        .lint('app.ts', text)
        .map(({ fix }) => !!fix),
    ).to.deep.equal([false, false]);
  });

  for (const [form, saved] of Object.entries({
    'line feeds': (text) => text,
    'a byte-order mark and CRLF': (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`,
    'emoji before the place': (text) => `// 🧵 naïve\n${text}`,
  })) {
    it(`fixes a file exactly as wire does, in a file with ${form}`, () => {
      const project = lintable({ ...SEVERAL, 'app.ts': saved(SEVERAL['app.ts']) });
      const fixed = project.fixed('app.ts');
      wire([join(project.folder, 'app.ts')]);
      expect(fixed).to.equal(project.read('app.ts')).and.include('[Mailer, Db]');
    });
  }
});

describe('the rules in a workspace', () => {
  const manifest = (name, more) =>
    JSON.stringify({ name, type: 'module', exports: './index.ts', ...more });
  const CORE = `import { createResolver } from 'fluent-di';
    export class Db {} export class Users { constructor(db: Db) {} }
    export const app = createResolver().register(Users, [Db]);`;
  const WEB = "import { app, Db } from '../core/index.js'; app.replace(Db);";
  const workspace = (root, web) => ({
    ...root,
    'core/package.json': manifest('core'),
    'core/index.ts': CORE,
    'web/package.json': manifest('web', web),
    'web/index.ts': WEB,
  });
  const DEPENDENT = { dependencies: { core: '*' } };

  for (const [tool, root] of Object.entries({
    npm: { 'package.json': '{ "workspaces": ["*"] }' },
    pnpm: { 'pnpm-workspace.yaml': 'packages: ["*"]' },
  })) {
    it(`see the registrations of a dependent package under ${tool}`, () => {
      expect(lintable(workspace(root, DEPENDENT)).lint('core/index.ts')).to.deep.equal([]);
    });
  }

  for (const [title, built] of Object.entries({
    'its declarations': {
      'core/dist/index.d.ts':
        "export declare const app: import('fluent-di').Resolver; export declare class Db {}",
    },
    'its bundle': {
      'core/dist/index.js':
        "import { createResolver } from 'fluent-di'; export const app = createResolver(); export class Db {}",
    },
    'a build that is not there yet': {},
  })) {
    it(`report nothing for a resolver that another package imports from ${title}`, () => {
      const files = workspace({ 'package.json': '{ "workspaces": ["*"] }' }, DEPENDENT);
      const web = WEB.replace('core/index', 'core/dist/index');
      expect(
        lintable({ ...files, ...built, 'web/index.ts': web }).lint('core/index.ts'),
      ).to.deep.equal([]);
    });
  }

  it('read no other package unless the settings name its wiring', () => {
    expect(lintable(workspace({})).lint('core/index.ts')).to.have.length(1);
    const settings = { wiring: ['*/index.ts'] };
    expect(lintable(workspace({}), { settings }).lint('core/index.ts')).to.deep.equal([]);
  });

  it('read a folder whose package.json only gives a module type', () => {
    const files = {
      'core/index.ts': CORE,
      'web/package.json': '{ "type": "module" }',
      'web/index.ts': WEB,
    };
    expect(lintable(files).lint('core/index.ts')).to.deep.equal([]);
  });

  for (const [settings, message] of [
    [{ wiring: 'app.ts' }, 'must look like this'],
    [{ wiring: ['lost/*.ts'] }, "No source file matches 'lost/*.ts'"],
  ]) {
    it(`report the invalid settings ${JSON.stringify(settings)} only once`, () => {
      const reports = lintable(SHOP, { settings }).lintAll();
      expect(reports).to.have.length(1);
      expect(reports[0].message).to.include(message);
    });
  }
});
