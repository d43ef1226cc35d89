import { DependencyResolverException } from '../../core.js';

export type Require = (name: string) => unknown;

/** Loads optional packages for `user`, when that is used, so that the entry itself always loads. */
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
