/** The public class. It only routes calls; `types/` says what each method means to a caller. */

import { badArgument, checkFunction, checkName } from '../errors.js';
import type { Name } from '../names.js';
import { type InvokeOptions, planCall } from '../planning/calls.js';
import { moveTo } from '../registration/cursor.js';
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
import type { HookName } from '../registration/records.js';
import { contains, visibleNames } from '../registration/registry.js';
import * as settings from '../registration/settings.js';
import { valueSource } from '../registration/sources.js';
import * as wiring from '../registration/wiring-steps.js';
import { askerOf, now } from '../runtime/building/frames.js';
import { createScope } from '../runtime/container.js';
import * as calls from '../runtime/invoke.js';
import { dispose, disposeAsync } from '../runtime/lifecycle/disposal.js';
import { notify, start } from '../runtime/lifecycle/hooks.js';
import {
  ASYNC_DISPOSE,
  DISPOSE,
  hold,
  holdAgain,
  holdGiven,
} from '../runtime/lifecycle/ownership.js';
import { type Frame, type Host, type Scope, VIEW } from '../runtime/model.js';
import { buildFresh, obtainTagged, resolve, resolveAll, resolveLater } from '../runtime/resolve.js';
import { toPromise } from '../runtime/waiting/pending.js';
import { type Callable, isObject } from '../values.js';
import { createFamily } from './options.js';
import { snapshotOf } from './snapshot.js';

/** The scope of a resolver, and `undefined` for anything else. */
export let scopeOf: (resolver: unknown) => Scope | undefined;

function createRoot(host: Host, parent: unknown): Scope {
  if (parent === undefined || parent === null) {
    return createScope(host, undefined, createFamily({ strict: false }));
  }
  throw badArgument('DependencyResolver', 'a DependencyResolver as its parent', parent);
}

export class DependencyResolver implements Host {
  #scope: Scope;
  /** On a view: the build that it was injected into. */
  #viewed: Frame | undefined;

  static {
    scopeOf = (resolver) =>
      isObject(resolver) && #scope in resolver ? resolver.#scope : undefined;
  }

  constructor(parent?: DependencyResolver | null) {
    const above = scopeOf(parent);
    this.#scope =
      above === undefined ? createRoot(this, parent) : createScope(this, above, above.family);
  }

  [VIEW](frame: Frame): Host {
    const view = new DependencyResolver(this);
    view.#scope = this.#scope;
    view.#viewed = frame;
    return view;
  }

  register(name: Name): this {
    naming.register(this.#scope, name);
    return this;
  }

  replace(name: Name): this {
    naming.replace(this.#scope, name);
    return this;
  }

  unregister(name: Name): boolean {
    return naming.unregister(this.#scope, name);
  }

  merge(name: Name, object: object): this {
    const registered = naming.merge(this.#scope, name, object);
    if (registered) hold(this.#scope, registered, object);
    return this;
  }

  use(module: Callable): unknown {
    checkFunction('use', module);
    moveTo(this.#scope);
    try {
      return module(this) ?? this;
    } finally {
      moveTo(this.#scope);
    }
  }

  as(type: Callable): this {
    providers.setType(this.#scope, 'as', 'class', type);
    return this;
  }

  asFunction(fn: Callable): this {
    providers.setType(this.#scope, 'asFunction', 'function', fn);
    return this;
  }

  instance(value: unknown): this {
    holdGiven(this.#scope, providers.setValue(this.#scope, value), value);
    return this;
  }

  asAlias(name: Name): this {
    providers.setAlias(this.#scope, name);
    return this;
  }

  fromScope(): this {
    providers.setSupplied(this.#scope);
    return this;
  }

  asSingleton(): this {
    providers.setLifetime(this.#scope, 'asSingleton', 'singleton');
    return this;
  }

  asScoped(): this {
    providers.setLifetime(this.#scope, 'asScoped', 'scoped');
    return this;
  }

  eager(): this {
    providers.setLifetime(this.#scope, 'eager', 'singleton', true);
    return this;
  }

  setFactory(factory: Factory): this {
    providers.setFactory(this.#scope, factory);
    return this;
  }

  tag(...tags: Name[]): this {
    providers.addTags(this.#scope, tags);
    return this;
  }

  #hook(step: string, name: HookName, hook: unknown): this {
    holdAgain(this.#scope, providers.setHook(this.#scope, step, name, hook));
    return this;
  }

  onInit(hook: unknown): this {
    return this.#hook('onInit', 'init', hook);
  }

  onPause(hook: unknown): this {
    return this.#hook('onPause', 'pause', hook);
  }

  onResume(hook: unknown): this {
    return this.#hook('onResume', 'resume', hook);
  }

  onDispose(hook: unknown): this {
    return this.#hook('onDispose', 'dispose', hook);
  }

  withConstructor(): this {
    wiring.withParameters(this.#scope, 'withConstructor');
    return this;
  }

  withParameters(): this {
    wiring.withParameters(this.#scope, 'withParameters');
    return this;
  }

  withProperties(): this {
    wiring.withProperties(this.#scope);
    return this;
  }

  param(key?: string | number | null): this {
    wiring.param(this.#scope, key ?? undefined);
    return this;
  }

  prop(name: Name): this {
    wiring.prop(this.#scope, name);
    return this;
  }

  func(name: Name): this {
    wiring.func(this.#scope, name);
    return this;
  }

  val(value: unknown): this {
    wiring.fill(this.#scope, 'val', value, valueSource);
    return this;
  }

  ref(name: Name): this {
    wiring.fill(this.#scope, 'ref', name, references.ref);
    return this;
  }

  refOptional(name: Name): this {
    wiring.fill(this.#scope, 'refOptional', name, references.refOptional);
    return this;
  }

  refLazy(name: Name): this {
    wiring.fill(this.#scope, 'refLazy', name, references.refLazy);
    return this;
  }

  refTagged(tag: Name): this {
    wiring.fill(this.#scope, 'refTagged', tag, references.refTagged);
    return this;
  }

  compose(callback: Callable): this {
    wiring.fill(this.#scope, 'compose', callback, composed);
    return this;
  }

  get isAutowired(): boolean {
    return this.#scope.autowired;
  }

  autowired(on?: boolean | null): this {
    settings.setAutowired(this.#scope, on ?? true);
    return this;
  }

  getDefaultFactory(): Factory {
    return settings.settingsOf(this.#scope).factory ?? new InstanceFactory();
  }

  setDefaultFactory(factory: Factory): this {
    checkStrategy('setDefaultFactory', factory, 'create');
    settings.updateSettings(this.#scope, { factory });
    return this;
  }

  getNameTransformer(): Transformer {
    return settings.settingsOf(this.#scope).transformer ?? new NameTransformer();
  }

  setNameTransformer(transformer: Transformer): this {
    checkStrategy('setNameTransformer', transformer, 'transform');
    settings.updateSettings(this.#scope, { transformer });
    return this;
  }

  intercept(first: unknown, second?: unknown): this {
    const global = typeof first === 'function' && second === undefined;
    settings.addInterceptor(this.#scope, global ? undefined : first, global ? first : second);
    return this;
  }

  trace(listener: Callable): () => void {
    return settings.addListener(this.#scope, listener);
  }

  create(): DependencyResolver {
    return new DependencyResolver(this);
  }

  contains(name: Name): boolean {
    return contains(this.#scope, checkName('contains', name));
  }

  names(): Name[] {
    return visibleNames(this.#scope);
  }

  getRegistration(name: Name): object | null {
    return snapshotOf(this.#scope, name);
  }

  resolve(name: Name): unknown {
    return resolve(this.#scope, name, this.#viewed);
  }

  tryResolve(name: Name): unknown {
    return contains(this.#scope, checkName('tryResolve', name)) ? this.resolve(name) : undefined;
  }

  resolveAll(name: Name): unknown {
    return resolveAll(this.#scope, name, this.#viewed);
  }

  resolveTagged(tag: Name): unknown {
    const asker = askerOf(this.#viewed);
    return now(obtainTagged(this.#scope, checkName('resolveTagged', tag), asker), asker);
  }

  resolveAsync(name: Name): Promise<unknown> {
    // An async method would spend three more turns on handing the promise on.
    try {
      return Promise.resolve(resolveLater(this.#scope, name, this.#viewed));
    } catch (error) {
      return Promise.reject(error);
    }
  }

  async resolveTaggedAsync(tag: Name): Promise<unknown> {
    checkName('resolveTaggedAsync', tag);
    return toPromise(obtainTagged(this.#scope, tag, askerOf(this.#viewed)));
  }

  build(name: Name, ...args: unknown[]): unknown {
    return buildFresh(this.#scope, name, args, this.#viewed);
  }

  inject(target: unknown, name?: Name): this {
    calls.inject(this.#scope, target, name, askerOf(this.#viewed));
    return this;
  }

  invoke(target: unknown, options?: InvokeOptions): unknown {
    return calls.invoke(this.#scope, target, options, askerOf(this.#viewed));
  }

  async invokeAsync(target: unknown, options?: InvokeOptions): Promise<unknown> {
    return calls.invoke(this.#scope, target, options, askerOf(this.#viewed), true);
  }

  partial(target: unknown): (...args: unknown[]) => unknown {
    const scope = this.#scope;
    const viewed = this.#viewed;
    planCall(scope, 'partial', target);
    return function (this: unknown, ...args) {
      return calls.callPartial(scope, target, this, args, askerOf(viewed));
    };
  }

  dependenciesOf(target: unknown): Name[] {
    return calls.dependenciesOf(this.#scope, target);
  }

  canInvoke(target: unknown): boolean {
    return calls.canInvoke(this.#scope, target);
  }

  start(): Promise<void> {
    return start(this.#scope);
  }

  pause(): Promise<void> {
    return notify(this.#scope, 'pause');
  }

  resume(): Promise<void> {
    return notify(this.#scope, 'resume');
  }

  dispose(): void {
    dispose(this.#scope);
  }

  disposeAsync(): Promise<void> {
    return disposeAsync(this.#scope);
  }

  [DISPOSE](): void {
    this.dispose();
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return this.disposeAsync();
  }

  toString(): string {
    return '[object DependencyResolver]';
  }
}
