import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect } from 'chai';
import { COMPILERS, compile } from '../../support/compilers.js';
import { folderWith, installed, projectWith } from '../../support/files.js';
import { ALL_RULES, ESLINTS, LINTERS, projectFor, rulesIn } from './linters.js';

const CYCLE = `import { createResolver } from 'fluent-di';
createResolver().register('hen').asAlias('egg').register('egg').asAlias('hen');
`;

const WORKSPACE = {
  'packages/users/package.json': '{ "name": "users", "type": "module", "exports": "./index.ts" }',
  'packages/users/index.ts': 'export class Db {}\nexport class Users { constructor(db: Db) {} }\n',
  'packages/server/package.json': '{ "name": "server", "type": "module" }',
  'packages/server/wiring.ts': `import { createResolver } from 'fluent-di';
    import { Db, Users } from 'users';
    createResolver().register(Db).register(Users, []);`,
};

for (const [name, linter] of Object.entries(LINTERS)) {
  describe(`the wiring setting in ${name}`, () => {
    function lintUsers(config) {
      const cwd = projectFor(linter, WORKSPACE, config);
      symlinkSync(join(cwd, 'packages/users'), join(cwd, 'node_modules/users'), 'junction');
      return linter.lint(cwd, 'packages/users');
    }

    it("lets the rule on a class find the class's list in another package", () => {
      const settings = { 'fluent-di': { wiring: ['packages/*/wiring.ts'] } };
      expect(lintUsers({ settings }).map(({ message }) => message.split('. ')[0])).to.deep.equal([
        'The list of Users at packages/server/wiring.ts:3 has no fitting item for `db: Db`',
      ]);
    });

    it('is required: without it, a list in another package is not checked', () =>
      expect(lintUsers()).to.deep.equal([]));
  });
}

const CONFIGS = {
  'is in CommonJS': {
    'eslint.config.cjs': "module.exports = [require('fluent-di/eslint').configs.recommended];",
  },
  'names the plugin beside its recommended config': {
    'eslint.config.js': `import fluentDi from 'fluent-di/eslint';
      export default [{ plugins: { 'fluent-di': fluentDi } }, fluentDi.configs.recommended];`,
  },
  'has the plugin through both import and require': {
    'shared.cjs': "module.exports = { plugins: { 'fluent-di': require('fluent-di/eslint') } };",
    'eslint.config.js': `import fluentDi from 'fluent-di/eslint';
      import shared from './shared.cjs';
      export default [shared, fluentDi.configs.recommended];`,
  },
};

const TYPED_CONFIG = `
  import type { ESLint, Linter } from 'eslint';
  import { defineConfig } from 'eslint/config';
  import fluentDi from 'fluent-di/eslint';
  import tseslint from 'typescript-eslint';

  fluentDi satisfies ESLint.Plugin;
  fluentDi.configs.recommended satisfies Linter.Config;
  // @ts-expect-error: The plugin has real types.
  fluentDi.configs.missing;
  tseslint.config(tseslint.configs.recommended, fluentDi.configs.recommended);

  export default defineConfig(
    tseslint.configs.recommended,
    fluentDi.configs.recommended,
    { plugins: { 'fluent-di': fluentDi }, extends: ['fluent-di/recommended'] },
    { files: ['src/**'], extends: [fluentDi.configs.recommended] },
  );`;

const TSCONFIG = JSON.stringify({
  compilerOptions: {
    module: 'nodenext',
    strict: true,
    exactOptionalPropertyTypes: true,
    skipLibCheck: true,
    noEmit: true,
    types: [],
  },
});

for (const [name, linter] of Object.entries(ESLINTS)) {
  describe(`a config for ${name}`, () => {
    for (const [title, files] of Object.entries(CONFIGS)) {
      it(`works if it ${title}`, () => {
        const cwd = projectWith({ ...files, 'wiring.js': CYCLE });
        expect(rulesIn(linter.lint(cwd, 'wiring.js'))).to.deep.equal(['no-cycle']);
      });
    }

    for (const [title, compiler] of Object.entries(COMPILERS)) {
      it(`type-checks under ${title}, with defineConfig and typescript-eslint`, () => {
        const configs = { 'eslint.config.ts': TYPED_CONFIG, 'eslint.config.cts': TYPED_CONFIG };
        const cwd = projectWith({ ...configs, 'tsconfig.json': TSCONFIG }, ['typescript-eslint']);
        symlinkSync(installed(linter.packageName), join(cwd, 'node_modules/eslint'), 'junction');
        expect(compile(compiler, cwd)).to.equal('');
      });
    }
  });
}

describe('a config for oxlint', () => {
  const rulesWith = (plugin, files) => {
    const config = { jsPlugins: [plugin], rules: { 'fluent-di/no-cycle': 'error' } };
    const cwd = projectWith({
      ...files,
      '.oxlintrc.json': JSON.stringify(config),
      'wiring.js': CYCLE,
    });
    return rulesIn(LINTERS.oxlint.lint(cwd, 'wiring.js'));
  };

  it('needs only the plugin and its rules', () => {
    expect(rulesWith('fluent-di/eslint')).to.deep.equal(['no-cycle']);
  });

  it('may load the plugin through CommonJS', () => {
    const files = { 'plugin.cjs': "module.exports = require('fluent-di/eslint');" };
    expect(rulesWith('./plugin.cjs', files)).to.deep.equal(['no-cycle']);
  });
});

for (const [name, linter] of Object.entries(LINTERS)) {
  describe(`the examples, with the recommended rules in ${name}`, () => {
    const config = () => join(projectFor(linter, {}, ALL_RULES), linter.configFile);

    /**
     * Lints a copy of the examples, with `text` removed from `file`. In the repository itself, the
     * uses of '$resolver' in the library's source would silence the rules.
     */
    function reportsWithout(text, file) {
      const cwd = folderWith({ 'package.json': '{ "type": "module" }' });
      const filter = (path) => !path.endsWith('node_modules');
      cpSync('examples', join(cwd, 'examples'), { recursive: true, filter });
      symlinkSync(resolve('node_modules'), join(cwd, 'node_modules'), 'junction');
      if (file) writeFileSync(join(cwd, file), readFileSync(file, 'utf8').replace(text, ''));
      return linter.lint(cwd, '--config', config(), 'examples');
    }
    const messagesWithout = (text, file) =>
      reportsWithout(text, file)
        .map(({ message }) => message)
        .join('\n');

    it('get no report, not even from no-opaque-wiring', () =>
      expect(reportsWithout()).to.deep.equal([]));

    it('get a report if the API example lacks a registration', () => {
      const messages = messagesWithout(
        'app.register(Feed).asSingleton();',
        'examples/api/wiring.ts',
      );
      expect(messages).to.include("'Feed' is not registered");
    });

    it('get a report if the React example lacks a registration', () => {
      const messages = messagesWithout(
        'app.register(Drafts).asSingleton();',
        'examples/react/src/wiring.ts',
      );
      expect(messages).to.include("'Drafts' is not registered");
    });
  });
}

describe('the packed lint plugin, without oxc-parser and oxc-resolver', function () {
  this.timeout(600_000);
  let cwd;
  before(() => {
    // The environment of a user's own shell, without the variables that `npm test` sets.
    const env = Object.fromEntries(
      Object.entries(process.env).filter(
        ([key]) => !/^npm_(package|lifecycle|config_local)/.test(key),
      ),
    );
    const npm = (cwd, ...args) => execFileSync('npm', args, { cwd, env, stdio: 'pipe' });
    const packed = folderWith();
    npm('.', 'pack', '--ignore-scripts', '--pack-destination', packed);
    cwd = folderWith({
      'package.json': '{ "type": "module" }',
      'eslint.config.js': `import fluentDi from 'fluent-di/eslint';
        export default [fluentDi.configs.recommended, ${JSON.stringify(ALL_RULES)}];`,
      '.oxlintrc.json': LINTERS.oxlint.config(ALL_RULES),
      'src/db.js': 'export class Db {}\n',
      'src/users.js': 'export class Users {}\n',
      'src/wiring.js': CYCLE,
    });
    npm(cwd, 'install', '--prefer-offline', '--no-audit', join(packed, readdirSync(packed)[0]));
  });

  for (const [name, linter] of Object.entries(LINTERS)) {
    it(`gives the install command once for three files in ${name}`, () => {
      expect(linter.lint(cwd, 'src').map(({ message }) => message)).to.deep.equal([
        'fluent-di/eslint needs packages that are not installed. Run: npm install --save-dev oxc-parser oxc-resolver',
      ]);
    });
  }
});
