/** Copies of records, with nothing built and nothing shared that a later step could change. */

import {
  type AnyResolver,
  add,
  allOf,
  type Container,
  containerFor,
  DependencyResolver,
  handOut,
  type IDependencyResolver,
  indexTags,
  innerSource,
  ownExisting,
  ownRegistrations,
  Registration,
  type Slot,
  type Source,
} from '../core.js';

function copySource(source: Source, owner: Container): Source {
  if (source.kind === 'inline')
    return { ...source, registration: copyRegistration(source.registration, owner) };
  if (source.kind !== 'structure') return source;
  return { ...source, items: source.items.map((item) => copySource(item, owner)) };
}

function copyRegistration(original: Registration, owner: Container): Registration {
  const { name, provider, order, lifetime, eager, origin, factory, listed, tags, hooks, inner } =
    original;
  const copySlots = (slots: Slot[] | undefined): Slot[] | undefined =>
    slots?.map(({ key, source }) => ({ key, source: source && copySource(source, owner) }));
  const copy = Object.assign(new Registration(name, owner, provider), {
    order,
    lifetime,
    eager,
    origin,
    factory,
    listed,
    tags,
  });
  // A value is the original's to dispose.
  copy.hooks = provider.kind === 'value' ? { ...hooks, dispose: false } : hooks;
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
  // Claiming a value at once keeps a factory that hands it on from closing it.
  ownExisting(copy);
  if (copy.given) handOut(copy.given);
  return copy;
}

/** A new resolver with the registrations and settings of one container, under `parent` if given. */
export function copyResolver(
  original: Container,
  parent: AnyResolver | undefined,
): IDependencyResolver {
  const resolver = new DependencyResolver(parent);
  const copy = containerFor('fork', resolver);
  const { settings } = original;
  if (!parent) copy.options = { ...original.options, slots: 0 };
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
