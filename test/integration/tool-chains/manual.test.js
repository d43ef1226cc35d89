// What the manual says about other tools, beyond what its samples print.

import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from 'chai';
import { build } from 'vite';
import { projectWith } from '../../support/files.js';
import { filesOf } from '../../support/manual.js';
import { TOOLS } from '../../support/tools.js';

describe('the import boundary of docs/how-to/modules.md', function () {
  this.timeout(60_000);
  const files = filesOf('docs/how-to/modules.md');
  const [{ files: globs, rules }] = JSON.parse(
    files['.oxlintrc.json'].replace(/^\/\/.*/, ''),
  ).overrides;
  const eslintConfig = `import tseslint from 'typescript-eslint';
    export default [tseslint.configs.base, ${JSON.stringify({ files: globs.map((glob) => `${glob}/*.ts`), rules })}];`;

  function lint(linter, more) {
    const all = { ...files, 'eslint.config.js': eslintConfig, ...more };
    const cwd = projectWith(all, ['typescript-eslint']);
    return spawnSync(process.execPath, [TOOLS[linter], '.'], { cwd, encoding: 'utf8' });
  }

  for (const linter of ['oxlint', 'eslint']) {
    it(`lets the page's files pass under ${linter}`, () => {
      const { status, stdout } = lint(linter, {});
      expect(status, stdout).to.equal(0);
    });

    for (const [path, from] of [
      ['features/orders/refunds.ts', '../billing/ledger.js'],
      ['features/orders/parts/refunds.ts', '../../billing/ledger.js'],
    ]) {
      it(`reports an import of ${from} under ${linter}`, () => {
        const code = `import { Ledger } from '${from}';\nexport const ledger = new Ledger();`;
        const { status, stdout } = lint(linter, { [path]: code });
        expect(status).to.equal(1);
        expect(stdout).to.include('no-restricted-imports');
      });
    }
  }
});

describe('keepNames in docs/how-to/bundlers.md', function () {
  this.timeout(60_000);

  async function printedAfterVite(keepNames) {
    const root = projectWith(filesOf('docs/how-to/bundlers.md'));
    const output = { keepNames, entryFileNames: 'shop.js' };
    await build({
      root,
      configFile: false,
      logLevel: 'silent',
      build: { rolldownOptions: { input: join(root, 'shop.js'), output } },
    });
    return execFileSync(process.execPath, ['dist/shop.js'], { cwd: root, encoding: 'utf8' });
  }

  it('keeps the names of classes in errors under Vite', async () =>
    expect(await printedAfterVite(true)).to.equal('[ Symbol(SignUp), Symbol(Mailer) ]\n'));

  it('is required: without it, Vite minifies the class names in errors', async () =>
    expect(await printedAfterVite(false)).to.match(/^\[ Symbol\(\w{1,2}\), Symbol\(\w{1,2}\) \]/));
});
