import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { projectWith } from '../support/files.js';
import { TOOLS } from '../support/tools.js';

const usersWith = (parameters) =>
  `import type { Clock, Db, Mailer } from './basics.js';\nexport class Users { constructor(${parameters}) {} }\n`;

const WIRING = `import di from 'fluent-di';
import { Clock, Db } from '../lib/basics.js';
import { Users } from '../lib/users.js';
di.register(Db);
di.register(Clock);
di.register(Users, [Db]);
`;

const FILES = {
  'lib/basics.ts': `export class Db { query() {} }
    export class Clock { now() {} }
    export class Mailer { send() {} }`,
  'lib/users.ts': usersWith('db: Db'),
  'src/app.ts': WIRING,
};

const WITH_CLOCK = usersWith('db: Db, clock: Clock');
const REWIRED = WIRING.replace('[Db]', '[Db, Clock]');
const UNCHANGED = 'Nothing to change in 3 registrations.\n';
const WROTE = 'It wrote 1 list in 1 file.\n';

const running = [];

/** Runs `fluent-di wire --watch` in a new project. */
class Watch {
  output = '';
  #awaited = 0;
  #onOutput = () => {};

  constructor(line, files) {
    this.cwd = projectWith({ ...FILES, ...files });
    const args = [TOOLS['fluent-di'], 'wire', ...line.split(' '), '--watch'];
    this.child = spawn(process.execPath, args, { cwd: this.cwd });
    this.ended = once(this.child, 'close').then(([status, signal]) => ({ status, signal }));
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => {
        this.output += text;
        this.#onOutput();
      });
    }
    running.push(this);
  }

  /** Waits until `text` is printed, after the previous text that was waited for. */
  async prints(text) {
    while (!this.output.includes(text, this.#awaited)) {
      const more = new Promise((resolve) => {
        this.#onOutput = resolve;
      });
      if (await Promise.race([more, this.ended])) expect.fail(`It ended without: ${text}`);
    }
    this.#awaited = this.output.indexOf(text, this.#awaited) + text.length;
  }

  read(file) {
    return readFileSync(join(this.cwd, file), 'utf8');
  }

  save(file, text) {
    mkdirSync(dirname(join(this.cwd, file)), { recursive: true });
    writeFileSync(join(this.cwd, file), text);
  }

  /** Saves atomically. Unlike `save`, this never lets the watcher read a half-written file. */
  saveByRename(file, text) {
    this.save('draft.tmp', text);
    renameSync(join(this.cwd, 'draft.tmp'), join(this.cwd, file));
  }
}

/** Starts a watcher, and waits until its first run has found nothing to change. */
async function watching(line) {
  const watch = new Watch(line);
  await watch.prints(UNCHANGED);
  return watch;
}

/**
 * Waits for a few polls. An idle watcher prints nothing, so this times them with a second watcher.
 */
async function afterSomeLooks() {
  const other = await watching('src --check');
  for (let look = 0; look < 3; look++) {
    other.saveByRename('src/app.ts', `${WIRING}// ${look}\n`);
    await other.prints(UNCHANGED);
  }
}

describe('fluent-di wire --watch', () => {
  afterEach(async function () {
    for (const { child, ended, output } of running.splice(0)) {
      child.kill('SIGKILL');
      await ended;
      if (this.currentTest.isFailed()) console.error(`The watch printed:\n${output}`);
    }
  });

  it('writes the lists at the start', async () => {
    const watch = new Watch('src/app.ts', { 'lib/users.ts': WITH_CLOCK });
    await watch.prints(WROTE);
    expect(watch.read('src/app.ts')).to.equal(REWIRED);
  });

  it('rewrites the list when a constructor is saved', async () => {
    const watch = await watching('src/app.ts');
    watch.save('lib/users.ts', WITH_CLOCK);
    await watch.prints(WROTE);
    expect(watch.read('src/app.ts')).to.equal(REWIRED);
  });

  it('asks rather than drop a value() item while a constructor is half typed', async () => {
    const wiring = WIRING.replace('[Db]', '[Db, di.value(25)]');
    const users = usersWith('db: Db, size: number');
    const watch = new Watch('src/app.ts', { 'src/app.ts': wiring, 'lib/users.ts': users });
    await watch.prints(UNCHANGED);
    watch.saveByRename('lib/users.ts', users.replace('constructor', 'constructo'));
    await watch.prints('no parameter takes di.value(25) any more');
    watch.saveByRename('lib/users.ts', users);
    await watch.prints(UNCHANGED);
    expect(watch.read('src/app.ts')).to.equal(wiring);
  });

  for (const [kind, registration, item] of [
    ['a subclass', 'class Replica extends Db {}\ndi.register(Replica);', 'Replica'],
    [
      'a token',
      "const REPLICA = di.token<Db>('replica');\ndi.register(REPLICA).as(Db);",
      'REPLICA',
    ],
    ['a string', "di.register('replica').asFunction(() => JSON.parse('{}'));", "'replica'"],
  ]) {
    it(`keeps ${kind} that the user chose for a parameter while that parameter is removed`, async () => {
      const wiring = WIRING.replace(
        'di.register(Users, [Db])',
        `${registration}\ndi.register(Users, [${item}])`,
      );
      const watch = new Watch('src/app.ts', { 'src/app.ts': wiring });
      await watch.prints('Nothing to change');
      watch.saveByRename('lib/users.ts', usersWith(''));
      await watch.prints(`no parameter takes ${item} any more`);
      watch.saveByRename('lib/users.ts', usersWith('db: Db'));
      await watch.prints('Nothing to change');
      expect(watch.read('src/app.ts')).to.equal(wiring);
    });
  }

  it('follows a file through several saves by rename', async () => {
    const watch = await watching('src/app.ts');
    for (const parameters of ['clock: Clock', 'db: Db', 'db: Db, clock: Clock']) {
      watch.saveByRename('lib/users.ts', usersWith(parameters));
      await watch.prints(WROTE);
    }
    expect(watch.read('src/app.ts')).to.equal(REWIRED);
  });

  for (const [place, file, up] of [
    ['a named folder', 'src/jobs.ts', '..'],
    ['a new folder below a named one', 'src/nightly/jobs.ts', '../..'],
  ]) {
    it(`picks up a new file in ${place}`, async () => {
      const watch = await watching('src');
      const jobs = `import di from 'fluent-di';
        import { Db } from '${up}/lib/basics.js';
        class Jobs { constructor(db: Db) {} }
        di.register(Jobs);`;
      watch.save(file, jobs);
      await watch.prints(WROTE);
      expect(watch.read(file)).to.include('di.register(Jobs, [Db]);');
    });
  }

  for (const [kind, file, repaired] of [
    ['a class', 'lib/users.ts', WITH_CLOCK],
    ['the wiring', 'src/app.ts', WIRING.replace(', [Db]', '')],
  ]) {
    it(`reports that the file of ${kind} does not parse, and keeps watching`, async () => {
      const watch = await watching('src/app.ts');
      watch.saveByRename(file, '\nclass {');
      await watch.prints(`${file}:2 does not parse`);
      watch.saveByRename(file, repaired);
      await watch.prints(WROTE);
    });

    it(`keeps watching if the file of ${kind} does not parse at the start`, async () => {
      const watch = new Watch('src/app.ts', { [file]: '\nclass {' });
      await watch.prints(`${file}:2 does not parse`);
      watch.saveByRename(file, repaired);
      await watch.prints(WROTE);
    });
  }

  it('keeps watching when a named file is deleted and restored', async () => {
    const watch = await watching('src/app.ts');
    rmSync(join(watch.cwd, 'src/app.ts'));
    await watch.prints("No source file matches 'src/app.ts'");
    watch.saveByRename('src/app.ts', WIRING.replace(', [Db]', ''));
    await watch.prints(WROTE);
    expect(watch.read('src/app.ts')).to.equal(WIRING);
  });

  it('does not run again because of its own write', async () => {
    const watch = await watching('src');
    watch.saveByRename('lib/users.ts', WITH_CLOCK);
    await watch.prints(WROTE);
    await afterSomeLooks();
    const note = 'src/app.ts:6: Users: [Db, Clock], in place of [Db]';
    expect(watch.output).to.equal(`${UNCHANGED}${note}\n\n${WROTE}`);
  });

  it('writes nothing with --check', async () => {
    const watch = await watching('src --check');
    watch.save('lib/users.ts', WITH_CLOCK);
    await watch.prints('It would write 1 list in 1 file.\n');
    expect(watch.read('src/app.ts')).to.equal(WIRING);
  });

  it('registers the class of a new parameter with --add', async () => {
    const watch = await watching('src --add');
    watch.save('lib/users.ts', usersWith('db: Db, mailer: Mailer'));
    await watch.prints('It wrote 1 list and added 1 registration in 1 file.\n');
    expect(watch.read('src/app.ts')).to.include('di.register(Mailer);');
  });

  it('exits with 2 for a wrong path at the start', async () => {
    const watch = new Watch('src nowhere');
    await watch.prints("No source file matches 'nowhere'");
    expect(await watch.ended).to.deep.equal({ status: 2, signal: null });
  });

  it('ends on Ctrl+C', async () => {
    const watch = await watching('src');
    watch.child.kill('SIGINT');
    expect(await watch.ended).to.deep.equal({ status: null, signal: 'SIGINT' });
  });
});
