import { badArgument, checkOptions, misuse } from '../errors.js';
import type { RootOptions } from '../registration/records.js';

/** Children inherit these, and `dispose()` keeps them. */
export interface ResolverOptions {
  /** Turns guesses into errors. Default: `true`. */
  strict?: boolean | undefined;
  /** Throws an error where di4js would guess, as for a name registered twice. Default: `true`. */
  autowired?: boolean | undefined;
  /** Compiles hot services with `new Function`. Default: on under Node, off in browsers. */
  codegen?: boolean | undefined;
  /** Write `exhaustive: true` in the call of `createResolver()` itself, where the compiler sees it. */
  exhaustive?: false | undefined;
}

export interface ExhaustiveOptions extends Omit<ResolverOptions, 'autowired' | 'exhaustive'> {
  /** A chain compiles only once it has given every required parameter. It changes types only. */
  exhaustive: true;
  autowired?: false | undefined;
}

const host = globalThis as { process?: { versions?: { node?: string } }; document?: unknown };

/**
 * Code generation is off in a page, because even a failed `new Function` is reported as a Content
 * Security Policy violation. Electron's pages have a `process`, so `document` is checked too.
 */
export const defaults = { codegen: !!host.process?.versions?.node && !host.document };

const FLAGS = ['strict', 'autowired', 'codegen', 'exhaustive'];

export function createRootOptions(options: ResolverOptions | ExhaustiveOptions): RootOptions {
  checkOptions('createResolver', options, FLAGS);
  const {
    strict = true,
    autowired = false,
    codegen = defaults.codegen,
    exhaustive = false,
  } = options;
  [strict, autowired, codegen, exhaustive].forEach((flag, index) => {
    if (typeof flag !== 'boolean')
      throw badArgument('createResolver', `true or false for ${FLAGS[index]}`, flag);
  });
  if (exhaustive && autowired) {
    throw misuse('createResolver', undefined, 'cannot be both exhaustive and autowired. Drop one.');
  }
  return { strict, autowired, codegen, slots: 0 };
}
