import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  type AnyResolver,
  DependencyResolver,
  describe,
  di,
  isFunction,
  isObject,
  type Members,
  printable,
  quote,
  suggest,
} from '../core.js';
import { loadError, loading } from '../node/paths.js';

const isResolver = (value: unknown): value is AnyResolver =>
  value instanceof DependencyResolver || value === di;

/** A CommonJS module's exports are the properties of its default. */
function exportsOf(namespace: Members): Members {
  const inner = namespace.default;
  return isObject(inner) && !isResolver(inner) && !isFunction(inner) && !isFunction(inner.resolve)
    ? { ...namespace, default: undefined, ...inner }
    : namespace;
}

function pick(path: string, exported: Members, name: string | undefined): unknown {
  const names = Object.keys(exported).filter(
    (key) => exported[key] !== undefined && key !== 'module.exports',
  );
  const resolvers = names.filter((key) => isResolver(exported[key]));
  const only = [resolvers, names].find((list) => list.length === 1)?.[0];
  const chosen = name ?? (names.includes('default') ? 'default' : only);
  if (chosen !== undefined && names.includes(chosen)) return exported[chosen];
  const lacking = name === undefined ? 'no default export' : `no export ${quote(name)}`;
  const advice = names.length
    ? `Use --export with one of: ${printable(names.join(', '))}.`
    : 'Export a resolver.';
  throw loadError(path, `it has ${lacking}.${suggest(name, names)} ${advice}`);
}

export async function loadResolver(file: string, name: string | undefined): Promise<AnyResolver> {
  const path = resolve(file);
  await loading(path, () => stat(path));
  const namespace = await loading(path, () => import(pathToFileURL(path).href));
  const picked = pick(path, exportsOf(namespace), name);
  const resolver = await loading(path, () => (isFunction(picked) ? picked() : picked));
  if (isResolver(resolver)) return resolver;
  throw loadError(
    path,
    isObject(resolver) && isFunction(resolver.withConstructor)
      ? "its resolver comes from another copy of fluent-di. Run that project's own command, with npx."
      : `it gives ${describe(resolver)}. Export a resolver, or a function that returns one.`,
  );
}
