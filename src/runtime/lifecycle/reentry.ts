/**
 * Recognises a call from a hook or a build that the resolver is waiting for. For example, a disposer closes a server,
 * whose own close handler awaits `disposeAsync()`. If that call waited for the disposal, both would hang. So `isInside`
 * tells it apart from a call that comes from outside.
 */

import type { AsyncLocalStorage } from 'node:async_hooks';
import type { Name } from '../../names.js';
import { type Callable, isAsyncFunction, isFunction } from '../../values.js';
import { type Container, type Host, VIEW } from '../container.js';
import { type Asker, Build } from '../resolution/build.js';
import type { Caller } from '../resolution/caller.js';
import { awaitedIn, NONE } from './in-flight.js';

let context: AsyncLocalStorage<Caller> | undefined;
let followed = 0;

/** Returns `undefined` where `AsyncLocalStorage` is missing or, as in Cloudflare Workers, cannot be disabled again. */
function createContext(): AsyncLocalStorage<Caller> | undefined {
  try {
    const made = new (process.getBuiltinModule('node:async_hooks').AsyncLocalStorage)<Caller>();
    made.disable();
    return made;
  } catch {
    return undefined;
  }
}

function stopFollowing(): void {
  followed--;
  if (followed === 0) context?.disable();
}

/**
 * Runs a hook so that `isInside` recognises its calls, even after an `await`. There are two ways to do that.
 *
 * `AsyncLocalStorage` sees every call, but slows all promises while it is enabled. It is used only for the hooks of a
 * root, and for a non-async function that takes the resolver.
 *
 * An async function is given a view of the resolver, which remembers the hook. So is a function that takes the
 * resolver, where `AsyncLocalStorage` is not available.
 */
export function follow(
  caller: Caller,
  hook: Name | Callable,
  run: (resolver: Host) => Promise<unknown> | undefined,
): Promise<unknown> | undefined {
  const { host, parent } = caller.container;
  const isAsync = isAsyncFunction(hook);
  const takesResolver = !isAsync && isFunction(hook) && hook.length > 1;
  const wantsContext = !parent || takesResolver;
  if (wantsContext) context ??= createContext();
  const resolver = isAsync || (takesResolver && !context) ? host[VIEW](caller) : host;
  if (!wantsContext || !context) return run(resolver);
  let work: Promise<unknown> | undefined;
  followed++;
  try {
    work = context.run(caller, () => run(resolver));
    return work;
  } finally {
    if (work) work.then(stopFollowing, stopFollowing);
    else stopFollowing();
  }
}

/**
 * Whether `asker` is an unfinished build of this container. Once disposers run, only a build whose result will be
 * cached or owned counts, so that requests for transients are not taken for inside calls.
 */
function isAwaitedBuild(container: Container, asker: Asker): boolean {
  if (!(asker instanceof Build) || asker.phase === 'done' || asker.container !== container)
    return false;
  return !!asker.instance || container.lifecycle?.stage !== 'closing';
}

/** Whether `asker` is a build or a hook that the container's disposal would wait for. */
export function isInside(container: Container, asker: Asker | undefined): boolean {
  for (const child of container.attached ?? NONE) if (isInside(child, asker)) return true;
  const hooks = awaitedIn(container, 'hook');
  const isInHook = (at: Asker | undefined): boolean =>
    hooks.some(({ isOnStack, instance }) => isOnStack || instance === at?.dependent);
  for (let at = asker; at; at = at.parent)
    if (isInHook(at) || isAwaitedBuild(container, at)) return true;
  return hooks.length > 0 && isInHook(context?.getStore());
}
