import { createRequire } from 'node:module';
import { DependencyResolverException } from '../core.js';

export interface Peers {
  unplugin: typeof import('unplugin');
  'magic-string': typeof import('magic-string');
  'oxc-parser': typeof import('oxc-parser');
}

const NAMES = ['unplugin', 'magic-string', 'oxc-parser'];

/** Loads the optional packages when a plugin is made, so that the entry itself always loads. */
export function loadPeers(
  require: (name: string) => unknown = createRequire(import.meta.url),
): Peers {
  const peers: Record<string, unknown> = {};
  const missing: string[] = [];
  for (const name of NAMES) {
    try {
      peers[name] = require(name);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === 'ERR_REQUIRE_ESM') {
        throw new DependencyResolverException(
          'fluent-di/plugin needs Node 20.19, 22.12 or later. Upgrade Node.',
          'ERR_LOAD',
        );
      }
      if (code !== 'MODULE_NOT_FOUND' || !message.includes(`'${name}'`)) throw error;
      missing.push(name);
    }
  }
  if (!missing.length) return peers as unknown as Peers;
  throw new DependencyResolverException(
    `fluent-di/plugin needs packages that are not installed. Run: npm install --save-dev ${missing.join(' ')}`,
    'ERR_LOAD',
  );
}
