/** What a resolver knows: how to make each service, and what it has made. */

import type { Name } from '../names.js';
import type { Place } from '../protocol.js';
import type { Lifetime, Source } from '../registration/records.js';
import type { Ref } from '../registration/sources.js';
import type { Signal } from '../resolver/types/common.js';
import type { Callable } from '../values.js';
import type { Pending } from './pending.js';

/** A method's name, or a function that is given the instance and the resolver. */
export type Hook = Name | Callable;

/** An argument or, with a key, a property. Its source comes with the next step of the chain. */
export interface Slot {
  key?: Name;
  source?: Source;
  /** What its reference was last found to be, in a root. */
  found?: Registration | undefined;
}

export class Registration {
  name: Name;
  owner: Container;
  tags: Name[];
  serial: number = nextSerial();
  /** Missing until a step says what the name stands for. */
  provider?: 'class' | 'function' | 'value' | 'alias' | 'supplied' | undefined;
  type?: Callable | undefined;
  lifetime?: Lifetime;
  eager?: boolean;
  params?: Slot[] | undefined;
  /** It has a `$inject` list, which only the full resolver reads, or takes arguments and has no wiring. */
  unlisted?: 'annotated' | boolean;
  props: Slot[] = [];
  init?: Hook;
  commit?: Hook;
  afterCommit?: Hook;
  dispose?: Hook | false;
  /** What `instance()` was given, and a singleton's one build. */
  given?: Build;
  built?: Build | undefined;
  /** The records that hold it, until it is replaced. */
  isIn: Container['records'] | undefined;
  /** How many of its builds have begun and not ended. */
  underWay = 0;

  constructor(name: Name, owner: Container, tags: Name[]) {
    this.name = name;
    this.owner = owner;
    this.tags = tags;
  }
}

/** All that a resolver has made since it was last disposed. */
export interface Lifecycle {
  scoped: Map<Registration, Build | undefined>;
  /** The builds that are waiting for something, and the disposers that are. */
  running: Set<Promise<unknown>>;
  /** What has to be closed. */
  owned: Set<Build>;
  failures: [name: Name, error: unknown][];
  /** The outcome of `commit()`, once that has been called, and what it is once that is known. */
  commit?: Promise<void>;
  commitOutcome?: 'succeeded' | 'failed';
  /** What stands for the commit in `running`. */
  committing?: Promise<unknown>;
  /** What `$signal` belongs to, and whether that is due to be aborted. */
  controller?: { signal: Signal; abort(): void };
  isAborted?: boolean;
  isDisposing: boolean;
  /** The end of `disposeAsync()`. */
  disposal?: Promise<void>;
  /** A caller waits for that, and is told what has failed. Otherwise the next disposal tells. */
  isAwaited?: boolean;
  /** The end of what `dispose()` could not wait for. */
  leftovers?: Promise<void>;
  /** Its disposers have begun to run. */
  inHook?: boolean;
  /** What a build still delivers is closed at once. */
  ended?: boolean;
}

/** What stands behind one resolver. */
export interface Container extends Place {
  parent: Container | undefined;
  records: Map<Name, Registration>;
  /** The names that have each tag, in the order of `records`. */
  byTag?: Map<Name, Set<Name>> | undefined;
  lifecycle: Lifecycle;
  /** The children that it disposes before itself. Each leaves once it is disposed. */
  attached?: Set<Container>;
  wasDisposed?: boolean;
  /** The registration that the next step is about, and the slot that `val()` or `ref()` fills. */
  open?: Registration | undefined;
  slot?: Slot | undefined;
  /** Gives the resolver, tied to a build so that it is known who asks even after an `await`. */
  viewFor(build: Build | undefined): unknown;
}

/**
 * One instance, from the moment that it is asked for. A build without a registration makes nothing:
 * it stands for a hook or for a finished service, when their code asks for something.
 */
export class Build {
  container: Container;
  /** The build that asked. With `planned`, its wiring did, and not its code. */
  parent: Build | undefined;
  planned: boolean;
  depth: number;
  /** The same for all builds that the wiring of one call leads to. */
  resolution: number;
  /** The nearest build that is remembered, which may be this one. It `needs` all that this one meets. */
  holder: Build | undefined;
  registration: Registration | undefined;
  lifecycle: Lifecycle;
  needs: Set<Build | Registration> | undefined;
  /** It began from outside while its resolver was closing. */
  isLate: boolean | undefined;
  /** It is getting its arguments or its properties. */
  collecting = false;
  /** The builds that it has had to wait for, and those that wait for it. */
  waits: Set<Build> | undefined;
  waiters: Build[] | undefined;
  /** Those of its own resolution that wait for it, and need no promise. */
  joiners: Pending[] | undefined;
  /** Settles when it ends, which `tell` brings about. */
  ending: Promise<unknown[]> | undefined;
  tell: ((outcome: unknown, failed?: boolean) => void) | undefined;
  done = false;
  value: unknown;
  /** If the build fails now, the value has to be closed. */
  opened = false;
  /** Rises with each build that ends, so it comes after all that it was given. */
  serial = 0;
  /** The build that had the same object first. */
  lender: Build | undefined;
  /** That was another service, of an ancestor. */
  isBorrowed = false;
  /** On a lender: the first build in its lifecycle that has something to close the object with. */
  closer: Build | undefined;

  constructor(container: Container, parent?: Build, holder?: Build, registration?: Registration) {
    this.container = container;
    this.parent = parent;
    this.planned = !!registration && !!parent?.collecting;
    this.depth = (parent?.depth ?? 0) + (registration ? 1 : 0);
    this.resolution = parent && this.planned ? parent.resolution : nextSerial();
    this.holder = holder;
    this.registration = registration;
    this.lifecycle = container.lifecycle;
  }
}

/** `current` is the build whose code is running. */
export const state: { current?: Build | undefined } = {};

let serial = 0;

export function nextSerial(): number {
  serial += 1;
  return serial;
}

/** Makes a container empty, and nobody's child. */
export function reset(container: Container): void {
  container.parent?.attached?.delete(container);
  container.records = new Map();
  container.lifecycle = {
    scoped: new Map(),
    running: new Set(),
    owned: new Set(),
    failures: [],
    isDisposing: false,
  };
  container.byTag = undefined;
  container.parent = undefined;
  container.open = undefined;
  container.slot = undefined;
}

export function find(container: Container, name: Name): Registration | undefined {
  let found: Registration | undefined;
  for (let at: Container | undefined = container; at && !found; at = at.parent)
    found = at.records.get(name);
  return found;
}

/** The same for a slot, which remembers a root's answer. A child's would keep that child alive. */
export function findFor(slot: Slot, container: Container, name: Name): Registration | undefined {
  if (container.parent) return find(container, name);
  if (slot.found?.isIn !== container.records) slot.found = container.records.get(name);
  return slot.found;
}

/** Every registration that a container can see, the parents' first. */
export const visible = (container: Container | undefined): Registration[] =>
  container
    ? [
        ...visible(container.parent).filter(({ name }) => !container.records.has(name)),
        ...container.records.values(),
      ]
    : [];

export function withTag({ parent, records, byTag }: Container, tag: Name): Registration[] {
  const inherited = parent ? withTag(parent, tag).filter(({ name }) => !records.has(name)) : [];
  const own = [...(byTag?.get(tag) ?? [])].map((name) => records.get(name) as Registration);
  return [...inherited, ...own];
}

export function targetsOf(container: Container, source: Source | undefined): Registration[] {
  if (source?.kind === 'tagged') return withTag(container, source.name);
  const names = source?.kind === 'bound' ? source.names : [(source as Ref | undefined)?.name];
  return names.flatMap((name) => find(container, name as Name) ?? []);
}

/** What a registration's wiring refers to. */
export const wiredTo = (
  container: Container,
  { params = [], props }: Registration,
): Registration[] => [...params, ...props].flatMap(({ source }) => targetsOf(container, source));

/** Those of them that it may keep. The services of a unit of work live in that unit's scope. */
export const heldBy = (
  container: Container,
  { params = [], props }: Registration,
): Registration[] =>
  [...params, ...props].flatMap(({ source }) =>
    source?.kind === 'bound' ? [] : targetsOf(container, source),
  );

export const nameOf = ({ registration }: Build): Name => (registration as Registration).name;

/** A build and those that led to it, the first one first. */
export function lineOf(build: Build | undefined): Build[] {
  const line: Build[] = [];
  for (let at = build; at; at = at.parent) line.push(at);
  return line.reverse();
}

/** Notes that `holder` uses `need`, for the order of disposal. That order ends at a container. */
export function addNeed(holder: Build | undefined, need: Build | Registration | undefined): void {
  if (!holder || !need || (need instanceof Build && need.container !== holder.container)) return;
  holder.needs ??= new Set();
  holder.needs.add(need);
}

export function signalOf({ lifecycle }: Container): Signal {
  lifecycle.controller ??= new AbortController();
  if (lifecycle.isAborted) lifecycle.controller.abort();
  return lifecycle.controller.signal;
}
