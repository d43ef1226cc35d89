// Classes that a package's declaration files export under a second name.

import { expect } from 'chai';
import { HEAD, wired } from './project.js';

const USERS = (type) => `class Users { constructor(pool: ${type}) {} }\napp.register(Users);\n`;

describe('wire knows a class that is declared as `typeof` another', () => {
  it('as a member of the default export of pg', () => {
    const source = `import pg from 'pg';\n${HEAD}app.register(pg.Pool).instance(new pg.Pool());\n`;
    const { questions } = wired({ 'app.ts': source + USERS('pg.Pool') }, {}, ['pg', '@types/pg']);
    expect(questions).to.deep.equal([]);
  });

  const DECLARATIONS = {
    'as a constant': ['Alias', 'export declare const Alias: typeof Pool;'],
    'in a namespace': ['all.Alias', 'export declare namespace all { const Alias: typeof Pool }'],
  };
  for (const [form, [name, declaration]] of Object.entries(DECLARATIONS)) {
    it(form, () => {
      const head = `import { Pool, ${name.split('.')[0]} } from 'driver';\n${HEAD}`;
      const { text, questions } = wired({
        'node_modules/driver/package.json': '{ "types": "index.d.ts" }',
        'node_modules/driver/index.d.ts': `export declare class Pool {}\n${declaration}`,
        'app.ts': `${head}app.register(${name}, []);\n${USERS('Pool')}`,
      });
      expect(questions).to.deep.equal([]);
      expect(text).to.match(/register\(Users, \[(Pool|Alias)\]\)/);
    });
  }
});
