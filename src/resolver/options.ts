import { badArgument, checkOptions } from '../errors.js';
import type { RootOptions } from '../registration/records.js';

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
