import { DependencyResolverException } from '../../core.js';

export type Require = (name: string) => unknown;

/**
 * Loads the optional peer dependencies of the tool named `user`. Call this when the tool is used
 * rather than when it is imported, so that importing works without those packages.
 */
export function requirePeers<T>(user: string, names: (keyof T & string)[], require: Require): T {
  const peers: Record<string, unknown> = {};
  const missing: string[] = [];
  for (const name of names) {
    try {
      peers[name] = require(name);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === 'ERR_REQUIRE_ESM') {
        throw new DependencyResolverException(
          `${user} needs Node 20.19, 22.12 or later. Upgrade Node.`,
          'ERR_LOAD',
        );
      }
      if (code !== 'MODULE_NOT_FOUND' || !message.includes(`'${name}'`)) throw error;
      missing.push(name);
    }
  }
  if (!missing.length) return peers as T;
  throw new DependencyResolverException(
    `${user} needs packages that are not installed. Run: npm install --save-dev ${missing.join(' ')}`,
    'ERR_LOAD',
  );
}
