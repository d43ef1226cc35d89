import { badArgument, misuse } from '../errors.js';
import { quote, suggest } from '../names.js';
import type { Family } from '../registration/records.js';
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

const KEYS = ['strict', 'autowired', 'codegen'];

const host = globalThis as { process?: { versions?: { node?: string } }; document?: unknown };

/** A page reports even an attempt to its Content Security Policy, and Electron's have a `process`. */
export const defaults = { codegen: !!host.process?.versions?.node && !host.document };

export function createFamily(options: ResolverOptions): Family {
  if (!isObject(options)) throw badArgument('createResolver', 'an object of options', options);
  for (const [key, value] of Object.entries(options)) {
    if (!KEYS.includes(key)) {
      const advice = suggest(key, KEYS) || ` It takes ${KEYS.join(', ')}.`;
      throw misuse('createResolver', undefined, `has no option ${quote(key)}.${advice}`);
    }
    if (value !== undefined && typeof value !== 'boolean') {
      throw badArgument('createResolver', `true or false for ${key}`, value);
    }
  }
  const { strict = true, autowired = false, codegen = defaults.codegen }: ResolverOptions = options;
  return { strict, autowired, codegen, slots: 0 };
}
