import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { Editor } from './language-server.js';
import { LINTERS, OXLINT, projectFor } from './linters.js';

const USERS = `import type { Clock, Db } from './basics.js';
export class Users {
  constructor(/* žąsis 🪿 */ db: Db) {}
}
`;
const EDITED = USERS.replace('db: Db', 'db: Db, clock: Clock');

const FILES = {
  'basics.ts': 'export class Db {}\nexport class Clock {}\n',
  'users.ts': USERS,
  'wiring.ts': `import { createResolver } from 'fluent-di';
    import { Clock, Db } from './basics.js';
    import { Users } from './users.js';
    createResolver().register(Db).register(Clock).register(Users, [Db]);`,
};

describe("the lint rules in oxlint's language server", () => {
  let cwd;
  let editor;
  beforeEach(async () => {
    cwd = projectFor(LINTERS.oxlint, FILES);
    editor = new Editor(cwd, OXLINT, '--lsp');
    await editor.start();
    editor.open('users.ts');
  });
  afterEach(() => editor.quit());

  async function reportsIn(file) {
    const diagnostics = await editor.diagnosticsOf(file);
    return diagnostics.map(({ code, range }) => ({ code, range }));
  }

  function addParameter() {
    editor.edit('users.ts', EDITED);
    return reportsIn('users.ts');
  }

  it('say nothing about a class that matches its list', async () => {
    expect(await reportsIn('users.ts')).to.deep.equal([]);
  });

  it('report a new constructor parameter before it is saved', async () => {
    await reportsIn('users.ts');
    const character = EDITED.split('\n')[2].indexOf('clock');
    const start = { line: 2, character };
    const end = { line: 2, character: character + 'clock: Clock'.length };
    expect(await addParameter()).to.deep.equal([
      { code: 'fluent-di(list-matches-constructor)', range: { start, end } },
    ]);
  });

  it('report nothing in the wiring after an edited class is closed without saving', async () => {
    await addParameter();
    editor.close('users.ts');
    editor.open('wiring.ts');
    expect(await reportsIn('wiring.ts')).to.deep.equal([]);
  });

  it('report the outdated list after a new constructor parameter is saved', async () => {
    await addParameter();
    writeFileSync(join(cwd, 'users.ts'), EDITED);
    editor.open('wiring.ts');
    const codes = (await reportsIn('wiring.ts')).map(({ code }) => code);
    expect(codes).to.deep.equal(['fluent-di(list-matches-constructor)']);
  });
});
