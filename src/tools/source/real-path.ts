import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { canonical } from './paths.js';

/** A path without links in it, also where its last parts are not there yet. */
export const realPath = (path: string): string =>
  existsSync(path) ? canonical(realpathSync(path)) : join(realPath(dirname(path)), basename(path));
