/** What a resolver knows: how to make each service, and what it has made. */

import type { Name } from '../names.js';
import type { Place } from '../protocol.js';
import type { Lifetime, Source } from '../registration/records.js';
import type { Callable } from '../values.js';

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
  declare name: Name;
  declare owner: Container;
  declare tags: Name[];
  serial: number = ++state.serial;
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
  scoped: Map<Registration, Build>;
  /** The builds that are waiting for something, and the disposers that are. */
  running: Set<Promise<unknown>>;
  /** What has to be closed. */
  owned: Set<Build>;
  failures: [name: Name, error: unknown][];
  /** The outcome of `commit()`, once that has been called, and whether it is known. */
  commit?: Promise<void>;
  isCommitSettled?: boolean;
  /** What stands for the commit in `running`. */
  committing?: Promise<unknown>;
  /** Set once disposal has begun. */
  disposal?: Promise<void> | true;
  /** Its disposers have begun to run. */
  inHook?: boolean;
  /** What a build still delivers is closed at once. */
  ended?: boolean;
}

/** What stands behind one resolver. */
export interface Container extends Place {
  parent: Container | undefined;
  records: Map<Name, Registration>;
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
  declare container: Container;
  /** The build that asked. With `planned`, its wiring did, and not its code. */
  declare parent: Build | undefined;
  declare planned: boolean;
  declare depth: number;
  /** The nearest build that is remembered, which may be this one. It `needs` all that this one meets. */
  declare holder: Build | undefined;
  declare registration: Registration | undefined;
  declare lifecycle: Lifecycle;
  needs: Set<Build | Registration> | undefined;
  /** It began from outside while its resolver was closing. */
  isLate: boolean | undefined;
  /** It is getting its arguments or its properties. */
  collecting = false;
  /** The unfinished builds that it has asked for, and what settles when it ends itself. */
  waits: Build[] | undefined;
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

  constructor(container: Container, parent?: Build, holder?: Build, registration?: Registration) {
    this.container = container;
    this.parent = parent;
    this.planned = !!registration && !!parent?.collecting;
    this.depth = (parent?.depth ?? 0) + (registration ? 1 : 0);
    this.holder = holder;
    this.registration = registration;
    this.lifecycle = container.lifecycle;
  }
}

/** `current` is the build whose code is running. */
export const state: { current?: Build | undefined; serial: number } = { serial: 0 };

/** Makes a container empty, and nobody's child. */
export function reset(container: Container): void {
  container.parent?.attached?.delete(container);
  container.records = new Map();
  container.lifecycle = { scoped: new Map(), running: new Set(), owned: new Set(), failures: [] };
  container.parent = container.open = container.slot = undefined;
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

export const withTag = (container: Container, tag: Name): Registration[] =>
  visible(container).filter(({ tags }) => tags.includes(tag));

/** What a registration's wiring refers to. */
export const wiredTo = (
  container: Container,
  { params = [], props }: Registration,
): Registration[] =>
  [...params, ...props].flatMap(({ source }) => {
    const { kind, name } = (source ?? {}) as Source & { name: Name };
    return kind === 'tagged' ? withTag(container, name) : (find(container, name) ?? []);
  });

export const nameOf = ({ registration }: Build): Name => (registration as Registration).name;

/** A build and those that led to it, the first one first. */
export const lineOf = (build: Build | undefined): Build[] =>
  build ? [...lineOf(build.parent), build] : [];

/** Notes that `holder` uses `need`, for the order of disposal. That order ends at a container. */
export function addNeed(holder: Build | undefined, need: Build | Registration | undefined): void {
  if (!holder || !need || (need instanceof Build && need.container !== holder.container)) return;
  holder.needs = (holder.needs ?? new Set()).add(need);
}
