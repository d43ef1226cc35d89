/** `fluent-di/eslint`: shows the findings of the analysis, in ESLint and in oxlint. */

import { VERSION } from '../../core.js';
import { lintOf } from './lint.js';
import type { Context, Plugin, Rule, RuleName } from './types.js';

function ruleFor(name: RuleName, description: string, more?: Partial<Rule['meta']>): Rule {
  return {
    meta: { type: 'problem', docs: { description }, schema: [], ...more },
    create(given) {
      const context = given as Context;
      const lint = lintOf(context.sourceCode.ast);
      lint.enable(name);
      return { Program: () => lint.run(name, context) };
    },
  };
}

const rules: Plugin['rules'] = {
  'list-matches-constructor': ruleFor(
    'list-matches-constructor',
    "Require each list to match its constructor's parameters",
    { fixable: 'code' },
  ),
  'no-unregistered': ruleFor('no-unregistered', 'Disallow a dependency that nothing registers'),
  'no-cycle': ruleFor('no-cycle', 'Disallow services that need each other'),
  'no-captive': ruleFor('no-captive', 'Disallow a singleton that needs a scoped service'),
  'no-sync-resolve': ruleFor('no-sync-resolve', 'Disallow resolve() of an unbuilt async service'),
  'no-opaque-wiring': ruleFor('no-opaque-wiring', 'Disallow wiring that the rules cannot read', {
    type: 'suggestion',
  }),
};

const plugin: Plugin = {
  meta: { name: 'fluent-di', version: VERSION },
  rules,
  configs: {
    recommended: {
      name: 'fluent-di/recommended',
      // A getter, because ESLint requires the very same plugin object if the user's config names it
      // too.
      get plugins() {
        return { 'fluent-di': plugin };
      },
      rules: {
        'fluent-di/list-matches-constructor': 'error',
        'fluent-di/no-unregistered': 'error',
        'fluent-di/no-cycle': 'error',
        'fluent-di/no-captive': 'error',
        'fluent-di/no-sync-resolve': 'warn',
        'fluent-di/no-opaque-wiring': 'off',
      },
    },
  },
};

export default plugin;
