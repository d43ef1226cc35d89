/** The rules of hooks and disposal that need no state. Both resolvers follow them. */

import { badArgument, checkOptions, type Fault, misuse } from './errors.js';
import { isName, type Name, quote } from './names.js';
import { isFunction, isPlainObject } from './values.js';

export function checkHook(step: string, hook: unknown, subject: Name): void {
  if (isName(hook) || isFunction(hook) || (hook === false && step === 'onDispose')) return;
  throw badArgument(step, "a method's name or a function", hook, subject);
}

/**
 * Reads the options of `create()`. That method is also passed around as a callback, and is then given
 * an index or an event, so only a plain object counts as options.
 */
export function wantsAttached(options: unknown): boolean {
  if (typeof options === 'boolean') throw badArgument('create', '{ attached }', options);
  if (!isPlainObject(options)) return false;
  checkOptions('create', options, ['attached']);
  const { attached = false } = options;
  if (typeof attached === 'boolean') return attached;
  throw badArgument('create', 'true or false for attached', attached);
}

const neverCommitted = (reason: string): Fault => ({ code: 'ERR_LIFETIME', reason });

export const COMMIT_NOT_SCOPED: Fault = /* @__PURE__ */ neverCommitted(
  'it has a commit hook, so it must be scoped. Add asScoped().',
);

export const COMMIT_IN_ROOT: Fault = /* @__PURE__ */ neverCommitted(
  'it has a commit hook, and nobody commits a root. Ask a scope for it, as in runInScope().',
);

export const COMMIT_TOO_LATE: Fault = /* @__PURE__ */ neverCommitted(
  'it has a commit hook, and the time to commit this scope has passed. Do this work in a runInScope() of its own.',
);

export const commitInSingleton = (singleton: Name, service: Name): Fault =>
  neverCommitted(
    `singleton ${quote(singleton)} would hold ${quote(service)}, which nobody would commit there. Use asScoped() for both.`,
  );

export const commitOnValue = (name: Name): Error =>
  misuse(
    'onCommit',
    name,
    'needs a scoped service, not a value. Use asFunction(() => value).asScoped().',
    'ERR_LIFETIME',
  );

export const commitAfterDisposal = (): Error =>
  misuse(
    'commit',
    undefined,
    'came after disposal began, so the work is not committed. Await commit() first, and dispose last.',
    'ERR_LIFETIME',
  );

export const commitFromInside = (): Error =>
  misuse(
    'commit',
    undefined,
    'was called by a build or a hook that it would have to wait for. Call it once the work is done.',
    'ERR_CYCLE',
  );
