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
import { askerOf, requireReady } from '../runtime/building/frames.js';
import { createContainer } from '../runtime/container.js';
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
import { type Container, type Frame, type Host, VIEW } from '../runtime/model.js';
import { buildFresh, obtainTagged, resolve, resolveAll, resolveLater } from '../runtime/resolve.js';
import { toPromise } from '../runtime/waiting/pending.js';
import { type Callable, isObject } from '../values.js';
import { createRootOptions } from './options.js';
import { snapshotOf } from './snapshot.js';

/** The scope of a resolver, and `undefined` for anything else. */
export let containerOf: (resolver: unknown) => Container | undefined;

function createRoot(host: Host, parent: unknown): Container {
  if (parent === undefined || parent === null) {
    return createContainer(host, undefined, createRootOptions({ strict: false }));
  }
  throw badArgument('DependencyResolver', 'a DependencyResolver as its parent', parent);
}

export class DependencyResolver implements Host {
  #container: Container;
  /** On a view: the build that it was injected into. */
  #viewed: Frame | undefined;

  static {
    containerOf = (resolver) =>
      isObject(resolver) && #container in resolver ? resolver.#container : undefined;
  }

  constructor(parent?: DependencyResolver | null) {
    const above = containerOf(parent);
    this.#container =
      above === undefined ? createRoot(this, parent) : createContainer(this, above, above.options);
  }

  [VIEW](frame: Frame): Host {
    const view = new DependencyResolver(this);
    view.#container = this.#container;
    view.#viewed = frame;
    return view;
  }

  register(name: Name): this {
    naming.register(this.#container, name);
    return this;
  }

  replace(name: Name): this {
    naming.replace(this.#container, name);
    return this;
  }

  unregister(name: Name): boolean {
    return naming.unregister(this.#container, name);
  }

  merge(name: Name, object: object): this {
    const registered = naming.merge(this.#container, name, object);
    if (registered) hold(this.#container, registered, object);
    return this;
  }

  use(module: Callable): unknown {
    checkFunction('use', module);
    moveTo(this.#container);
    try {
      return module(this) ?? this;
    } finally {
      moveTo(this.#container);
    }
  }

  as(type: Callable): this {
    providers.setType(this.#container, 'as', 'class', type);
    return this;
  }

  asFunction(fn: Callable): this {
    providers.setType(this.#container, 'asFunction', 'function', fn);
    return this;
  }

  instance(value: unknown): this {
    holdGiven(this.#container, providers.setValue(this.#container, value), value);
    return this;
  }

  asAlias(name: Name): this {
    providers.setAlias(this.#container, name);
    return this;
  }

  fromScope(): this {
    providers.setSupplied(this.#container);
    return this;
  }

  asSingleton(): this {
    providers.setLifetime(this.#container, 'asSingleton', 'singleton');
    return this;
  }

  asScoped(): this {
    providers.setLifetime(this.#container, 'asScoped', 'scoped');
    return this;
  }

  eager(): this {
    providers.setLifetime(this.#container, 'eager', 'singleton', true);
    return this;
  }

  setFactory(factory: Factory): this {
    providers.setFactory(this.#container, factory);
    return this;
  }

  tag(...tags: Name[]): this {
    providers.addTags(this.#container, tags);
    return this;
  }

  #hook(step: string, name: HookName, hook: unknown): this {
    holdAgain(this.#container, providers.setHook(this.#container, step, name, hook));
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
    wiring.withParameters(this.#container, 'withConstructor');
    return this;
  }

  withParameters(): this {
    wiring.withParameters(this.#container, 'withParameters');
    return this;
  }

  withProperties(): this {
    wiring.withProperties(this.#container);
    return this;
  }

  param(key?: string | number | null): this {
    wiring.param(this.#container, key ?? undefined);
    return this;
  }

  prop(name: Name): this {
    wiring.prop(this.#container, name);
    return this;
  }

  func(name: Name): this {
    wiring.func(this.#container, name);
    return this;
  }

  val(value: unknown): this {
    wiring.fill(this.#container, 'val', value, valueSource);
    return this;
  }

  ref(name: Name): this {
    wiring.fill(this.#container, 'ref', name, references.ref);
    return this;
  }

  refOptional(name: Name): this {
    wiring.fill(this.#container, 'refOptional', name, references.refOptional);
    return this;
  }

  refLazy(name: Name): this {
    wiring.fill(this.#container, 'refLazy', name, references.refLazy);
    return this;
  }

  refTagged(tag: Name): this {
    wiring.fill(this.#container, 'refTagged', tag, references.refTagged);
    return this;
  }

  compose(callback: Callable): this {
    wiring.fill(this.#container, 'compose', callback, composed);
    return this;
  }

  get isAutowired(): boolean {
    return this.#container.autowired;
  }

  autowired(on?: boolean | null): this {
    settings.setAutowired(this.#container, on ?? true);
    return this;
  }

  getDefaultFactory(): Factory {
    return settings.settingsOf(this.#container).factory ?? new InstanceFactory();
  }

  setDefaultFactory(factory: Factory): this {
    checkStrategy('setDefaultFactory', factory, 'create');
    settings.updateSettings(this.#container, { factory });
    return this;
  }

  getNameTransformer(): Transformer {
    return settings.settingsOf(this.#container).transformer ?? new NameTransformer();
  }

  setNameTransformer(transformer: Transformer): this {
    checkStrategy('setNameTransformer', transformer, 'transform');
    settings.updateSettings(this.#container, { transformer });
    return this;
  }

  intercept(first: unknown, second?: unknown): this {
    const global = typeof first === 'function' && second === undefined;
    settings.addInterceptor(this.#container, global ? undefined : first, global ? first : second);
    return this;
  }

  trace(listener: Callable): () => void {
    return settings.addListener(this.#container, listener);
  }

  create(): DependencyResolver {
    return new DependencyResolver(this);
  }

  contains(name: Name): boolean {
    return contains(this.#container, checkName('contains', name));
  }

  names(): Name[] {
    return visibleNames(this.#container);
  }

  getRegistration(name: Name): object | null {
    return snapshotOf(this.#container, name);
  }

  resolve(name: Name): unknown {
    return resolve(this.#container, name, this.#viewed);
  }

  tryResolve(name: Name): unknown {
    return contains(this.#container, checkName('tryResolve', name))
      ? this.resolve(name)
      : undefined;
  }

  resolveAll(name: Name): unknown {
    return resolveAll(this.#container, name, this.#viewed);
  }

  resolveTagged(tag: Name): unknown {
    const asker = askerOf(this.#viewed);
    return requireReady(
      obtainTagged(this.#container, checkName('resolveTagged', tag), asker),
      asker,
    );
  }

  resolveAsync(name: Name): Promise<unknown> {
    // An async method would spend three more turns on handing the promise on.
    try {
      return Promise.resolve(resolveLater(this.#container, name, this.#viewed));
    } catch (error) {
      return Promise.reject(error);
    }
  }

  async resolveTaggedAsync(tag: Name): Promise<unknown> {
    checkName('resolveTaggedAsync', tag);
    return toPromise(obtainTagged(this.#container, tag, askerOf(this.#viewed)));
  }

  build(name: Name, ...args: unknown[]): unknown {
    return buildFresh(this.#container, name, args, this.#viewed);
  }

  inject(target: unknown, name?: Name): this {
    calls.inject(this.#container, target, name, askerOf(this.#viewed));
    return this;
  }

  invoke(target: unknown, options?: InvokeOptions): unknown {
    return calls.invoke(this.#container, target, options, askerOf(this.#viewed));
  }

  async invokeAsync(target: unknown, options?: InvokeOptions): Promise<unknown> {
    return calls.invoke(this.#container, target, options, askerOf(this.#viewed), true);
  }

  partial(target: unknown): (...args: unknown[]) => unknown {
    const container = this.#container;
    const viewed = this.#viewed;
    planCall(container, 'partial', target);
    return function (this: unknown, ...args) {
      return calls.callPartial(container, target, this, args, askerOf(viewed));
    };
  }

  dependenciesOf(target: unknown): Name[] {
    return calls.dependenciesOf(this.#container, target);
  }

  canInvoke(target: unknown): boolean {
    return calls.canInvoke(this.#container, target);
  }

  start(): Promise<void> {
    return start(this.#container);
  }

  pause(): Promise<void> {
    return notify(this.#container, 'pause');
  }

  resume(): Promise<void> {
    return notify(this.#container, 'resume');
  }

  dispose(): void {
    dispose(this.#container);
  }

  disposeAsync(): Promise<void> {
    return disposeAsync(this.#container);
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
