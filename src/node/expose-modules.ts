import Module, { createRequire } from 'node:module';
import {
  type AnyResolver,
  badArgument,
  containerFor,
  type IDependencyResolver,
  misuse,
} from '../core.js';

type Load = (this: unknown, request: string, ...rest: unknown[]) => unknown;

/** Node 20 has no public hook that lets `require` return a value. */
const loader = Module as unknown as { _load: Load };

/**
 * Whether `require()` goes through `Module._load`. Test runners and other runtimes have their own
 * `require`, which does not.
 */
function reachesLoader(): boolean {
  const previous = loader._load;
  loader._load = () => loader;
  try {
    return createRequire(process.execPath)('fluent-di-probe') === loader;
  } catch {
    return false;
  } finally {
    loader._load = previous;
  }
}

/**
 * Makes `require('prefix/name')` return the service `name`. Returns a function that undoes this.
 */
export function exposeModules(resolver: AnyResolver, prefix: string): () => void {
  containerFor('exposeModules', resolver);
  if (typeof prefix !== 'string' || /^[./]|^$/.test(prefix)) {
    throw badArgument('exposeModules', "a prefix such as 'services'", prefix);
  }
  if (!reachesLoader()) {
    const text =
      "needs Node's own require(), which Jest and Bun replace. Use their module mocks there.";
    throw misuse('exposeModules', undefined, text, 'ERR_LOAD');
  }
  const start = prefix.endsWith('/') ? prefix : `${prefix}/`;
  const previous = loader._load;
  let active = true;
  const load: Load = function (request, ...rest) {
    return active && request.startsWith(start)
      ? (resolver as IDependencyResolver).resolve(request.slice(start.length))
      : previous.call(this, request, ...rest);
  };
  loader._load = load;
  return () => {
    active = false;
    // If other code has wrapped our hook in the meantime, the hook has to stay installed. It now
    // passes every request on.
    if (loader._load === load) loader._load = previous;
  };
}
