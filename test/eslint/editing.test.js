// An editor lints one unsaved text after another in one process, while files change on disk.

import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { parseSync } from 'oxc-parser';
import { applied } from '../../src/tools/source/writing/text.ts';
import { until } from '../support/helpers.js';
import { lintable, summaryOf } from './linting.js';
import { SHOP, usersWith } from './shop.js';

const LONGER = usersWith('db: Db, mailer: Mailer');
const save = ({ folder }, path, text) => writeFileSync(join(folder, path), text);

describe('the lint plugin on unsaved text', () => {
  const OPTIONS = 'interface Options { size: number }';
  const saved = { ...SHOP, 'users.ts': usersWith('db: Db', `${OPTIONS}\nexport class Audit {}`) };
  saved['mail.ts'] += "import { Audit } from './users.js'; app.register(Audit);";
  const HANDLER =
    "import { scopeOf } from 'fluent-di/http'; export const get = (c) => scopeOf(c).resolve('x');";
  const edit = (from, to) => saved['users.ts'].replace(from, to);

  for (const [title, [text, count]] of Object.entries({
    'a new parameter': [edit('db: Db', 'db: Db, mailer: Mailer'), 1],
    'a parameter whose class is in the same file': [edit('db: Db', 'db: Db, audit: Audit'), 1],
    'a parameter that nothing fits': [edit('db: Db', 'db: Db, options: Options'), 1],
    'a new class that is not registered': [
      edit('db: Db) {}\n}', 'db: Db, fresh: Fresh) {}\n}\nexport class Fresh {}'),
      1,
    ],
    'a first constructor': [edit('Audit {}', 'Audit { constructor(db: Db) {} }'), 1],
    'a new base class': [
      edit('Audit {}', 'Audit extends Base {}').replace(
        OPTIONS,
        'class Base { constructor(db: Db) {} }',
      ),
      1,
    ],
    'an edited type of the same file': [
      edit('db: Db', 'db: Options').replace('size: number', 'query(): void'),
      0,
    ],
    'a new $inject': [
      `${edit('Audit {}', 'Audit { constructor(db: Db) {} }')}Audit.$inject = ['db'];`,
      0,
    ],
    'a renamed class': [edit('class Users', 'class People'), 0],
    'lines above the class': [`\n\n${edit('db: Db', '')}`, 1],
    'a first call of a resolver': [saved['users.ts'] + HANDLER, 1],
  })) {
    it(`gives the same reports as for the saved file, with ${title}`, () => {
      const plain = (reports) =>
        reports.map(({ message, line, column }) => [message.replace(/\S*\//, ''), line, column]);
      const expected = plain(lintable({ ...saved, 'users.ts': text }).lint('users.ts'));
      expect(plain(lintable(saved).lint('users.ts', text)))
        .to.deep.equal(expected)
        .and.have.length(count);
    });
  }

  it('forgets the unsaved text when another file is linted', () => {
    const project = lintable(SHOP);
    expect(project.lint('users.ts', LONGER)).to.have.length(1);
    expect(project.lint('app.ts')).to.deep.equal([]);
    expect(project.lint('app.ts', SHOP['app.ts'].replace('[Db]', '[]'))).to.have.length(1);
    expect(project.lint('users.ts')).to.deep.equal([]);
  });

  it('lints a file that is not on disk yet', () => {
    const reports = lintable(SHOP).lint(
      'new.ts',
      "import { app } from './app.js'; app.resolve('x');",
    );
    expect(summaryOf(reports)).to.deep.equal(["no-unregistered new.ts 'x'"]);
  });

  it('reports nothing in a Vue component', () => {
    expect(lintable(SHOP).lint('page.vue', '<template />')).to.deep.equal([]);
  });
});

describe('the lint plugin after a change on disk', () => {
  it('sees an edited file in the next lint', () => {
    const project = lintable(SHOP);
    expect(project.lint('app.ts')).to.deep.equal([]);
    save(project, 'users.ts', LONGER);
    expect(project.lint('app.ts')).to.have.length(1);
    save(project, 'draft', SHOP['users.ts']);
    renameSync(join(project.folder, 'draft'), join(project.folder, 'users.ts'));
    expect(project.lint('app.ts')).to.deep.equal([]);
  });

  it('sees a new file and a deleted file in the next lint', () => {
    const project = lintable({
      ...SHOP,
      'main.ts': "import { app } from './app.js'; app.resolve('x');",
    });
    expect(project.lint('main.ts')).to.have.length(1);
    save(project, 'x.ts', "import { app } from './app.js'; app.merge('x', {});");
    expect(project.lint('main.ts')).to.deep.equal([]);
    rmSync(join(project.folder, 'x.ts'));
    expect(project.lint('main.ts')).to.have.length(1);
  });

  describe('in a large package', () => {
    const FILLERS = Object.fromEntries(Array.from({ length: 400 }, (_, at) => [`f${at}.ts`, '']));

    it('sees a change to a wiring file at once', () => {
      const project = lintable({ ...SHOP, ...FILLERS, 'users.ts': LONGER });
      expect(project.lint('users.ts')).to.have.length(1);
      save(project, 'app.ts', project.fixed('app.ts'));
      expect(project.lint('users.ts')).to.deep.equal([]);
    });

    it('sees a change outside the wiring after a short delay', async () => {
      const project = lintable({ ...SHOP, ...FILLERS, 'users.ts': usersWith('db: Mailer') });
      expect(project.lint('users.ts')).to.have.length(1);
      save(project, 'mailer.ts', 'export class Mailer { query() {} }');
      await until(() => !project.lint('users.ts').length);
    });
  });
});

describe('the lint plugin with a half-typed file', () => {
  const STALE = { ...SHOP, 'users.ts': LONGER };

  it('gives no report and no fix if the linted file does not parse', () => {
    expect(lintable(STALE).lint('app.ts', `${SHOP['app.ts']}app.register(`)).to.deep.equal([]);
  });

  for (const [path, broken] of Object.entries({
    'users.ts': LONGER.slice(0, -8),
    'mail.ts': SHOP['mail.ts'].slice(0, -3),
    'mailer.ts': 'export class Mailer {',
    'db.ts': Buffer.from('\uFEFFexport class Db {}', 'utf16le'),
  })) {
    it(`reports nothing in the wiring until the unreadable ${path} is repaired`, () => {
      const project = lintable({ ...STALE, [path]: broken });
      expect(project.lint('app.ts')).to.deep.equal([]);
      save(project, path, STALE[path]);
      expect(project.lint('app.ts')).to.have.length(1);
    });
  }

  for (const [title, [head, main]] of Object.entries({
    'a module': ['export const more = (app) => {', "import { more } from './more.js'; more(app);"],
    'a file that imports the resolver': ["import { app } from './app.js'; {", ''],
  })) {
    it(`does not report a name as unregistered if ${title} registers it after a class that does not parse`, () => {
      const project = lintable({
        'half.js': 'export class Half {',
        'more.js': `import { Half } from './half.js'; ${head} app.register(Half); app.register('db').instance(1); }`,
        'app.js': `import { createResolver } from 'fluent-di'; export const app = createResolver(); ${main} app.resolve('db');`,
      });
      expect(project.lint('app.js')).to.deep.equal([]);
    });
  }

  it('names the file that does not parse in a no-opaque-wiring report', () => {
    const project = lintable(
      { ...SHOP, 'mail.ts': SHOP['mail.ts'].slice(0, -3) },
      { rules: ['no-opaque-wiring'] },
    );
    expect(project.lint('app.ts')[0].message).to.match(/mail\.ts:1 does not parse/);
  });

  it('still reports a stale list if the broken file is unrelated to the wiring', () => {
    expect(lintable({ ...STALE, 'other.ts': 'server.use(' }).lint('app.ts')).to.have.length(1);
  });

  const RICH = `${SHOP['app.ts']}import { lazy, token } from 'fluent-di';
import { honoScope, runInScope, unitOfWork } from 'fluent-di/http';
const T = token<Db>('t');
app.register(T).asFunction(async (db: Db) => db, [lazy(Db)]).asSingleton().onInit((_, r) => r.resolve(Db)).tag('a');
app.register('u').asFunction(['t', (t) => t]).register('v').as(Users).withConstructor().param(0).ref(Db);
app.decorate(Db, (db) => db, ['$resolver', unitOfWork(Db)]).use((r) => r.merge('m', {})).autowired(true);
runInScope(app, (scope) => scope.register('w').asAlias(T).resolve(T, { values: [[T, 1]] }));
honoScope(app, { setup: (scope) => scope.register(Users).withProperties().prop('p').compose(({ ref }) => ref(T)) });
`;

  it('never crashes, and offers only fixes that parse, whichever tokens are missing', () => {
    const project = lintable(STALE);
    const starts = [...RICH.matchAll(/\w+|\S/g)].map(({ index }) => index);
    let fixes = 0;
    for (const [at, start] of starts.entries()) {
      for (const end of [starts[at + 1], starts[at + 3], RICH.indexOf(')', start)]) {
        const text = RICH.slice(0, start) + RICH.slice(end ?? RICH.length);
        for (const { message, fix } of project.lint('app.ts', text)) {
          expect(message, text).not.to.include('has failed');
          if (!fix) continue;
          const [fixed] = applied(text, [
            { start: fix.range[0], end: fix.range[1], text: fix.text },
          ]);
          expect(parseSync('app.ts', fixed).errors, fixed).to.deep.equal([]);
          fixes++;
        }
      }
    }
    expect(fixes).to.be.above(100);
  });
});
