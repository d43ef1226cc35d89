import {
  allOf,
  type Call,
  homeOf,
  isDeferred,
  isFunction,
  type Leaf,
  leavesOf,
  type Members,
  methodSignature,
  type Registration,
  type Registry,
  type Signature,
  sourcesOf,
  targetsOf,
  typeOf,
  visibleRegistrations,
} from '../core.js';

/**
 * A registration together with `home`, the resolver that builds it and supplies its dependencies.
 * For a parent's singleton, that is the parent.
 */
export interface Service {
  registration: Registration;
  home: Registry;
  links: Link[];
  /** The dependencies that cannot be linked to a service: unregistered names, and faults. */
  loose: Need[];
}

export interface Need {
  leaf: Leaf;
  /** Needed after construction, by a property or a method. */
  member: boolean;
}

export interface Link extends Need {
  from: Service;
  to: Service;
}

/** Whether it is an error if this leaf has no registration to lead to. */
export const isLoose = (leaf: Leaf): boolean =>
  leaf.kind === 'fault' || isDeferred(leaf) || (leaf.kind === 'ref' && leaf.absent === 'error');

/** The links that have to be followed for the service to be built. */
export const eagerLinks = ({ links }: Service): Link[] =>
  links.filter(({ leaf }) => !isDeferred(leaf));

/** Every service that can be reached from `starts`, read from the plans. Nothing is built. */
export function wiringOf(
  registry: Registry,
  starts = visibleRegistrations(registry).flatMap(allOf),
): Service[] {
  const services: Service[] = [];
  const known = new Map<Registry, Map<Registration, Service>>();

  function serviceOf(asker: Registry, registration: Registration): Service {
    const home = homeOf(asker, registration);
    const ofHome = known.get(home) ?? new Map<Registration, Service>();
    let service = ofHome.get(registration);
    if (!service) {
      service = { registration, home, links: [], loose: [] };
      known.set(home, ofHome.set(registration, service));
      services.push(service);
    }
    return service;
  }

  for (const registration of starts)
    serviceOf(registry, targetsOf(registry, { kind: 'inline', registration })[0] as Registration);
  // `serviceOf` appends to `services`, so this loop also visits the dependencies that it finds.
  for (const from of services) {
    sourcesOf(from.home, from.registration).forEach((sources, stage) => {
      for (const leaf of sources.flatMap(leavesOf)) {
        const need = { leaf, member: stage > 0 };
        const targets = targetsOf(from.home, leaf);
        if (!targets.length && isLoose(leaf)) from.loose.push(need);
        for (const target of targets)
          from.links.push({ ...need, from, to: serviceOf(from.home, target) });
      }
    });
  }
  return services;
}

/**
 * A service's `func()` calls with their signatures. No instance is built, so only methods on the
 * class's prototype chain are found.
 */
export function* knownCalls({ home, registration }: Service): Iterable<[Call, Signature]> {
  if (registration.provider.kind !== 'class' || registration.factory) return;
  const prototype: Members | undefined = typeOf(home, registration)?.prototype;
  for (const call of registration.calls ?? []) {
    let holder = prototype;
    while (holder && !Object.hasOwn(holder, call.key)) holder = Object.getPrototypeOf(holder);
    if (holder && isFunction(Object.getOwnPropertyDescriptor(holder, call.key)?.value)) {
      yield [call, methodSignature(prototype as Members, call.key)];
    }
  }
}
