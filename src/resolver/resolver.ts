/** The public class. It only routes calls; `types/` says what each method means to a caller. */

import { badArgument, checkFunction, checkName } from '../errors.js';
import type { Name } from '../names.js';
import { toName } from '../names.js';
import { type InvokeOptions, planCall } from '../planning/calls.js';
import { ACCESS, type Access, OBTAIN, type Place, SCOPES } from '../protocol.js';
import { moveTo } from '../registration/cursor.js';
import { decorate } from '../registration/decorators.js';
import {
  checkStrategy,
  type Factory,
  InstanceFactory,
  NameTransformer,
  type Transformer,
} from '../registration/factory.js';
import { composed, references } from '../registration/markers.js';
import * as naming from '../registration/naming-steps.js';
import * as providers from '../registration/provider-steps.js';
import { contains, visibleNames } from '../registration/registry.js';
import * as settings from '../registration/settings.js';
import { valueSource } from '../registration/sources.js';
import * as wiring from '../registration/wiring-steps.js';
import { wantsAttached } from '../rules.js';
import { Container, type Host, VIEW } from '../runtime/container.js';
import { commit } from '../runtime/lifecycle/commit.js';
import { dispose, disposeAsync } from '../runtime/lifecycle/dispose.js';
import { ownExisting } from '../runtime/lifecycle/ownership.js';
import { start } from '../runtime/lifecycle/start.js';
import { notify } from '../runtime/lifecycle/turns.js';
import { all, toPromise } from '../runtime/pending.js';
import type { Asker, Build } from '../runtime/resolution/build.js';
import { askerOf, buildBehind, requireReady } from '../runtime/resolution/caller.js';
import { ask } from '../runtime/resolution/interpreter.js';
import * as calls from '../runtime/resolution/invoke.js';
import { buildFresh, obtainTagged, resolveAll } from '../runtime/resolution/resolve.js';
import { servicesOf } from '../runtime/resolution/services-proxy.js';
import { endOf } from '../runtime/resolution/wait-graph.js';
import { ASYNC_DISPOSE, type Callable, DISPOSE, isFunction } from '../values.js';
import { createRootOptions } from './options.js';
import { snapshotOf } from './snapshot.js';

/**
 * Symbol keys instead of `#private` fields, which cannot be read through a proxy of the resolver.
 */
const CONTAINER: unique symbol = Symbol();
/** On a view (the resolver that `'$resolver'` injects): the asker that it was given to. */
const VIA: unique symbol = Symbol();

/** The container of a resolver, and `undefined` for anything else. */
export const containerOf = (resolver: unknown): Container | undefined =>
  resolver instanceof DependencyResolver ? resolver[CONTAINER] : undefined;

export const viaOf = (resolver: unknown): Asker | undefined =>
  (resolver as DependencyResolver)[VIA];

function containerUnder(parent: unknown, host: Host): Container {
  const above = containerOf(parent);
  if (above) return new Container(host, above, above.options);
  if (parent === undefined || parent === null) {
    return new Container(host, undefined, createRootOptions({ strict: false }));
  }
  throw badArgument('DependencyResolver', 'a DependencyResolver as its parent', parent);
}

// The bundler renames a class that refers to itself in its body, so `childOf` and `viewOf` are
// outside the class.
const childOf = (parent: DependencyResolver): DependencyResolver => new DependencyResolver(parent);

function untilDone(child: DependencyResolver, build: Build): void {
  const forget = (): void => {
    child[VIA] = undefined;
  };
  endOf(build).then(forget, forget);
}

function viewOf(container: Container, asker: Asker): Host {
  const view: DependencyResolver = Object.create(DependencyResolver.prototype);
  view[CONTAINER] = container;
  view[VIA] = asker;
  return view;
}

const lastChangeOf = ({ changedAt, parent }: Container): number =>
  Math.max(changedAt, parent ? lastChangeOf(parent) : 0);

export class DependencyResolver implements Host {
  [CONTAINER]: Container;
  [VIA]: Asker | undefined;

  constructor(parent?: DependencyResolver | null) {
    this[CONTAINER] = containerUnder(parent, this);
    // If a service creates a child from its '$resolver' while it is being built, calls on that
    // child count as part of the build until the build ends.
    const build = parent?.[VIA] && buildBehind(parent[VIA]);
    this[VIA] = build;
    if (build) untilDone(this, build);
  }

  [VIEW](asker: Asker): Host {
    return viewOf(this[CONTAINER], asker);
  }

  get [SCOPES](): Place {
    return this[CONTAINER];
  }

  [ACCESS](): Access {
    const container = this[CONTAINER];
    return {
      signal: container.currentLifecycle().signal,
      revision: lastChangeOf(container),
      obtain: (key: unknown): unknown[] | Promise<unknown[]> =>
        toPromise(all([ask(container, key as Name, this[VIA], true)])) as unknown[],
    };
  }

  [OBTAIN](names: readonly Name[]): unknown {
    return toPromise(calls.obtainNames(this[CONTAINER], names));
  }

  register(name: unknown, list?: unknown): this {
    naming.register(this[CONTAINER], name, list);
    return this;
  }

  replace(name: unknown, list?: unknown): this {
    naming.replace(this[CONTAINER], name, list);
    return this;
  }

  unregister(name: Name): boolean {
    return naming.unregister(this[CONTAINER], name);
  }

  merge(name: Name, object: object): this {
    const registered = naming.merge(this[CONTAINER], name, object);
    if (registered) ownExisting(registered);
    return this;
  }

  decorate(name: unknown, fn: unknown, list?: unknown): this {
    decorate(this[CONTAINER], name, fn, list);
    return this;
  }

  use(module: Callable): unknown {
    checkFunction('use', module);
    moveTo(this[CONTAINER]);
    try {
      return module(this) ?? this;
    } finally {
      moveTo(this[CONTAINER]);
    }
  }

  as(type: Callable, list?: unknown): this {
    providers.setType(this[CONTAINER], 'as', 'class', type, list);
    return this;
  }

  asFunction(fn: unknown, list?: unknown): this {
    providers.setType(this[CONTAINER], 'asFunction', 'function', fn, list);
    return this;
  }

  asTransaction(begin: unknown, list?: unknown): this {
    providers.setTransaction(this[CONTAINER], begin, list);
    return this;
  }

  instance(value: unknown): this {
    ownExisting(providers.setValue(this[CONTAINER], value));
    return this;
  }

  asAlias(name: Name): this {
    providers.setAlias(this[CONTAINER], name);
    return this;
  }

  fromScope(): this {
    providers.setSupplied(this[CONTAINER]);
    return this;
  }

  asSingleton(): this {
    providers.setLifetime(this[CONTAINER], 'asSingleton', 'singleton');
    return this;
  }

  asScoped(): this {
    providers.setLifetime(this[CONTAINER], 'asScoped', 'scoped');
    return this;
  }

  eager(): this {
    providers.setLifetime(this[CONTAINER], 'eager', 'singleton', true);
    return this;
  }

  setFactory(factory: Factory): this {
    providers.setFactory(this[CONTAINER], factory);
    return this;
  }

  tag(...tags: Name[]): this {
    providers.addTags(this[CONTAINER], tags);
    return this;
  }

  onInit(hook: unknown): this {
    ownExisting(providers.setHook(this[CONTAINER], 'onInit', 'init', hook));
    return this;
  }

  onStart(hook: unknown): this {
    ownExisting(providers.setHook(this[CONTAINER], 'onStart', 'start', hook));
    return this;
  }

  onPause(hook: unknown): this {
    ownExisting(providers.setHook(this[CONTAINER], 'onPause', 'pause', hook));
    return this;
  }

  onResume(hook: unknown): this {
    ownExisting(providers.setHook(this[CONTAINER], 'onResume', 'resume', hook));
    return this;
  }

  onCommit(hook: unknown): this {
    ownExisting(providers.setHook(this[CONTAINER], 'onCommit', 'commit', hook));
    return this;
  }

  afterCommit(hook: unknown): this {
    ownExisting(providers.setHook(this[CONTAINER], 'afterCommit', 'afterCommit', hook));
    return this;
  }

  onDispose(hook: unknown): this {
    ownExisting(providers.setHook(this[CONTAINER], 'onDispose', 'dispose', hook));
    return this;
  }

  withConstructor(): this {
    wiring.withParameters(this[CONTAINER], 'withConstructor');
    return this;
  }

  withParameters(): this {
    wiring.withParameters(this[CONTAINER], 'withParameters');
    return this;
  }

  withProperties(): this {
    wiring.withProperties(this[CONTAINER]);
    return this;
  }

  param(key?: string | number | null): this {
    wiring.param(this[CONTAINER], key ?? undefined);
    return this;
  }

  prop(name: Name): this {
    wiring.prop(this[CONTAINER], name);
    return this;
  }

  func(name: Name): this {
    wiring.func(this[CONTAINER], name);
    return this;
  }

  val(value: unknown): this {
    wiring.fill(this[CONTAINER], 'val', value, valueSource);
    return this;
  }

  ref(name: Name): this {
    wiring.fill(this[CONTAINER], 'ref', name, references.ref);
    return this;
  }

  refOptional(name: Name): this {
    wiring.fill(this[CONTAINER], 'refOptional', name, references.refOptional);
    return this;
  }

  refLazy(name: Name): this {
    wiring.fill(this[CONTAINER], 'refLazy', name, references.refLazy);
    return this;
  }

  refTagged(tag: Name): this {
    wiring.fill(this[CONTAINER], 'refTagged', tag, references.refTagged);
    return this;
  }

  compose(callback: Callable): this {
    wiring.fill(this[CONTAINER], 'compose', callback, composed);
    return this;
  }

  get isAutowired(): boolean {
    return this[CONTAINER].autowired;
  }

  autowired(on?: boolean | null): this {
    settings.setAutowired(this[CONTAINER], on ?? true);
    return this;
  }

  getDefaultFactory(): Factory {
    return settings.strategyOf(this[CONTAINER], 'factory') ?? new InstanceFactory();
  }

  setDefaultFactory(factory: Factory): this {
    checkStrategy('setDefaultFactory', factory, 'create');
    settings.setStrategy(this[CONTAINER], 'factory', factory);
    return this;
  }

  getNameTransformer(): Transformer {
    return settings.strategyOf(this[CONTAINER], 'transformer') ?? new NameTransformer();
  }

  setNameTransformer(transformer: Transformer): this {
    checkStrategy('setNameTransformer', transformer, 'transform');
    settings.setStrategy(this[CONTAINER], 'transformer', transformer);
    return this;
  }

  intercept(first: unknown, second?: unknown): this {
    const global = isFunction(first) && second === undefined;
    settings.addInterceptor(this[CONTAINER], global ? undefined : first, global ? first : second);
    return this;
  }

  trace(listener: Callable): () => void {
    return settings.addListener(this[CONTAINER], listener);
  }

  create(options?: unknown): DependencyResolver {
    const isAttached = options !== undefined && wantsAttached(options);
    const child = childOf(this);
    if (isAttached) this[CONTAINER].attach(child[CONTAINER]);
    return child;
  }

  contains(name: Name): boolean {
    return contains(this[CONTAINER], checkName('contains', name));
  }

  names(): Name[] {
    return visibleNames(this[CONTAINER]);
  }

  getRegistration(name: Name): object | null {
    return snapshotOf(this[CONTAINER], toName(name) ?? name);
  }

  resolve(name: Name): unknown {
    return ask(this[CONTAINER], name, this[VIA]);
  }

  get services(): object {
    return servicesOf(this[CONTAINER], this[VIA], ask);
  }

  tryResolve(name: Name): unknown {
    return contains(this[CONTAINER], checkName('tryResolve', name))
      ? this.resolve(name)
      : undefined;
  }

  resolveAll(name: Name): unknown {
    return resolveAll(this[CONTAINER], name, this[VIA]);
  }

  resolveTagged(tag: Name): unknown {
    return requireReady(
      obtainTagged(this[CONTAINER], checkName('resolveTagged', tag), this[VIA]),
      this[VIA],
    );
  }

  resolveAsync(name: Name): Promise<unknown> {
    // Not an async method, which would take three more microtask turns to pass the promise on.
    try {
      return Promise.resolve(toPromise(ask(this[CONTAINER], name, this[VIA], true)));
    } catch (error) {
      return Promise.reject(error);
    }
  }

  async resolveTaggedAsync(tag: Name): Promise<unknown> {
    return toPromise(
      obtainTagged(this[CONTAINER], checkName('resolveTaggedAsync', tag), this[VIA]),
    );
  }

  build(name: Name, ...args: unknown[]): unknown {
    return buildFresh(this[CONTAINER], name, args, this[VIA]);
  }

  inject(target: unknown, name?: Name): this {
    calls.inject(this[CONTAINER], target, name, this[VIA]);
    return this;
  }

  invoke(target: unknown, options?: InvokeOptions): unknown {
    return calls.invoke(this[CONTAINER], target, options, this[VIA]);
  }

  async invokeAsync(target: unknown, options?: InvokeOptions): Promise<unknown> {
    return toPromise(calls.invoke(this[CONTAINER], target, options, this[VIA], true));
  }

  partial(target: unknown): (...args: unknown[]) => unknown {
    const container = this[CONTAINER];
    const viewed = this[VIA];
    planCall(container, 'partial', target);
    return function (this: unknown, ...args) {
      return calls.callPartial(container, target, this, args, askerOf(viewed));
    };
  }

  dependenciesOf(target: unknown): Name[] {
    return calls.dependenciesOf(this[CONTAINER], target);
  }

  canInvoke(target: unknown): boolean {
    return calls.canInvoke(this[CONTAINER], target);
  }

  start(options?: unknown): Promise<void> {
    return start(this[CONTAINER], options, this[VIA]);
  }

  pause(): Promise<void> {
    return notify(this[CONTAINER], 'pause', this[VIA]);
  }

  resume(): Promise<void> {
    return notify(this[CONTAINER], 'resume', this[VIA]);
  }

  commit(): Promise<void> {
    try {
      return commit(this[CONTAINER], this[VIA]);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  dispose(): void {
    dispose(this[CONTAINER], this[VIA]);
  }

  disposeAsync(options?: unknown): Promise<void> {
    // Not an async method, which would create extra promises for every request.
    try {
      return Promise.resolve(disposeAsync(this[CONTAINER], options, this[VIA]));
    } catch (error) {
      return Promise.reject(error);
    }
  }

  [DISPOSE](): void {
    this.dispose();
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return this.disposeAsync();
  }

  /**
   * Libraries such as Vue wrap plain objects in deep proxies. This tag tells them that a resolver
   * is not a plain object.
   */
  get [Symbol.toStringTag](): string {
    return 'DependencyResolver';
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return 'DependencyResolver {}';
  }
}
