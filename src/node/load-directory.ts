import { realpath } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import {
  type AnyResolver,
  badArgument,
  checkFunction,
  checkOptions,
  containerFor,
  install,
  isPlainObject,
  LIFETIMES,
  type Lifetime,
  messageOf,
  type Name,
  peek,
  printable,
  quote,
  type Registration,
} from '../core.js';
import { type Location, loadError, loading, toPaths } from './paths.js';
import { defaultOf, toRegistration } from './register-module.js';
import { type Ignore, serviceFiles, toMatcher } from './service-files.js';

export interface DirectoryOptions {
  /** Turns a file's name, without its extension, into the name of its service. */
  name?: ((name: string, path: string) => Name) | undefined;
  /**
   * The lifetime of classes and functions that have no `@singleton` or `@eager` property to set
   * one. Default: `'transient'`.
   */
  lifetime?: Lifetime | undefined;
  /** Files and folders to leave out. */
  ignore?: Ignore | readonly Ignore[] | undefined;
}

const METHOD = 'loadDirectory';

/**
 * Imports a module. Jest refuses `import()` unless it is started with a flag, so fall back to
 * `require`, which under Jest loads every file that Jest can.
 */
async function load(path: string): Promise<{ default?: unknown }> {
  try {
    return await import(pathToFileURL(path).href);
  } catch (error) {
    if (
      !/ERR_VM_DYNAMIC_IMPORT|--experimental-vm-modules|in the VM API/.test(
        `${peek(error, 'code')} ${messageOf(error)}`,
      )
    )
      throw error;
    return { default: createRequire(path)(path) };
  }
}

async function exportOf(path: string): Promise<unknown> {
  const namespace = await loading(path, () => load(path));
  const exported = defaultOf(namespace.default);
  // A CommonJS file that exports nothing still gives an empty object.
  const untouched =
    isPlainObject(exported) &&
    !Reflect.ownKeys(exported).length &&
    createRequire(path).cache[await realpath(path)]?.exports === exported;
  if (exported !== undefined && !untouched) return exported;
  throw loadError(path, 'it has no default export. Add one, or leave the file out with `ignore`.');
}

/**
 * Registers the default export of each module in a directory, under the file's name. Later
 * directories override earlier ones, and a `register()` in code takes precedence over all of them.
 * If anything fails, the error is `ERR_LOAD` and nothing is registered.
 */
export async function loadDirectory<R extends AnyResolver>(
  resolver: R,
  directories: Location | readonly Location[],
  options: DirectoryOptions = {},
): Promise<R> {
  const registry = containerFor(METHOD, resolver);
  checkOptions(METHOD, options, ['name', 'lifetime', 'ignore']);
  const { name: rename = (name) => name, lifetime = 'transient', ignore = [] } = options;
  checkFunction(METHOD, rename);
  if (!LIFETIMES.includes(lifetime)) {
    throw badArgument(METHOD, `a lifetime (${LIFETIMES.join(', ')})`, lifetime);
  }
  const isIgnored = toMatcher(ignore);

  // Every directory is listed before any module runs.
  const named: Map<Name, string>[] = [];
  for (const directory of toPaths(METHOD, directories)) {
    const paths = new Map<Name, string>();
    for (const file of await serviceFiles(directory, isIgnored)) {
      const name = await loading(file.path, () => rename(file.name, file.path));
      const other = paths.get(name);
      if (other) {
        throw loadError(file.path, `${printable(other)} is ${quote(name)} too. Rename one.`);
      }
      paths.set(name, file.path);
    }
    if (!paths.size) throw loadError(directory, 'it holds no modules. Check the path.');
    named.push(paths);
  }

  const registrations: Registration[] = [];
  for (const [name, path] of named.flatMap((paths) => [...paths])) {
    const exported = await exportOf(path);
    const registration = await loading(path, () =>
      toRegistration(registry, METHOD, name, exported, lifetime),
    );
    registration.origin = 'directory';
    registrations.push(registration);
  }
  install(registry, METHOD, registrations);
  return resolver;
}
