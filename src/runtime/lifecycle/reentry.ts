/**
 * A hook or a build may call the very resolver that is waiting for it. Such a call must not wait in
 * turn, so it has to be told from one that comes from outside.
 */

import type { AsyncLocalStorage } from 'node:async_hooks';
import type { Name } from '../../names.js';
import { type Callable, isAsyncFunction, isFunction } from '../../values.js';
import { type Container, type Host, VIEW } from '../model/container.js';
import type { Frame } from '../model/frames.js';
import { awaitedIn, type Task } from './running.js';

let context: AsyncLocalStorage<Frame> | undefined;
let followed = 0;

/** Workers have the class, but cannot switch it off again. */
function createContext(): AsyncLocalStorage<Frame> | undefined {
  try {
    const made = new (process.getBuiltinModule('node:async_hooks').AsyncLocalStorage)<Frame>();
    made.disable();
    return made;
  } catch {
    return undefined;
  }
}

function stopFollowing(): void {
  if (--followed === 0) context?.disable();
}

/**
 * Runs a hook so that its calls are known as its own, also after an `await`. Node can follow it there.
 * That slows every promise meanwhile, so in a child it is done only for a plain function that takes the
 * resolver. Any other hook that may need it gets a view.
 */
export function follow(
  agent: Frame,
  hook: Name | Callable,
  run: (resolver: Host) => Promise<unknown> | undefined,
): Promise<unknown> | undefined {
  const { host, parent } = agent.container;
  const isAsync = isAsyncFunction(hook);
  const takesIt = !isAsync && isFunction(hook) && hook.length > 1;
  if (!parent || takesIt) context ??= createContext();
  const resolver = isAsync || (takesIt && !context) ? host[VIEW](agent) : host;
  if (!context || (parent && !takesIt)) return run(resolver);
  let work: Promise<unknown> | undefined;
  followed++;
  try {
    work = context.run(agent, () => run(resolver));
    return work;
  } finally {
    if (work) work.then(stopFollowing, stopFollowing);
    else stopFollowing();
  }
}

/** Whether `asker` is a build or a hook that the container's disposal would wait for. */
export function isInside(container: Container, asker: Frame | undefined): boolean {
  for (const child of container.attached ?? []) if (isInside(child, asker)) return true;
  const hooks = awaitedIn(container, 'hook') as Task[];
  const isInHook = (frame?: Frame): boolean =>
    hooks.some(({ calling, holder }) => calling || holder === frame?.holder);
  for (let at = asker; at; at = at.parent) {
    const isBuild = at.kind !== 'agent' && at.doing !== 'done' && at.container === container;
    // While it is closing, passing traffic must not count: only what will be owned does.
    if (isInHook(at) || (isBuild && (at.instance || container.lifecycle?.stage !== 'closing')))
      return true;
  }
  return isInHook(context?.getStore());
}
