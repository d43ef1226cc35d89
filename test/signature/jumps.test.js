import { expect } from 'chai';
import { autowired, evaluate } from '../support/helpers.js';

describe('reading a constructor that follows break, continue or debugger without a semicolon @evaluates', () => {
  const statements = [
    "break\n/[{'(]/.test(x)",
    "continue\n/[{'(]/.test(x)",
    "break outer\n/[{'(]/.test(x)",
    "debugger\n/[{'(]/.test(x)",
    "break\n{}\n/[{'(]/.test(x)",
    "break\nx / (x ? 1 : '/')",
    "x.break / (x ? 1 : '/')",
  ];
  for (const statement of statements) {
    it(`finds its parameters after ${JSON.stringify(statement)}`, () => {
      const type = evaluate(`class {
        scan(all) { outer: for (const x of all) { ${statement} } }
        constructor(db) { this.db = db; }
      }`);
      const app = autowired().register('db').instance(1).register('it').as(type);
      expect(app.resolve('it').db).to.equal(1);
    });
  }
});
