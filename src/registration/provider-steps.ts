import { badArgument, checkFunction, checkName, misuse } from '../errors.js';
import { checkHook, commitOnValue, isTransaction, notOnTransaction } from '../rules.js';
import { type Callable, isFunction } from '../values.js';
import { finishStep, openMaker, openRegistration, outOfOrder } from './cursor.js';
import { checkStrategy, type Factory } from './factory.js';
import { arraySources, listSources, setList } from './lists.js';
import {
  type HookName,
  isMaker,
  type Lifetime,
  type Maker,
  type Provider,
  Registration,
  type Registry,
} from './records.js';
import { swap } from './registry.js';
import { ref, valueSource } from './sources.js';
import { indexTags } from './tags.js';
import { TransactionSteps } from './transaction.js';

/**
 * Sets the provider of the open registration. A second provider starts a new record, so that
 * earlier steps and cached instances do not carry over to it.
 */
function provide(open: Registration, provider: Provider, lifetime: Lifetime): Registration {
  let registration = open;
  if (open.provider.kind !== 'empty') {
    registration = swap(open, new Registration(open.name, open.owner));
    // As in di4js, the factory from setFactory() is kept after a second as().
    if (provider.kind === 'class') registration.factory = open.factory;
  }
  registration.provider = provider;
  registration.lifetime = lifetime;
  finishStep(registration);
  return registration;
}

export function setType(
  registry: Registry,
  step: string,
  kind: Maker['kind'],
  fn: unknown,
  list: unknown,
): void {
  const registration = openRegistration(registry, step);
  const { name } = registration;
  const isArray = kind === 'function' && Array.isArray(fn) && isFunction(fn.at(-1)) && !list;
  const type = checkFunction(step, (isArray ? fn.at(-1) : fn) as Callable, name);
  const sources = isArray ? arraySources(registry, fn, type) : listSources(step, list, name);
  setList(provide(registration, { kind, type }, 'transient'), sources);
}

export function setTransaction(registry: Registry, begin: unknown, list: unknown): void {
  const step = 'asTransaction';
  const open = openRegistration(registry, step);
  const { name } = open;
  const steps = new TransactionSteps(name, checkFunction(step, begin as Callable, name), list);
  const sources = listSources(step, steps.list, name);
  const registration = provide(open, { kind: 'function', type: steps.open as Callable }, 'scoped');
  setList(registration, sources);
  registration.hooks = { commit: steps.commit as Callable, dispose: steps.close as Callable };
  registry.options.hasCommitHooks = true;
}

function refuseTransaction({ hooks, name }: Registration, step: string): void {
  if (isTransaction(hooks)) throw notOnTransaction(step, name);
}

export function setValue(registry: Registry, value: unknown): Registration {
  const registration = openRegistration(registry, 'instance');
  if (value === undefined) throw badArgument('instance', 'a value', value, registration.name);
  return provide(registration, valueSource(value), 'singleton');
}

export function setAlias(registry: Registry, name: unknown): void {
  const registration = openRegistration(registry, 'asAlias');
  provide(registration, ref(checkName('asAlias', name, registration.name)), 'transient');
}

export function setSupplied(registry: Registry): void {
  provide(openRegistration(registry, 'fromScope'), { kind: 'supplied' }, 'scoped');
}

export function setLifetime(
  registry: Registry,
  step: string,
  lifetime: Lifetime,
  eager?: boolean,
): void {
  const registration = openMaker(registry, step);
  if (lifetime !== 'scoped') refuseTransaction(registration, step);
  if (eager ? registration.lifetime === 'scoped' : registration.eager && lifetime === 'scoped') {
    throw misuse(
      step,
      registration.name,
      'mixes asScoped() with eager() or onStart(), which make a singleton. Drop one.',
      'ERR_CHAIN_ORDER',
    );
  }
  registration.lifetime = lifetime;
  if (eager) registration.eager = true;
  finishStep(registration);
}

export function setFactory(registry: Registry, factory: Factory): void {
  const registration = openMaker(registry, 'setFactory');
  refuseTransaction(registration, 'setFactory');
  registration.factory = checkStrategy('setFactory', factory, 'create', registration.name);
  finishStep(registration);
}

export function addTags(registry: Registry, tags: unknown[]): void {
  const registration = openRegistration(registry, 'tag');
  const added = (tags.length ? tags : [undefined]).map((tag) =>
    checkName('tag', tag, registration.name),
  );
  registration.tags = [...new Set([...(registration.tags ?? []), ...added])];
  indexTags(registration);
  finishStep(registration);
}

export function setHook(
  registry: Registry,
  step: string,
  name: HookName,
  hook: unknown,
): Registration {
  const registration = openRegistration(registry, step);
  if (!isMaker(registration.provider) && registration.provider.kind !== 'value') {
    throw outOfOrder(registry, step, 'as(), asFunction() or instance()');
  }
  checkHook(step, hook, registration.name);
  if (name === 'commit' || name === 'dispose') refuseTransaction(registration, step);
  if (name === 'commit' || name === 'afterCommit') {
    if (!isMaker(registration.provider)) throw commitOnValue(step, registration.name);
    registry.options.hasCommitHooks = true;
  }
  if (name === 'start') {
    if (isMaker(registration.provider)) setLifetime(registry, step, 'singleton', true);
    registration.eager = true;
  }
  registration.hooks = { ...registration.hooks, [name]: hook };
  finishStep(registration);
  return registration;
}
