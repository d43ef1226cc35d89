import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Linter } from 'eslint';
import plugin from '../../src/tools/eslint/index.ts';
import { projectWith } from '../support/files.js';

export const GRAPH_RULES = ['no-unregistered', 'no-cycle', 'no-captive', 'no-sync-resolve'];

/**
 * The rules read only a file's text, so this parser accepts anything. `test/integration` uses real
 * parsers.
 */
const anyText = {
  parse(text) {
    const loc = { start: { line: 1, column: 0 }, end: { line: 1, column: 0 } };
    return {
      type: 'Program',
      sourceType: 'module',
      body: [],
      tokens: [],
      comments: [],
      range: [0, text.length],
      loc,
    };
  },
};

const configFor = (rules, settings) => [
  { files: ['**/*.{js,jsx,cjs,mjs,ts,tsx,vue}'], languageOptions: { parser: anyText } },
  rules
    ? {
        plugins: { 'fluent-di': plugin },
        rules: Object.fromEntries(rules.map((rule) => [`fluent-di/${rule}`, 'error'])),
      }
    : plugin.configs.recommended,
  settings ? { settings: { 'fluent-di': settings } } : {},
];

/** A project on disk. Without `rules`, it is linted with the recommended ones. */
export function lintable(files, { rules, settings, packages } = {}) {
  const folder = projectWith(files, packages);
  const linter = new Linter({ cwd: folder });
  const config = configFor(rules, settings);
  const read = (path) => readFileSync(join(folder, path), 'utf8');

  /** `source` is the text that a report covers. */
  function lint(path, text = read(path)) {
    const lines = text.replace(/^\uFEFF/, '').split(/\r?\n/);
    return linter.verify(text, config, join(folder, path)).map((report) => ({
      ...report,
      path,
      rule: report.ruleId?.replace('fluent-di/', '') ?? report.message,
      source: lines[report.line - 1]?.slice(
        report.column - 1,
        report.endLine === report.line ? report.endColumn - 1 : undefined,
      ),
    }));
  }

  return {
    folder,
    read,
    lint,
    lintAll: () =>
      Object.keys(files).flatMap((path) =>
        /^(?!node_modules).*\.[cm]?[jt]sx?$/.test(path) ? lint(path) : [],
      ),
    fixed: (path, text = read(path)) =>
      linter.verifyAndFix(text, config, join(folder, path)).output,
  };
}

/** One line for each report, such as `no-cycle app.js B`. */
export const summaryOf = (reports) =>
  reports.map(({ rule, path, source }) => `${rule} ${path} ${source}`);
