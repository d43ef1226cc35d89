/**
 * Finds services whose timing or lifetime would differ from the old container's, and turns them
 * into questions.
 */

import { UNKNOWN_ORDER } from '../../analysis/old-containers/ledger.js';
import { fileBehind, type OldBinding, Unclear } from '../../analysis/old-containers/model.js';
import { contains } from '../../analysis/old-containers/references.js';
import { guarded, memoized } from '../../source/collections.js';
import { runOrder } from '../../source/loading.js';
import { type Node, unwrapped } from '../../source/syntax.js';
import { isBuiltAtOnce, type Key, labelOf, type Service, targetsOf } from './model.js';

const isAtTopOfFile = ({ at }: OldBinding): boolean => !at.frame || !!fileBehind(at.frame);

/**
 * Asks about a name that is bound in two runs. Their order is known only if both bindings are made
 * while files load, and the later file imports the earlier.
 */
export function checkOrder({ services }: Key): void {
  const bound = services.filter(({ order }) => order >= 0);
  for (const [index, service] of bound.slice(1).entries()) {
    const [earlier, later] = [(bound[index] as Service).old, service.old];
    const isImported = (): boolean =>
      runOrder(later.at.scope.file, () => false).includes(earlier.at.scope.file);
    if (
      earlier.run !== later.run &&
      !(isAtTopOfFile(earlier) && isAtTopOfFile(later) && isImported())
    )
      service.doubt ??= new Unclear(later.at, UNKNOWN_ORDER);
  }
}

/**
 * Asks if two bindings share a provider through a variable. They shared one object, but each copy
 * in the new file would create its own.
 */
export function checkSharedProviders(services: Service[]): void {
  const seen = new Set<Node>();
  for (const service of services) {
    const { at, cache, provider } = service.old;
    const made = cache ?? (provider?.kind === 'value' ? provider.value : undefined);
    const isInPlace = made?.scope.file === at.scope.file && contains(at.node, made.node);
    if (
      !made ||
      isInPlace ||
      !/^(New|Call|Object|Array)Expression$/.test(unwrapped(made.node).type)
    )
      continue;
    if (seen.has(made.node))
      service.doubt ??= new Unclear(
        at,
        'an earlier binding has the same provider, and so the same object. Register this name with asAlias().',
      );
    seen.add(made.node);
  }
}

/** The highest `order` among a service and the dependencies that are built with it. */
const lastBindingOf = memoized((service: Service): number => {
  const targets = [...service.links.values()].flatMap(({ need, targets }) =>
    need.runs === 'later' ? [] : targets,
  );
  return Math.max(service.order, ...(guarded(service, () => targets.map(lastBindingOf)) ?? []));
});

const scopedBehind = memoized((service: Service): Service | undefined =>
  guarded(service, () =>
    targetsOf(service)
      .map((target) =>
        target.lifetime === 'scoped'
          ? target
          : target.lifetime === 'transient' && scopedBehind(target),
      )
      .find((found) => !!found),
  ),
);

const isSingleton = (service: Service): boolean =>
  service.lifetime === 'singleton' || isBuiltAtOnce(service);

/**
 * Turns scoped services that a singleton depends on into singletons. This is for a set-up without
 * child containers, where a scoped service has only one instance anyway.
 */
export function shareWithSingletons(services: Service[]): void {
  const held = new Set(services.filter(isSingleton));
  for (const service of held) {
    if (service.lifetime === 'scoped') service.lifetime = 'singleton';
    for (const target of targetsOf(service)) held.add(target);
  }
}

export function checkLifetime(service: Service): void {
  const { at } = service.old;
  if (service.lifetime === 'request')
    throw new Unclear(
      at,
      'this is shared within one call of the container, which has no counterpart. The nearest is asScoped().',
    );
  const scoped = isSingleton(service) ? scopedBehind(service) : undefined;
  if (scoped?.key)
    throw new Unclear(
      at,
      `this singleton needs the scoped ${labelOf(scoped.key.name)}, and would keep the first scope's. Make it scoped too.`,
    );
  if (isBuiltAtOnce(service) && lastBindingOf(service) > service.order)
    throw new Unclear(
      at,
      'this value is made from a service that is bound again afterwards. Choose by hand which one it is to get.',
    );
}
