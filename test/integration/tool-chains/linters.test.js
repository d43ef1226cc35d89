import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { passes } from '../../support/tools.js';
import { ALL_RULES, ESLINTS, LINTERS, projectFor } from './linters.js';

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));

/** The ways in which a file's text may be saved. Each shifts the offsets of reports differently. */
const FORMS = {
  'plain text': (text) => text,
  'a byte-order mark': (text) => `\uFEFF${text}`,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'non-ASCII text': (text) => text.replace(/^(?=.)/gm, '/* žąsis 鵝 🪿 */ '),
  'all of those at once': (text) => `\uFEFF${FORMS.CRLF(FORMS['non-ASCII text'](text))}`,
};

const WIRING = `import { createResolver } from 'fluent-di';
import { Cache, Clock, Db, Egg, Hen, Mailer, Session, Users } from './services.js';

const app = createResolver();
app.register(Db).register(Clock).register(Users, [Db]);
app.register('mail').asFunction((mailer) => mailer, [Mailer]);
app.register(Hen, [Egg]);
app.register(Egg, [Hen]);
app.register(Session).asScoped();
app.register(Cache, [Session]).asSingleton();
app.register('pool').asFunction(async () => 1, []);
app.resolve('pool');

const flags = createResolver();
for (const flag of process.argv) flags.register(flag).instance(true);
`;

const SERVICES = `export class Users { constructor(db: Db, clock: Clock) {} }
export class Db {}
export class Clock {}
export class Mailer {}
export class Hen { constructor(egg: Egg) {} }
export class Egg { constructor(hen: Hen) {} }
export class Session {}
export class Cache { constructor(session: Session) {} }
`;

const FAULTY = {
  ts: { 'src/services.ts': SERVICES, 'src/wiring.ts': WIRING },
  js: {
    'src/services.js': SERVICES.replace(/: \w+/g, ''),
    'src/wiring.js': WIRING,
  },
};

/** Each report's rule, severity, file and line, and the text at which it starts. */
const FAULTS = [
  ['list-matches-constructor', 'error', 'services', 1, 'clock'],
  ['list-matches-constructor', 'error', 'wiring', 5, 'register(Users'],
  ['no-unregistered', 'error', 'wiring', 6, 'Mailer'],
  ['no-cycle', 'error', 'wiring', 7, 'Egg'],
  ['no-captive', 'error', 'wiring', 10, 'Session'],
  ['no-sync-resolve', 'warning', 'wiring', 12, 'resolve'],
  ['no-opaque-wiring', 'error', 'wiring', 15, 'register'],
];

function describeReports(title, linter, extension, form) {
  describe(title, () => {
    const files = mapValues(FAULTY[extension], form);
    let reports;
    before(() => {
      reports = linter.lint(projectFor(linter, files, ALL_RULES), 'src');
    });

    for (const [rule, severity, name, line, start] of FAULTS) {
      const file = `src/${name}.${extension}`;
      it(`reports ${rule} at its line and column in ${file}`, () => {
        const text = files[file].split('\n')[line - 1];
        const column = linter.widthOf(text.slice(0, text.indexOf(start))) + 1;
        const found = reports.find((each) => each.rule === rule && each.file === file);
        expect(found).to.include({ severity, line, column });
      });
    }

    it('reports nothing else', () => expect(reports).to.have.lengthOf(FAULTS.length));
  });
}

/** It takes three lists, a new import and an addition to an import to finish this wiring. */
const UNFINISHED = {
  'src/db.ts': 'export class Db {}\n',
  'src/clock.ts': 'export class Clock {}\n',
  'src/users.ts': `import type { Db } from './db.js';
import type { Clock } from './clock.js';
export class Mailer {}
export class Users { constructor(db: Db, clock: Clock) {} }
export class Orders { constructor(users: Users, mailer: Mailer) {} }
export class Audit { constructor(clock: Clock, db: Db) {} }
`,
  'src/base.ts': `import { createResolver } from 'fluent-di';
import { Clock } from './clock.js';
import { Db } from './db.js';
import { Mailer } from './users.js';
export const app = createResolver();
app.register(Db).register(Clock).register(Mailer);
`,
  'src/wiring.ts': `import { app } from './base.js';
import { Audit, Orders, Users } from './users.js';

app.register(Users);
app.register(Orders, [Users]).asScoped();
app.register(Audit);
`,
};

const wiringIn = (cwd) => readFileSync(join(cwd, 'src/wiring.ts'), 'utf8');

function describeFix(title, linter, form) {
  describe(title, () => {
    const files = mapValues(UNFINISHED, form);
    let cwd;
    before(() => {
      cwd = projectFor(linter, files);
      linter.lint(cwd, '--fix', 'src');
    });

    it('writes byte for byte what wire writes', () => {
      const wired = projectFor(linter, files);
      passes(wired, 'fluent-di', 'wire', 'src/wiring.ts');
      expect(wiringIn(cwd)).to.equal(wiringIn(wired));
    });

    it('leaves nothing to report', () => expect(linter.lint(cwd, 'src')).to.deep.equal([]));
  });
}

for (const [name, linter] of Object.entries(LINTERS)) {
  describe(`the lint rules in ${name}`, () => {
    for (const [title, form] of Object.entries(FORMS))
      describeReports(`on TypeScript with ${title}`, linter, 'ts', form);
    describeReports('on JavaScript', linter, 'js', FORMS['plain text']);
    describeReports('on JavaScript in every form', linter, 'js', FORMS['all of those at once']);

    for (const [title, form] of Object.entries(FORMS))
      describeFix(`--fix, with ${title}`, linter, form);

    // ESLint repeats its fixes until none is left, which would hide a fix that does only half the
    // work.
    if (name in ESLINTS) {
      it('fixes all the lists and imports of a file in one pass', () => {
        const cwd = projectFor(linter, UNFINISHED);
        const [{ stats }] = linter.results(cwd, '--fix', '--stats', 'src/wiring.ts');
        expect(stats.fixPasses).to.equal(1);
      });
    }
  });
}
