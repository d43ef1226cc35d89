import { createRequire } from 'node:module';
import { type Require, requirePeers } from '../source/peers.js';

export interface Peers {
  unplugin: typeof import('unplugin');
  'magic-string': typeof import('magic-string');
  'oxc-parser': typeof import('oxc-parser');
}

export const loadPeers = (require: Require = createRequire(import.meta.url)): Peers =>
  requirePeers<Peers>('fluent-di/plugin', ['unplugin', 'magic-string', 'oxc-parser'], require);
