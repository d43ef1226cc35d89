import { componentsOf } from '../../planning/components.js';
import { homeOf, needsOf } from '../../planning/edges.js';
import { allOf, type HookName, type Registration } from '../../registration/records.js';
import { visibleRegistrations } from '../../registration/registry.js';
import { isFunction, isObject, noop } from '../../values.js';
import { obtain } from '../building/interpreter.js';
import { callHook } from '../building/members.js';
import type { Estate, Holding, Scope } from '../model.js';
import { andThen, toPromise } from '../waiting/pending.js';

/** Age alone misleads once a lazy reference has been used, so the plans decide instead. */
function sortByPlans(scope: Scope, held: Holding[]): void {
  const ranks = new Map<Registration, number>();
  const starts = held.map((holding) => holding.registration);
  componentsOf(starts, (registration) => {
    try {
      return needsOf(homeOf(scope, registration), registration);
    } catch {
      // A name transformer that throws must not keep anything from closing.
      return [];
    }
  }).forEach((component, rank) => {
    for (const registration of component) ranks.set(registration, rank);
  });
  const rankOf = (holding: Holding): number => ranks.get(holding.registration) as number;
  held.sort((a, b) => rankOf(a) - rankOf(b));
}

/** What an estate holds, dependencies first. An object held under several names comes once. */
export function inOrder(scope: Scope, { held, lazy, repeats, released }: Estate): Holding[] {
  if (lazy && held.length > 1) sortByPlans(scope, held);
  if (!repeats || held.length + released.length < 2) return held.slice();
  const merged = new Map<unknown, Holding>();
  for (const holding of held) {
    const key = isObject(holding.instance) ? holding.instance : holding;
    const first = merged.get(key);
    merged.set(
      key,
      first
        ? {
            ...first,
            hooks: { ...holding.hooks, ...first.hooks },
            args: { ...holding.args, ...first.args },
          }
        : holding,
    );
  }
  for (const object of released) merged.delete(object);
  return [...merged.values()];
}

export function runHook(scope: Scope, holding: Holding, name: HookName): unknown {
  const { hooks, instance, args, registration } = holding;
  const hook = hooks?.[name];
  return hook && callHook(hook, instance, scope.host, args?.[name], () => [registration.name]);
}

/** What a hook returned, if that is to be waited for. Many clients close with a promise of their own kind. */
export const workOf = (result: unknown, { instance }: Holding): Promise<unknown> | undefined =>
  isObject(result) && result !== instance && isFunction(result.then)
    ? Promise.resolve(result)
    : undefined;

export async function start(scope: Scope): Promise<void> {
  const eager = visibleRegistrations(scope)
    .flatMap(allOf)
    .filter((registration) => registration.eager);
  const outcomes = await Promise.allSettled(
    eager.map(async (each) => toPromise(andThen(obtain(scope, each), noop))),
  );
  for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
}

export async function notify(scope: Scope, hook: 'pause' | 'resume'): Promise<void> {
  const held = scope.estate ? inOrder(scope, scope.estate) : [];
  for (const holding of hook === 'pause' ? held.reverse() : held) {
    const work = workOf(runHook(scope, holding, hook), holding);
    if (work) await work;
  }
}
