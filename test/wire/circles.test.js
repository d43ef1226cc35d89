import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { wire } from '../../src/tools/wire/index.ts';
import { projectWith } from '../support/files.js';
import { runAroundWire } from './running.js';

const CONTAINER = {
  'container.ts':
    "import { createResolver } from 'fluent-di';\nexport const app = createResolver();",
};

/** A file whose class registers itself. */
const service = (name, head, parameter, heritage = '') =>
  `import { app } from './container.js';\n${head}\nexport class ${name} ${heritage} { ${parameter} }\napp.register(${name});\n`;
const typeOf = (name) => `import type { ${name} } from './${name.toLowerCase()}.js';`;
const needing = (name, other) => service(name, typeOf(other), `constructor(it: () => ${other}) {}`);
const PORTS = "import type { Left, Right } from './ports.js';";

describe('wire on files whose classes register themselves @slow', () => {
  const run = (files) => {
    const on = Object.keys(files).filter((name) => /^\w\.ts$/.test(name));
    const main = `${on.map((name) => `import './${name[0]}.js';`).join('\n')}\nconsole.log('started');`;
    return runAroundWire({ ...CONTAINER, ...files, 'main.ts': main }, { on });
  };

  for (const [title, files] of Object.entries({
    'two classes': { 'a.ts': needing('A', 'B'), 'b.ts': needing('B', 'A') },
    'three classes': {
      'a.ts': needing('A', 'B'),
      'b.ts': needing('B', 'C'),
      'c.ts': needing('C', 'A'),
    },
    'a plain module on the way back': {
      'a.ts': needing('A', 'B'),
      'b.ts': needing('B', 'C'),
      'c.ts': `import './a.js';\n${service('C', '', '')}`,
    },
    interfaces: {
      'ports.ts': 'export interface Left {}\nexport interface Right {}',
      'a.ts': service('A', PORTS, 'constructor(it: () => Right) {}', 'implements Left'),
      'b.ts': service('B', PORTS, 'constructor(it: () => Left) {}', 'implements Right'),
    },
  })) {
    it(`asks rather than create an import cycle, with ${title}`, () => {
      const { before, after, asked } = run(files);
      expect(before).to.equal('started');
      expect(after).to.equal('started');
      expect(asked).to.include('could break loading');
    });
  }

  it('adds the import if no list needs the type import that leads back', () => {
    const { after, asked, text } = run({
      'a.ts': needing('A', 'B'),
      'b.ts': service('B', typeOf('A'), 'notify(a: A) {}'),
    });
    expect(asked).to.equal('');
    expect(text).to.include('register(A, [lazy(B)])');
    expect(after).to.equal('started');
  });

  it('asks about the import cycle even if only one of the files is wired', () => {
    const a = needing('A', 'B');
    const folder = projectWith({ ...CONTAINER, 'a.ts': a, 'b.ts': needing('B', 'A') });
    expect(wire([join(folder, 'a.ts')]).notes[0].text).to.include('could break loading');
    expect(readFileSync(join(folder, 'a.ts'), 'utf8')).to.equal(a);
  });
});

describe('wire, with a barrel that re-exports a class as a type only @slow', () => {
  for (const [barrel, head] of [
    ["import type { Db } from './db.js';\nexport { Db };", ''],
    ["import { type Db as Base } from './db.js';\nexport { Base as Db };", ''],
    ["import type { Db } from './db.js';\nexport { Db };", "import type { Db } from './all.js';"],
    ["import type { Db } from './db.js';\nexport default Db;", "import type Db from './all.js';"],
  ]) {
    it(`imports the class in a way that works at run time, for ${JSON.stringify(barrel + head)}`, () => {
      const { after, text } = runAroundWire(
        {
          'db.ts': 'export class Db {}',
          'users.ts':
            "import type { Db } from './db.js';\nexport class Users { constructor(public db: Db) {} }",
          'all.ts': `export * from './users.js';\n${barrel}`,
          'app.ts': `import { createResolver } from 'fluent-di';\nimport { Users } from './all.js';\n${head}
            export const users = () => createResolver().register(Users).resolve(Users);`,
          'main.ts': "import { users } from './app.js';\nconsole.log(users().db.constructor.name);",
        },
        { add: true },
      );
      expect(after, text).to.equal('Db');
    });
  }
});
