/** The public class: steps that write registrations, and methods that ask. `types.ts` says what each means. */

import { badArgument, checkFunction, checkName, misuse } from '../errors.js';
import { type Name, RESOLVER_NAME, SIGNAL_NAME } from '../names.js';
import { ACCESS, type Access, OBTAIN, SCOPES } from '../protocol.js';
import { listSources } from '../registration/lists.js';
import type { Source } from '../registration/records.js';
import { ref, valueSource } from '../registration/sources.js';
import { TransactionSteps } from '../registration/transaction.js';
import {
  checkHook,
  commitOnValue,
  isTransaction,
  notOnTransaction,
  wantsAttached,
} from '../rules.js';
import { ASYNC_DISPOSE, type Callable, DISPOSE, isFunction } from '../values.js';
import { askerOf, now, obtain, obtainTagged, serve } from './building.js';
import { own } from './closing.js';
import { commit } from './commit.js';
import { dispose, disposeAsync } from './disposal.js';
import { all, toPromise } from './pending.js';
import {
  Build,
  type Container,
  find,
  type Hook,
  Registration,
  reset,
  type Slot,
  signalOf,
  visible,
} from './records.js';

/** The open registration, if it is one that `step` may follow. */
function openIn(
  { open }: Container,
  step: string,
  fits: (open: Registration) => unknown = Boolean,
): Registration {
  if (open && fits(open)) return open;
  throw misuse(
    step,
    open?.name,
    'does not fit here in the chain. Check the steps before it.',
    'ERR_CHAIN_ORDER',
  );
}

const isMade = ({ type }: Registration): unknown => type;
const takesHooks = ({ type, given }: Registration): unknown => type ?? given;

function refuseTransaction({ open }: Container, step: string): void {
  if (open && isTransaction(open)) throw notOnTransaction(step, open.name);
}

/** The open registration, for a step that sets a hook of the commit. */
function openToCommit(container: Container, step: string, hook: Hook): Registration {
  const registration = openIn(container, step, takesHooks);
  checkHook(step, hook, registration.name);
  if (registration.given) throw commitOnValue(step, registration.name);
  return registration;
}

/** Puts a registration in its name's place, and makes it the one that the next step is about. */
function open(container: Container, registration: Registration): void {
  const { records } = container;
  const old = records.get(registration.name);
  if (old) old.isIn = undefined;
  // A name that is registered again goes last.
  if (old && !registration.provider) {
    records.delete(old.name);
    for (const tag of old.tags) container.byTag?.get(tag)?.delete(old.name);
  }
  records.set(registration.name, registration);
  registration.isIn = records;
  container.open = registration;
  container.slot = undefined;
}

/** Says what the open name stands for. Only its tags outlast that. */
function provide(
  container: Container,
  step: string,
  provider?: Registration['provider'],
  type?: Callable,
  list?: unknown,
): Registration {
  const { name, tags } = openIn(container, step);
  const registration = new Registration(name, container, tags);
  registration.provider = provider;
  registration.type = type;
  registration.params = listSources(step, list, name)?.map((source) => ({ source }));
  if (type && !list)
    registration.unlisted =
      type.$inject || Array.isArray(type.inject) ? 'annotated' : type.length > 0;
  open(container, registration);
  return registration;
}

function fill(container: Container, step: string, source: Source): void {
  openIn(container, step, () => container.slot);
  (container.slot as Slot).source = source;
}

const unfinished = (build: Build | undefined): Build | undefined =>
  build?.done ? undefined : build;

const askerFor = ({ via, maker }: Resolver): Build | undefined => askerOf(via ?? unfinished(maker));

export class Resolver {
  [SCOPES]: Container;
  /** On a view: the build that it was given to. */
  via: Build | undefined;
  /** On a child: the build that made it, for which it speaks until that has ended. */
  maker: Build | undefined;

  constructor(parent?: Container) {
    const container = {
      // A copy, since making each request's resolver a prototype is slow.
      viewFor: (via: Build) =>
        via ? Object.assign(Object.create(Resolver.prototype), this, { via }) : this,
    } as unknown as Container;
    reset(container);
    container.parent = parent;
    this[SCOPES] = container;
  }

  register(key: unknown, list?: unknown): this {
    const name = checkName('register', key);
    if (this[SCOPES].records.has(name))
      throw misuse('register', name, 'repeats a name. Use replace() to change what it stands for.');
    return this.replace(key, list);
  }

  replace(key: unknown, list?: unknown): this {
    const container = this[SCOPES];
    const name = checkName('replace', key);
    if (name === RESOLVER_NAME || (list && !isFunction(key)))
      throw badArgument('register', 'a class', key, name);
    open(container, new Registration(name, container, []));
    if (isFunction(key)) this.as(key, list);
    return this;
  }

  as(type: Callable, list?: unknown): this {
    provide(this[SCOPES], 'as', 'class', checkFunction('as', type), list);
    return this;
  }

  asFunction(type: Callable, list?: unknown): this {
    provide(this[SCOPES], 'asFunction', 'function', checkFunction('asFunction', type), list);
    return this;
  }

  asTransaction(begin: Callable, list?: unknown): this {
    const step = 'asTransaction';
    const { name } = openIn(this[SCOPES], step);
    const steps = new TransactionSteps(name, checkFunction(step, begin, name), list);
    const registration = provide(
      this[SCOPES],
      step,
      'function',
      steps.open as Callable,
      steps.list,
    );
    registration.lifetime = 'scoped';
    registration.commit = steps.commit as Callable;
    registration.dispose = steps.close as Callable;
    return this;
  }

  instance(value: unknown): this {
    const container = this[SCOPES];
    if (value === undefined) throw badArgument('instance', 'a value', value, container.open?.name);
    const registration = provide(container, 'instance', 'value');
    registration.lifetime = 'singleton';
    const given = new Build(container, undefined, undefined, registration);
    given.value = value;
    given.done = true;
    given.serial = registration.serial;
    registration.given = given;
    registration.built = given;
    own(given);
    return this;
  }

  asAlias(name: unknown): this {
    provide(this[SCOPES], 'asAlias', 'alias', undefined, [checkName('asAlias', name)]);
    return this;
  }

  fromScope(): this {
    provide(this[SCOPES], 'fromScope', 'supplied').lifetime = 'scoped';
    return this;
  }

  asSingleton(): this {
    refuseTransaction(this[SCOPES], 'asSingleton');
    openIn(this[SCOPES], 'asSingleton', isMade).lifetime = 'singleton';
    return this;
  }

  asScoped(): this {
    openIn(this[SCOPES], 'asScoped', ({ type, eager }) => type && !eager).lifetime = 'scoped';
    return this;
  }

  eager(): this {
    const fits = ({ type, lifetime }: Registration): unknown => type && lifetime !== 'scoped';
    openIn(this[SCOPES], 'eager', fits).eager = true;
    return this.asSingleton();
  }

  tag(...tags: unknown[]): this {
    const container = this[SCOPES];
    const registration = openIn(container, 'tag');
    container.byTag ??= new Map();
    for (const tag of tags.map((each) => checkName('tag', each))) {
      registration.tags.push(tag);
      const names = container.byTag.get(tag) ?? new Set();
      container.byTag.set(tag, names.add(registration.name));
    }
    return this;
  }

  onInit(hook: Hook): this {
    const registration = openIn(this[SCOPES], 'onInit', takesHooks);
    checkHook('onInit', hook, registration.name);
    registration.init = hook;
    // A value now has a build, which runs the hook on first use.
    if (registration.given) {
      registration.built = undefined;
      own(registration.given);
    }
    return this;
  }

  onCommit(hook: Hook): this {
    refuseTransaction(this[SCOPES], 'onCommit');
    openToCommit(this[SCOPES], 'onCommit', hook).commit = hook;
    return this;
  }

  afterCommit(hook: Hook): this {
    openToCommit(this[SCOPES], 'afterCommit', hook).afterCommit = hook;
    return this;
  }

  onDispose(hook: Hook | false): this {
    refuseTransaction(this[SCOPES], 'onDispose');
    const registration = openIn(this[SCOPES], 'onDispose', takesHooks);
    checkHook('onDispose', hook, registration.name);
    const build = registration.given ?? registration.built;
    registration.dispose = hook;
    if (build?.done) own(build);
    return this;
  }

  withConstructor(): this {
    openIn(this[SCOPES], 'withConstructor', isMade).params ??= [];
    return this;
  }

  param(key?: never): this {
    const container = this[SCOPES];
    const { params } = openIn(container, 'param', (open) => open.params && key === undefined);
    container.slot = {};
    params?.push(container.slot);
    return this;
  }

  withProperties(): this {
    return this;
  }

  prop(key: Name): this {
    const container = this[SCOPES];
    const fits = ({ type, props }: Registration): unknown =>
      type && key !== '__proto__' && props.every((each) => each.key !== key);
    const { props } = openIn(container, 'prop', fits);
    container.slot = { key };
    props.push(container.slot);
    return this;
  }

  val(value: unknown): this {
    fill(this[SCOPES], 'val', valueSource(value));
    return this;
  }

  ref(name: unknown): this {
    fill(this[SCOPES], 'ref', ref(checkName('ref', name)));
    return this;
  }

  use(module: Callable): unknown {
    return module(this) ?? this;
  }

  create(options?: unknown): Resolver {
    const container = this[SCOPES];
    const child = new Resolver(container);
    if (wantsAttached(options)) {
      container.attached ??= new Set();
      container.attached.add(child[SCOPES]);
    }
    child.maker = unfinished(this.via ?? this.maker);
    return child;
  }

  contains(key: unknown): boolean {
    const found = find(this[SCOPES], checkName('contains', key));
    return found ? found.provider !== 'supplied' : key === RESOLVER_NAME || key === SIGNAL_NAME;
  }

  resolve(key: unknown): unknown {
    const name = checkName('resolve', key);
    const asker = askerFor(this);
    const found = find(this[SCOPES], name);
    // Most calls are for a singleton that is ready, and with nobody asking there is no need to note.
    if (found?.built?.done && !asker) return found.built.value;
    return now(serve(this[SCOPES], name, found, asker), asker);
  }

  async resolveAsync(key: unknown): Promise<unknown> {
    const name = checkName('resolveAsync', key);
    return toPromise(serve(this[SCOPES], name, find(this[SCOPES], name), askerFor(this)));
  }

  tryResolve(name: unknown): unknown {
    return this.contains(name) ? this.resolve(name) : undefined;
  }

  resolveTagged(tag: unknown): unknown {
    const asker = askerFor(this);
    return now(obtainTagged(this[SCOPES], checkName('resolveTagged', tag), asker), asker);
  }

  async start(): Promise<void> {
    const eager = visible(this[SCOPES]).filter((each) => each.eager);
    // In an array, since a service may have a `then` method.
    const builds = eager.map(async (each) =>
      toPromise(all([obtain(this[SCOPES], each, askerFor(this))])),
    );
    await Promise.allSettled(builds);
    await Promise.all(builds);
  }

  commit(): Promise<void> {
    return commit(this[SCOPES], askerFor(this));
  }

  dispose(): void {
    dispose(this[SCOPES], askerFor(this));
  }

  disposeAsync(): Promise<void> {
    return disposeAsync(this[SCOPES], askerFor(this));
  }

  /** Vue wraps only plain objects in proxies. Through one, no service would be itself. */
  get [Symbol.toStringTag](): string {
    return 'DependencyResolver';
  }

  [OBTAIN](names: readonly Name[]): unknown {
    const container = this[SCOPES];
    const asker = askerFor(this);
    return toPromise(
      all(names.map((name) => serve(container, name, find(container, name), asker))),
    );
  }

  [ACCESS](): Access {
    return {
      signal: signalOf(this[SCOPES]),
      obtain: (key) => this[OBTAIN]([checkName('resolve', key)]) as unknown[],
    };
  }

  [DISPOSE](): void {
    this.dispose();
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return this.disposeAsync();
  }
}
