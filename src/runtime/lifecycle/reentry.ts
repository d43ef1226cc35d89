/**
 * A hook or a build may call the very resolver that is waiting for it. Such a call must not wait in
 * turn, so it has to be told from one that comes from outside.
 */

import type { Frame } from '../building/frames.js';
import type { Instance } from '../building/instances.js';
import type { Container } from '../container.js';

interface AsyncContext {
  run<T>(store: Frame, action: () => T): T;
  getStore(): Frame | undefined;
  disable(): void;
}

interface Runtime {
  process?: { getBuiltinModule?(id: string): { AsyncLocalStorage: new () => AsyncContext } };
}

let context: AsyncContext | undefined;
let followed = 0;

function stopFollowing(): void {
  if (--followed === 0) context?.disable();
}

/**
 * Runs a hook. Where the runtime offers it, a root's is followed through its awaits. That slows
 * every promise in the process, so it lasts only until the hook ends, and is never done for a child.
 */
export function follow(
  agent: Frame,
  run: () => Promise<unknown> | undefined,
): Promise<unknown> | undefined {
  if (agent.container.parent) return run();
  const module = (globalThis as Runtime).process?.getBuiltinModule?.('node:async_hooks');
  context ??= module && new module.AsyncLocalStorage();
  let work: Promise<unknown> | undefined;
  followed++;
  try {
    work = context ? context.run(agent, run) : run();
    return work;
  } finally {
    if (work) work.then(stopFollowing, stopFollowing);
    else stopFollowing();
  }
}

/** Whether the container is waiting for a hook of this instance, or is going to. */
const isInHook = ({ lifecycle, background }: Container, instance: Instance | undefined): boolean =>
  !!instance && (instance === lifecycle?.hook?.holder || !!background?.tasks.has(instance));

/** Whether `asker` is one of the container's own builds, or a hook that it is waiting for. */
export function isInside(container: Container, asker: Frame | undefined): boolean {
  const { lifecycle } = container;
  if (lifecycle?.hook?.phase === 'running' || isInHook(container, context?.getStore()?.holder))
    return true;
  for (let at = asker; at; at = at.parent) {
    if (isInHook(container, at.holder)) return true;
    const isBuild = at.kind !== 'agent' && at.phase !== 'done' && at.container === container;
    // While it is closing, passing traffic must not count: only what will be owned does.
    if (isBuild && (at.instance || lifecycle?.state !== 'closing')) return true;
  }
  return false;
}
