import type { Name } from '../names.js';
import type { Place } from '../protocol.js';
import type { Writable } from '../writable.js';
import { type Failure, Lifecycle } from './lifecycle/lifecycle.js';
import type { Registration, Slot } from './registration.js';
import type { Asker } from './resolution/build.js';

/** The key of the method that returns a view: a resolver that remembers the build or hook that received it. */
export const VIEW: unique symbol = Symbol();

/** The public resolver that a container belongs to. */
export interface Host {
  [VIEW](asker: Asker | undefined): Host;
}

/** The state of one resolver: its registrations, and a lifecycle with the instances that it has built. */
export class Container implements Place {
  readonly host: Host;
  readonly parent: Container | undefined;
  readonly records: ReadonlyMap<Name, Registration> = new Map();
  /** The names that have each tag, in the order of `records`. */
  readonly tagged: ReadonlyMap<Name, ReadonlySet<Name>> | undefined;
  readonly lifecycle: Lifecycle = new Lifecycle([]);
  /** The children that are disposed before this container. A child leaves the set once it is disposed. */
  readonly attached: ReadonlySet<Container> | undefined;
  readonly disposed: boolean | undefined;

  // `chain.ts` writes these.
  /** The registration that the next step of the chain is about. */
  readonly open: Registration | undefined;
  /** The slot that the next `val()` or `ref()` fills. */
  readonly slot: Slot | undefined;

  constructor(host: Host, parent: Container | undefined) {
    this.host = host;
    this.parent = parent;
  }
}

export function attach(parent: Writable<Container, 'attached'>, child: Container): void {
  parent.attached ??= new Set();
  (parent.attached as Set<Container>).add(child);
}

/** The newest child comes first, since it may use an older one. */
export const attachedTo = ({ attached }: Container): Container[] => [...(attached ?? [])].reverse();

/** Empties a disposed container and detaches it from its parent. The next disposal will report `failures`. */
export function reset(
  container: Writable<Container, keyof Container>,
  failures: readonly Failure[],
): void {
  (container.parent?.attached as Set<Container> | undefined)?.delete(container);
  container.records = new Map();
  container.lifecycle = new Lifecycle(failures);
  container.tagged = undefined;
  container.parent = undefined;
  container.open = undefined;
  container.slot = undefined;
  container.disposed = true;
}

/** Adds a registration to its owner, in place of any earlier one of that name. */
export function put(registration: Writable<Registration, 'isIn'>): void {
  const { name, owner, provider } = registration;
  const records = owner.records as Map<Name, Writable<Registration, 'isIn'>>;
  const old = records.get(name);
  if (old) old.isIn = undefined;
  // After replace() the name goes last, and loses its tags. After as() and the like it keeps its place.
  if (old && !provider) {
    records.delete(name);
    for (const tag of old.tags) (owner.tagged?.get(tag) as Set<Name> | undefined)?.delete(name);
  }
  records.set(name, registration);
  registration.isIn = records;
}

export function addTag({ name, owner, tags }: Registration, tag: Name): void {
  (tags as Name[]).push(tag);
  (owner as Writable<Container, 'tagged'>).tagged ??= new Map();
  const tagged = owner.tagged as Map<Name, Set<Name>>;
  tagged.set(tag, (tagged.get(tag) ?? new Set<Name>()).add(name));
}

/** The nearest registration of a name, in this container or an ancestor. */
export function find(container: Container, name: Name): Registration | undefined {
  let found: Registration | undefined;
  for (let at: Container | undefined = container; at && !found; at = at.parent)
    found = at.records.get(name);
  return found;
}

/** Like `find`, but caches a root's answer on the slot. Caching a child's answer would keep that child alive. */
export function findFor(
  slot: Writable<Slot, 'found'>,
  container: Container,
  name: Name,
): Registration | undefined {
  if (container.parent) return find(container, name);
  if (slot.found?.isIn !== container.records) slot.found = container.records.get(name);
  return slot.found;
}

/** The registrations with a tag, the ancestors' first. */
export function findTagged({ parent, records, tagged }: Container, tag: Name): Registration[] {
  const inherited = parent ? findTagged(parent, tag).filter(({ name }) => !records.has(name)) : [];
  const own = [...(tagged?.get(tag) ?? [])].map((name) => records.get(name) as Registration);
  return [...inherited, ...own];
}

/** Every registration that a container can resolve, the ancestors' first. */
export function visibleRegistrations({ parent, records }: Container): Registration[] {
  const inherited = parent
    ? visibleRegistrations(parent).filter(({ name }) => !records.has(name))
    : [];
  return [...inherited, ...records.values()];
}
