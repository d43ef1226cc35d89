import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { canonical } from './paths.js';

/** Resolves the symbolic links in a path, even if the last parts of the path do not exist yet. */
export const realPath = (path: string): string =>
  existsSync(path) ? canonical(realpathSync(path)) : join(realPath(dirname(path)), basename(path));
