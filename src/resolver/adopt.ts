/** Copies the registrations of a small resolver into a full one, for the tools that read those. */

import type { Container as Small } from '../lite/records.js';
import { SCOPES } from '../protocol.js';
import { listItem } from '../registration/lists.js';
import type { Source } from '../registration/records.js';
import type { Ref } from '../registration/sources.js';
import { type Callable, peek } from '../values.js';
import { createResolver } from './create.js';
import type { DependencyResolver } from './resolver.js';

/** What stands behind a small resolver, and `undefined` for anything else. */
export function smallBehind(resolver: unknown): Small | undefined {
  const place = peek(resolver, SCOPES) as Small | undefined;
  return place?.records instanceof Map ? place : undefined;
}

export function adopt({ parent, records }: Small): DependencyResolver {
  const full = parent
    ? adopt(parent).create()
    : (createResolver() as unknown as DependencyResolver);
  const fill = (source: Source | undefined): unknown =>
    source && full.compose((() => listItem(source)) as Callable);
  for (const {
    name,
    provider,
    type,
    given,
    lifetime,
    eager,
    params,
    props,
    tags,
    init,
    commit,
    dispose,
  } of records.values()) {
    const list = params?.every(({ source }) => source)
      ? params.map(({ source }) => listItem(source as Source))
      : undefined;
    full.register(name);
    if (type) full[provider === 'class' ? 'as' : 'asFunction'](type, list);
    else if (given) full.instance(given.value);
    else if (provider === 'alias') full.asAlias((params as [{ source: Ref }])[0].source.name);
    else if (provider) full.fromScope();
    if (type && lifetime)
      full[eager ? 'eager' : lifetime === 'scoped' ? 'asScoped' : 'asSingleton']();
    for (const { source } of (!list && params) || [])
      fill(full.withConstructor().param() && source);
    for (const { key, source } of props) fill(full.withProperties().prop(key as string) && source);
    if (tags.length) full.tag(...tags);
    if (init) full.onInit(init);
    if (commit) full.onCommit(commit);
    if (dispose !== undefined) full.onDispose(dispose);
  }
  return full;
}
