/** The linters' own command lines, behind one interface. */

import { spawnSync } from 'node:child_process';
import { join, relative, sep } from 'node:path';
import { expect } from 'chai';
import { installed, projectWith } from '../../support/files.js';

export const OXLINT = join(installed('oxlint'), 'bin/oxlint');

/** oxlint cannot extend a plugin's config, so its users list the rules. */
const RECOMMENDED = {
  'fluent-di/list-matches-constructor': 'error',
  'fluent-di/no-unregistered': 'error',
  'fluent-di/no-cycle': 'error',
  'fluent-di/no-captive': 'error',
  'fluent-di/no-sync-resolve': 'warn',
};

/** The config to add to the recommended rules in order to enable every rule. */
export const ALL_RULES = { rules: { 'fluent-di/no-opaque-wiring': 'error' } };

function printedBy(command, cwd, args) {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [command, '--format', 'json', ...args],
    { cwd, env: { ...process.env, NODE_PATH: '' }, encoding: 'utf8', timeout: 100_000 },
  );
  expect(status, stdout + stderr).to.be.oneOf([0, 1]);
  expect(stdout, stderr).to.match(/^[[{]/);
  return JSON.parse(stdout);
}

const eslint = (name) => ({
  packageName: name,
  configFile: 'eslint.config.js',
  config: (more = {}) => `
    import fluentDi from 'fluent-di/eslint';
    import tseslint from 'typescript-eslint';
    export default [
      { files: ['**/*.{ts,tsx}'], languageOptions: { parser: tseslint.parser } },
      fluentDi.configs.recommended,
      ${JSON.stringify(more)},
    ];`,
  widthOf: (text) => text.replace(/^\uFEFF/, '').length,
  /** ESLint's own result for each file. */
  results: (cwd, ...args) => printedBy(join(installed(name), 'bin/eslint.js'), cwd, args),
  lint(cwd, ...args) {
    return this.results(cwd, ...args).flatMap(({ filePath, messages }) =>
      messages.map(({ ruleId, severity, line, column, message }) => ({
        rule: ruleId?.replace('fluent-di/', ''),
        severity: severity === 2 ? 'error' : 'warning',
        file: relative(cwd, filePath).replaceAll(sep, '/'),
        line,
        column,
        message,
      })),
    );
  },
});

const oxlint = {
  configFile: '.oxlintrc.json',
  config: (more = {}) =>
    JSON.stringify({
      jsPlugins: ['fluent-di/eslint'],
      // Turn off oxlint's own rules, which are on by default.
      categories: { correctness: 'off' },
      ...more,
      rules: { ...RECOMMENDED, ...more.rules },
    }),
  /** oxlint's command line counts columns in bytes. */
  widthOf: (text) => Buffer.byteLength(text),
  lint: (cwd, ...args) =>
    printedBy(OXLINT, cwd, args).diagnostics.map(
      ({ code, severity, filename, labels, message }) => ({
        rule: code?.replace(/^fluent-di\((.*)\)$/, '$1'),
        severity,
        file: filename,
        line: labels[0]?.span.line,
        column: labels[0]?.span.column,
        message,
      }),
    ),
};

export const ESLINTS = { 'ESLint 9': eslint('eslint-9'), 'ESLint 10': eslint('eslint') };
export const LINTERS = { ...ESLINTS, oxlint };

/** A project with `files`, in which the linter has the recommended rules, and `more` in its config. */
export const projectFor = (linter, files, more) =>
  projectWith({ [linter.configFile]: linter.config(more), ...files }, ['typescript-eslint']);

export const rulesIn = (reports) => reports.map(({ rule }) => rule);
