/** `resolveAll()`, `resolveTagged()` and `build()`. Plain `resolve()` is `ask` in the interpreter. */

import { checkName, misuse } from '../../errors.js';
import type { Name } from '../../names.js';
import { findTagged } from '../../planning/edges.js';
import { keepPlan } from '../../planning/plan.js';
import { innerOf } from '../../registration/decorators.js';
import { allOf, isMaker, Registration } from '../../registration/records.js';
import { findTarget, isPresent } from '../../registration/registry.js';
import { valueSource } from '../../registration/sources.js';
import { needsCommit } from '../../rules.js';
import { isFunction } from '../../values.js';
import type { Container } from '../container.js';
import type { Asker } from './build.js';
import { askerOf, requireReady } from './caller.js';
import { ask, begin, obtainAll, run } from './interpreter.js';

export function resolveAll(container: Container, name: Name, via?: Asker): unknown {
  const target = findTarget(container, checkName('resolveAll', name));
  if (!isPresent(target)) return [];
  const found = ask(container, name, via);
  return allOf(target).length > 1 ? found : [found];
}

/** The instances, or a `Pending` of them. */
export const obtainTagged = (container: Container, tag: Name, via?: Asker): unknown =>
  obtainAll(container, findTagged(container, tag), askerOf(via));

/** A transient copy of a registration for `build()`, so that no cache, lifetime or ownership applies. */
function twinOf(container: Container, original: Registration): Registration {
  const { provider, name, siblings, hooks } = original;
  const type = provider.kind === 'value' && provider.value;
  if (!siblings && isFunction(type))
    return new Registration(name, container, { kind: 'class', type });
  if (!siblings && isMaker(provider)) {
    if (needsCommit(hooks))
      throw misuse(
        'build',
        name,
        'would never be committed. Use resolve() in a scope.',
        'ERR_LIFETIME',
      );
    return { ...original, lifetime: 'transient', hooks: { init: hooks?.init ?? false } };
  }
  throw misuse('build', name, 'needs exactly one class or function. Use resolve() instead.');
}

function buildTwin(
  container: Container,
  target: Registration,
  args: unknown[],
  via?: Asker,
): unknown {
  const twin = twinOf(container, target);
  const inner = innerOf(target);
  if (inner) {
    const { provider } = inner;
    const made =
      provider.kind === 'ref'
        ? buildFresh(container, provider.name, args, via)
        : buildTwin(container, inner, args, via);
    twin.params = [{ key: 0, source: valueSource(made) }, ...(target.params ?? []).slice(1)];
    keepPlan(twin, undefined);
  }
  const build = begin(container, twin, askerOf(via));
  if (!inner) build.addArguments(args);
  const instance = run(build);
  if (!inner && isMaker(target.provider)) keepPlan(target, build.plan);
  return requireReady(instance, via);
}

export function buildFresh(
  container: Container,
  name: unknown,
  args: unknown[],
  via?: Asker,
): unknown {
  const target = findTarget(container, checkName('build', name));
  // The name leads to no service. Resolving it throws the right error.
  if (!isPresent(target) || target.provider.kind === 'ref') return ask(container, name, via);
  return buildTwin(container, target, args, via);
}
