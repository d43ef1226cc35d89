/** Expands the paths, folders and globs that a user gives on the command line or in a setting. */

import { realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { globSync } from 'tinyglobby';
import { quote } from '../../core.js';
import { isSource, refusal, SOURCE } from './files.js';
import { Disk } from './host.js';
import { canonical, globFrom } from './paths.js';

function filesFor(pattern: string, cwd: string): string[] {
  const path = resolve(cwd, pattern);
  const status = statSync(path, { throwIfNoEntry: false });
  if (status?.isFile()) {
    if (SOURCE.test(pattern)) return [path];
    throw refusal(
      `${quote(pattern)} is not JavaScript or TypeScript. Name the files that register services.`,
    );
  }
  const glob = globFrom(cwd, pattern);
  const found = status
    ? new Disk().filesBelow(path)
    : globSync(glob.pattern, { cwd: glob.cwd, absolute: true, ignore: ['**/node_modules'] }).sort();
  const files = found.filter(isSource);
  if (!files.length) throw refusal(`No source file matches ${quote(pattern)}. Check the path.`);
  return files;
}

export const filesIn = (patterns: string[], cwd = process.cwd()): string[] => [
  ...new Set(
    patterns.flatMap((each) => filesFor(each, cwd)).map((file) => canonical(realpathSync(file))),
  ),
];
