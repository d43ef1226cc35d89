/**
 * Copies registrations for a fork. A copy has no built instances, and shares nothing with the
 * original that a later chain step could change.
 */

import {
  type AnyResolver,
  add,
  allOf,
  type Container,
  containerFor,
  DependencyResolver,
  type IDependencyResolver,
  indexTags,
  innerSource,
  isObject,
  ownExisting,
  ownershipOf,
  ownRegistrations,
  Registration,
  type Registry,
  type Slot,
  type Source,
} from '../core.js';

/**
 * Marks a value as borrowed from the original resolver, so that the fork never disposes it, even if
 * another service returns the same object.
 */
export function share(registration: Registration, value: unknown): void {
  if (isObject(value)) registration.owner.options.fork?.shared.add(value);
  ownExisting(registration);
  if (registration.given) ownershipOf(registration.given).leaveToOriginal();
}

/**
 * For each instance in a fork, the registrations that were injected into it, directly or through
 * its transient dependencies.
 */
export const met = new WeakMap<object, Set<Registration>>();

const note = (holder: object, registration: Registration): unknown =>
  met.set(holder, (met.get(holder) ?? new Set()).add(registration));

function copySource(source: Source, owner: Container): Source {
  if (source.kind === 'inline')
    return { ...source, registration: copyRegistration(source.registration, owner) };
  if (source.kind !== 'structure') return source;
  return { ...source, items: source.items.map((item) => copySource(item, owner)) };
}

function copyRegistration(original: Registration, owner: Container): Registration {
  const { name, provider, serial, lifetime, eager, origin, factory, listed, tags, hooks, inner } =
    original;
  const copySlots = (slots: Slot[] | undefined): Slot[] | undefined =>
    slots?.map(({ key, source }) => ({ key, source: source && copySource(source, owner) }));
  const copy = Object.assign(new Registration(name, owner, provider), {
    serial,
    lifetime,
    eager,
    origin,
    factory,
    listed,
    tags,
  });
  copy.hooks = hooks;
  copy.follows = original.follows;
  copy.props = copySlots(original.props);
  copy.calls = original.calls?.map((call) => ({
    ...call,
    params: copySlots(call.params) as Slot[],
  }));
  copy.params = copySlots(original.params?.slice(inner ? 1 : 0));
  if (inner) {
    copy.inner = copyRegistration(
      inner,
      inner.owner === original.owner ? owner : (owner.parent ?? owner),
    );
    copy.params?.unshift({ key: 0, source: innerSource(copy) });
  }
  if (provider.kind === 'value') share(copy, provider.value);
  return copy;
}

/** A new resolver with the registrations and settings of one container, under `parent` if given. */
export function copyResolver(
  original: Container,
  parent: AnyResolver | undefined,
): IDependencyResolver {
  const resolver = new DependencyResolver(parent);
  const copy: Container & Registry = containerFor('fork', resolver);
  const { settings } = original;
  if (!parent)
    copy.options = {
      ...original.options,
      slots: 0,
      fork: { shared: new Set(original.options.fork?.shared), met: note },
    };
  copy.autowired = original.autowired;
  copy.settings = settings && {
    ...settings,
    listeners: [...settings.listeners],
    interceptors: new Map([...settings.interceptors].map(([name, list]) => [name, [...list]])),
  };
  for (const first of ownRegistrations(original)) {
    const all = allOf(first).map((each) => copyRegistration(each, copy));
    const head = all[0] as Registration;
    head.siblings = first.siblings && all;
    add(copy, head);
    all.forEach(indexTags);
  }
  return resolver;
}
