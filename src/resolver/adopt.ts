/**
 * Copies the registrations of a `fluent-di/lite` resolver into a full resolver, because tools such
 * as `validate` and `graph` can only read a full one.
 */

import type { Container as Small } from '../lite/container.js';
import type { Registration as Record, Slot } from '../lite/registration.js';
import { SCOPES } from '../protocol.js';
import { listItem } from '../registration/lists.js';
import type { Source } from '../registration/records.js';
import type { Ref } from '../registration/sources.js';
import { type Callable, peek } from '../values.js';
import { createResolver } from './create.js';
import type { DependencyResolver } from './resolver.js';

/** The container of a `fluent-di/lite` resolver, and `undefined` for any other value. */
export function smallBehind(resolver: unknown): Small | undefined {
  const place = peek(resolver, SCOPES) as Small | undefined;
  return place?.records instanceof Map ? place : undefined;
}

/** Copies a slot's source. An unfilled slot stays unfilled, so that `validate` reports it. */
function fill(full: DependencyResolver, { source }: Slot): void {
  if (source) full.compose((() => listItem(source)) as Callable);
}

function copyMaker(full: DependencyResolver, record: Record, type: Callable): void {
  const { provider, lifetime, eager, params, props } = record;
  const isList = params?.every(({ source }) => source);
  const list = isList ? params?.map(({ source }) => listItem(source as Source)) : undefined;
  if (provider === 'class') full.as(type, list);
  else full.asFunction(type, list);

  if (eager) full.eager();
  else if (lifetime === 'scoped') full.asScoped();
  else if (lifetime === 'singleton') full.asSingleton();

  if (params && !isList) for (const slot of params) fill(full.withConstructor().param(), slot);
  for (const slot of props) fill(full.withProperties().prop(slot.key as string), slot);
}

function copy(full: DependencyResolver, record: Record): void {
  const { name, provider, type, given, params, tags, init, commit, afterCommit, dispose } = record;
  full.register(name);
  if (type) copyMaker(full, record, type);
  else if (given) full.instance(given.value);
  else if (provider === 'alias') full.asAlias((params as [{ source: Ref }])[0].source.name);
  else if (provider === 'supplied') full.fromScope();
  if (tags.length) full.tag(...tags);
  if (init) full.onInit(init);
  // Copy the dispose hook first: onDispose() throws once a transaction has its commit hook.
  if (dispose !== undefined) full.onDispose(dispose);
  if (commit) full.onCommit(commit);
  if (afterCommit) full.afterCommit(afterCommit);
}

export function adopt({ parent, records }: Small): DependencyResolver {
  const full = parent
    ? adopt(parent).create()
    : (createResolver() as unknown as DependencyResolver);
  for (const record of records.values()) copy(full, record);
  return full;
}
