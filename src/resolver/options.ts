import { badArgument, misuse } from '../errors.js';
import { quote, suggest } from '../names.js';
import type { RootOptions } from '../registration/records.js';
import { isObject } from '../values.js';

/** Children inherit these, and `dispose()` keeps them. */
export interface ResolverOptions {
  /** Turns guesses into errors. Default: `true`. */
  strict?: boolean | undefined;
  /** Fills parameters by name. Default: `false`. */
  autowired?: boolean | undefined;
  /** Compiles hot services with `new Function`. Default: on under Node, off in browsers. */
  codegen?: boolean | undefined;
}

const host = globalThis as { process?: { versions?: { node?: string } }; document?: unknown };

/** A page reports even an attempt to its Content Security Policy, and Electron's have a `process`. */
export const defaults = { codegen: !!host.process?.versions?.node && !host.document };

/** A misspelt option would otherwise be ignored without a word. */
export function checkOptions(method: string, options: unknown, keys: string[]): void {
  if (!isObject(options)) throw badArgument(method, 'an object of options', options);
  for (const key of Object.keys(options)) {
    if (!keys.includes(key)) {
      const advice = suggest(key, keys) || ` It takes ${keys.join(', ')}.`;
      throw misuse(method, undefined, `has no option ${quote(key)}.${advice}`);
    }
  }
}

export function createRootOptions(options: ResolverOptions): RootOptions {
  checkOptions('createResolver', options, ['strict', 'autowired', 'codegen']);
  const { strict = true, autowired = false, codegen = defaults.codegen } = options;
  for (const flag of [strict, autowired, codegen]) {
    if (typeof flag !== 'boolean') {
      throw badArgument('createResolver', 'true or false for strict, autowired and codegen', flag);
    }
  }
  return { strict, autowired, codegen, slots: 0 };
}
