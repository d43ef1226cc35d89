// `--against <folder>` names another build of this package, such as the last release, to measure in the same run.

import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

export const AGAINST = process.env.BENCH_AGAINST;

/** The address of a file in `dist`, of this build or of the other. */
export const distFile = (name, isOther) =>
  isOther
    ? pathToFileURL(resolve(AGAINST, 'dist', name)).href
    : new URL(`../dist/${name}`, import.meta.url).href;
