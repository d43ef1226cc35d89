// Syntax that is valid only in a script, or only in a module. Versions of oxc-parser treat it
// differently.

import { expect } from 'chai';
import { wired } from './project.js';

const BODY = "class Db { constructor(url) {} }\ndi.register('url').instance('').register(Db);\n";
const REQUIRE = "const di = require('fluent-di');\n";
const IMPORT = "import di from 'fluent-di';\n";

describe('wire parses script-only and module-only syntax', () => {
  for (const [name, head, code] of [
    ['app.cjs', REQUIRE, 'if (process.env.SKIP) return;'],
    ['app.js', REQUIRE, 'if (require.main !== module) return;'],
    ['app.cts', "import di = require('fluent-di');\n", 'if (process.env.SKIP) { return; }'],
    ['app.cjs', REQUIRE, 'var await = new.target;'],
    ['app.js', REQUIRE, 'with (Math) var await = 010;'],
    ['app.ts', IMPORT, 'await Promise.resolve();'],
    ['app.mjs', IMPORT, 'for await (const each of []) console.log(import.meta.url);'],
    ['app.js', IMPORT, 'const page = <p>{await Promise.resolve()}</p>;'],
  ]) {
    it(`${code} at the top of ${name}`, () =>
      expect(wired({ [name]: `${head}${code}\n${BODY}` }).text).to.include(
        "register(Db, ['url'])",
      ));
  }
});

describe('wire names the line of a syntax error', () => {
  for (const [name, head] of [
    ['app.cjs', `${REQUIRE}if (process.env.SKIP) return;`],
    ['app.ts', `${IMPORT}await Promise.resolve();`],
  ]) {
    it(`below valid syntax that is specific to ${name}`, () =>
      expect(() => wired({ [name]: `${head}\nconst = 1;` })).to.throw(`${name}:3 does not parse`));
  }
});
