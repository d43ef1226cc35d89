/**
 * A hook or a build may call the very resolver that is waiting for it. Such a call must not wait in
 * turn, so it has to be told from one that comes from outside.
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

/** Workers have the class, but cannot switch it off again. */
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
 * Runs a hook so that its calls are known as its own, also after an `await`. There are two ways. Node can follow
 * it through the async context, which slows every promise meanwhile, and so is kept for a root's hooks and for a
 * plain function that takes the resolver. Any other hook that may call the resolver is given a view.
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

/** While a container is closing, passing traffic must not count: only a build whose result it will own does. */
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
