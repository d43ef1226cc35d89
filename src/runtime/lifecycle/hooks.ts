import { componentsOf } from '../../planning/components.js';
import { homeOf, needsOf } from '../../planning/edges.js';
import { allOf, type HookName, type Registration } from '../../registration/records.js';
import { visibleRegistrations } from '../../registration/registry.js';
import { isFunction, isObject, noop } from '../../values.js';
import { obtain } from '../building/interpreter.js';
import { callHook } from '../building/members.js';
import type { Container, Lifecycle, Ownership } from '../model.js';
import { andThen, toPromise } from '../waiting/pending.js';

/** Age alone misleads once a lazy reference has been used, so the plans decide instead. */
function sortByPlans(container: Container, held: Ownership[]): void {
  const ranks = new Map<Registration, number>();
  const starts = held.map((ownership) => ownership.registration);
  componentsOf(starts, (registration) => {
    try {
      return needsOf(homeOf(container, registration), registration);
    } catch {
      // A name transformer that throws must not keep anything from closing.
      return [];
    }
  }).forEach((component, rank) => {
    for (const registration of component) ranks.set(registration, rank);
  });
  const rankOf = (ownership: Ownership): number => ranks.get(ownership.registration) as number;
  held.sort((a, b) => rankOf(a) - rankOf(b));
}

/** What an lifecycle holds, dependencies first. An object held under several names comes once. */
export function inOrder(
  container: Container,
  { held, lazy, repeats, released }: Lifecycle,
): Ownership[] {
  if (lazy && held.length > 1) sortByPlans(container, held);
  if (!repeats || held.length + released.length < 2) return held.slice();
  const merged = new Map<unknown, Ownership>();
  for (const ownership of held) {
    const key = isObject(ownership.instance) ? ownership.instance : ownership;
    const first = merged.get(key);
    merged.set(
      key,
      first
        ? {
            ...first,
            hooks: { ...ownership.hooks, ...first.hooks },
            args: { ...ownership.args, ...first.args },
          }
        : ownership,
    );
  }
  for (const object of released) merged.delete(object);
  return [...merged.values()];
}

export function runHook(container: Container, ownership: Ownership, name: HookName): unknown {
  const { hooks, instance, args, registration } = ownership;
  const hook = hooks?.[name];
  return hook && callHook(hook, instance, container.host, args?.[name], () => [registration.name]);
}

/** What a hook returned, if that is to be waited for. Many clients close with a promise of their own kind. */
export const workOf = (result: unknown, { instance }: Ownership): Promise<unknown> | undefined =>
  isObject(result) && result !== instance && isFunction(result.then)
    ? Promise.resolve(result)
    : undefined;

export async function start(container: Container): Promise<void> {
  const eager = visibleRegistrations(container)
    .flatMap(allOf)
    .filter((registration) => registration.eager);
  const outcomes = await Promise.allSettled(
    eager.map(async (each) => toPromise(andThen(obtain(container, each), noop))),
  );
  for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
}

export async function notify(container: Container, hook: 'pause' | 'resume'): Promise<void> {
  const held = container.lifecycle ? inOrder(container, container.lifecycle) : [];
  for (const ownership of hook === 'pause' ? held.reverse() : held) {
    const work = workOf(runHook(container, ownership, hook), ownership);
    if (work) await work;
  }
}
