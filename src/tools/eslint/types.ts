/**
 * The parts of ESLint's API that the plugin uses, declared here so that users need not install
 * ESLint's types.
 */

interface Position {
  line: number;
  column: number;
}

export interface Fix {
  range: [number, number];
  text: string;
}

export interface Context {
  cwd: string;
  filename: string;
  /** Differs from `filename` for a block of code in another file, as in Markdown. */
  physicalFilename: string;
  settings: Record<string, unknown>;
  sourceCode: { text: string; ast: object; getLocFromIndex(index: number): Position };
  report(problem: {
    message: string;
    loc: { start: Position; end: Position };
    fix?: () => Fix;
  }): void;
}

export interface Rule {
  meta: {
    type: 'problem' | 'suggestion';
    docs: { description: string };
    fixable?: 'code';
    schema: [];
  };
  /** `context` is `unknown` because each linter has its own type for it. It must be a `Context`. */
  create(context: unknown): { Program(): void };
}

export type RuleName =
  | 'list-matches-constructor'
  | 'no-unregistered'
  | 'no-cycle'
  | 'no-captive'
  | 'no-sync-resolve'
  | 'no-opaque-wiring';

export interface Config {
  name: string;
  plugins: { 'fluent-di': Pick<Plugin, 'meta' | 'rules'> };
  rules: Record<`fluent-di/${RuleName}`, 'error' | 'warn' | 'off'>;
}

export interface Plugin {
  meta: { name: string; version: string };
  rules: Record<RuleName, Rule>;
  configs: { recommended: Config };
}
