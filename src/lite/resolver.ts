/** The public class: steps that write registrations, and methods that resolve them. `types.ts` documents each one. */

import { badArgument, checkFunction, checkName, misuse } from '../errors.js';
import { type Name, RESOLVER_NAME, SIGNAL_NAME } from '../names.js';
import { ACCESS, type Access, OBTAIN, type Place, SCOPES } from '../protocol.js';
import { ref, valueSource } from '../registration/sources.js';
import { TransactionSteps } from '../registration/transaction.js';
import { wantsAttached } from '../rules.js';
import { ASYNC_DISPOSE, type Callable, DISPOSE, isFunction } from '../values.js';
import type { Writable } from '../writable.js';
import {
  fill,
  hasType,
  open,
  openFor,
  openForCommitHook,
  openForHook,
  openSlot,
  provide,
  refuseTransaction,
} from './chain.js';
import {
  addTag,
  attach,
  Container,
  find,
  type Host,
  VIEW,
  visibleRegistrations,
} from './container.js';
import { Instance, makeReady, writeCache } from './instance.js';
import { commit } from './lifecycle/commit.js';
import { dispose, disposeAsync } from './lifecycle/dispose.js';
import { own } from './lifecycle/ownership.js';
import { all, toPromise } from './pending.js';
import { type Hook, Registration } from './registration.js';
import type { Asker } from './resolution/build.js';
import { askerOf } from './resolution/caller.js';
import { lookUp, obtain, obtainTagged } from './resolution/interpreter.js';
import { requireReady } from './resolution/joining.js';

// Symbols, because JSON.stringify() must not see these fields, and a private field cannot be read through a proxy.
const CONTAINER: unique symbol = Symbol();
/** On a view: the build or hook that received it. */
const VIA: unique symbol = Symbol();
/** On a child that was created from a view: the build that it speaks for, until that build has ended. */
const MAKER: unique symbol = Symbol();

const unlessDone = (asker: Asker | undefined): Asker | undefined =>
  asker?.isDone ? undefined : asker;

const askerFor = (resolver: Resolver): Asker | undefined =>
  askerOf(resolver[VIA] ?? unlessDone(resolver[MAKER]));

export class Resolver implements Host {
  readonly [CONTAINER]: Container;
  readonly [VIA]: Asker | undefined;
  readonly [MAKER]: Asker | undefined;

  constructor(parent?: Container, maker?: Asker) {
    this[CONTAINER] = new Container(this, parent);
    this[MAKER] = maker;
  }

  [VIEW](asker: Asker | undefined): Host {
    if (!asker) return this;
    const view: Writable<Resolver, typeof CONTAINER | typeof VIA> = Object.create(
      Resolver.prototype,
    );
    view[CONTAINER] = this[CONTAINER];
    view[VIA] = asker;
    return view;
  }

  get [SCOPES](): Place {
    return this[CONTAINER];
  }

  register(key: unknown, list?: unknown): this {
    const name = checkName('register', key);
    if (this[CONTAINER].records.has(name))
      throw misuse('register', name, 'repeats a name. Use replace() to change what it stands for.');
    return this.replace(key, list);
  }

  replace(key: unknown, list?: unknown): this {
    const container = this[CONTAINER];
    const name = checkName('replace', key);
    if (name === RESOLVER_NAME || (list && !isFunction(key)))
      throw badArgument('register', 'a class', key, name);
    open(container, new Registration(name, container, []));
    if (isFunction(key)) this.as(key, list);
    return this;
  }

  as(type: Callable, list?: unknown): this {
    provide(this[CONTAINER], 'as', 'class', checkFunction('as', type), list);
    return this;
  }

  asFunction(type: Callable, list?: unknown): this {
    provide(this[CONTAINER], 'asFunction', 'function', checkFunction('asFunction', type), list);
    return this;
  }

  asTransaction(begin: Callable, list?: unknown): this {
    const step = 'asTransaction';
    const { name } = openFor(this[CONTAINER], step);
    const steps = new TransactionSteps(name, checkFunction(step, begin, name), list);
    const registration = provide(
      this[CONTAINER],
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
    const container = this[CONTAINER];
    if (value === undefined) throw badArgument('instance', 'a value', value, container.open?.name);
    const registration = provide(container, 'instance', 'value');
    registration.lifetime = 'singleton';
    const given = new Instance(container, registration);
    registration.given = given;
    makeReady(given, value);
    writeCache(given, given);
    own(given);
    return this;
  }

  asAlias(name: unknown): this {
    provide(this[CONTAINER], 'asAlias', 'alias', undefined, [checkName('asAlias', name)]);
    return this;
  }

  fromScope(): this {
    provide(this[CONTAINER], 'fromScope', 'supplied').lifetime = 'scoped';
    return this;
  }

  asSingleton(): this {
    refuseTransaction(this[CONTAINER], 'asSingleton');
    openFor(this[CONTAINER], 'asSingleton', hasType).lifetime = 'singleton';
    return this;
  }

  asScoped(): this {
    openFor(this[CONTAINER], 'asScoped', ({ type, eager }) => type && !eager).lifetime = 'scoped';
    return this;
  }

  eager(): this {
    const fits = ({ type, lifetime }: Registration): unknown => type && lifetime !== 'scoped';
    openFor(this[CONTAINER], 'eager', fits).eager = true;
    return this.asSingleton();
  }

  tag(...tags: unknown[]): this {
    const registration = openFor(this[CONTAINER], 'tag');
    for (const tag of tags.map((each) => checkName('tag', each))) addTag(registration, tag);
    return this;
  }

  onInit(hook: Hook): this {
    const registration = openForHook(this[CONTAINER], 'onInit', hook);
    registration.init = hook;
    // A value now needs a build, which runs the hook on first use.
    if (registration.given) {
      writeCache(registration.given, undefined);
      own(registration.given);
    }
    return this;
  }

  onCommit(hook: Hook): this {
    refuseTransaction(this[CONTAINER], 'onCommit');
    openForCommitHook(this[CONTAINER], 'onCommit', hook).commit = hook;
    return this;
  }

  afterCommit(hook: Hook): this {
    openForCommitHook(this[CONTAINER], 'afterCommit', hook).afterCommit = hook;
    return this;
  }

  onDispose(hook: Hook | false): this {
    refuseTransaction(this[CONTAINER], 'onDispose');
    const registration = openForHook(this[CONTAINER], 'onDispose', hook);
    const instance = registration.given ?? registration.cached;
    registration.dispose = hook;
    if (instance?.isReady) own(instance);
    return this;
  }

  withConstructor(): this {
    openFor(this[CONTAINER], 'withConstructor', hasType).params ??= [];
    return this;
  }

  param(key?: never): this {
    const container = this[CONTAINER];
    const { params } = openFor(container, 'param', (open) => open.params && key === undefined);
    openSlot(container, params, {});
    return this;
  }

  withProperties(): this {
    return this;
  }

  prop(key: Name): this {
    const container = this[CONTAINER];
    const fits = ({ type, props }: Registration): unknown =>
      type && key !== '__proto__' && props.every((each) => each.key !== key);
    const { props } = openFor(container, 'prop', fits);
    openSlot(container, props, { key });
    return this;
  }

  val(value: unknown): this {
    fill(this[CONTAINER], 'val', valueSource(value));
    return this;
  }

  ref(name: unknown): this {
    fill(this[CONTAINER], 'ref', ref(checkName('ref', name)));
    return this;
  }

  use(module: Callable): unknown {
    return module(this) ?? this;
  }

  create(options?: unknown): Resolver {
    const container = this[CONTAINER];
    const child = new Resolver(container, unlessDone(this[VIA] ?? this[MAKER]));
    if (wantsAttached(options)) attach(container, child[CONTAINER]);
    return child;
  }

  contains(key: unknown): boolean {
    const found = find(this[CONTAINER], checkName('contains', key));
    return found ? found.provider !== 'supplied' : key === RESOLVER_NAME || key === SIGNAL_NAME;
  }

  resolve(key: unknown): unknown {
    const name = checkName('resolve', key);
    const asker = askerFor(this);
    const found = find(this[CONTAINER], name);
    // The fast path: a ready singleton, and no asker whose dependency would have to be recorded.
    if (found?.cached?.isReady && !asker) return found.cached.value;
    return requireReady(lookUp(this[CONTAINER], name, asker, found), asker);
  }

  async resolveAsync(key: unknown): Promise<unknown> {
    const name = checkName('resolveAsync', key);
    return toPromise(lookUp(this[CONTAINER], name, askerFor(this)));
  }

  tryResolve(name: unknown): unknown {
    return this.contains(name) ? this.resolve(name) : undefined;
  }

  resolveTagged(tag: unknown): unknown {
    const asker = askerFor(this);
    return requireReady(
      obtainTagged(this[CONTAINER], checkName('resolveTagged', tag), asker),
      asker,
    );
  }

  async start(): Promise<void> {
    const eager = visibleRegistrations(this[CONTAINER]).filter((each) => each.eager);
    // In an array, since a service may have a `then` method.
    const builds = eager.map(async (each) =>
      toPromise(all([obtain(this[CONTAINER], each, askerFor(this))])),
    );
    await Promise.allSettled(builds);
    await Promise.all(builds);
  }

  commit(): Promise<void> {
    return commit(this[CONTAINER], askerFor(this));
  }

  dispose(): void {
    dispose(this[CONTAINER], askerFor(this));
  }

  disposeAsync(): Promise<void> {
    return disposeAsync(this[CONTAINER], askerFor(this));
  }

  /** Keeps Vue from wrapping the resolver in a deep proxy, which would wrap every service too. */
  get [Symbol.toStringTag](): string {
    return 'DependencyResolver';
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return 'DependencyResolver {}';
  }

  [OBTAIN](names: readonly Name[]): unknown {
    const container = this[CONTAINER];
    const asker = askerFor(this);
    return toPromise(all(names.map((name) => lookUp(container, name, asker))));
  }

  [ACCESS](): Access {
    return {
      signal: this[CONTAINER].lifecycle.signal,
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
