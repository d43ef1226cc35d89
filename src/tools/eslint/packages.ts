/** Caches the analyses of the most recently linted packages, until their files change on disk. */

import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isObject } from '../../core.js';
import type { Finding } from '../analysis/index.js';
import { lazily } from '../source/collections.js';
import { refusal } from '../source/files.js';
import { Parser } from '../source/parser.js';
import { isInside } from '../source/paths.js';
import { filesIn } from '../source/patterns.js';
import { realPath } from '../source/real-path.js';
import { Saved } from './saved.js';
import type { Context } from './types.js';

const MAX_PACKAGES = 4;

const parser = lazily(() => new Parser('fluent-di/eslint'));
/** The least recently used analysis comes first. */
const analyses = new Map<string, Saved>();

function patternsIn(settings: unknown): string[] {
  const { wiring = [], ...others } = isObject(settings) ? settings : { wiring: settings };
  const isValid = Array.isArray(wiring) && wiring.every((each) => typeof each === 'string');
  if (isValid && !Object.keys(others).length && !Array.isArray(settings)) return wiring;
  throw refusal(
    "The settings of fluent-di must look like this: { 'fluent-di': { wiring: ['src/wiring.ts'] } }",
  );
}

function manifestAbove(path: string): string | undefined {
  const folder = dirname(path);
  if (folder === path) return undefined;
  const manifest = join(folder, 'package.json');
  return existsSync(manifest) ? manifest : manifestAbove(folder);
}

/** Without a `package.json`, the folder that is being linted counts as the package. */
function manifestOf(path: string, cwd: string): string {
  return manifestAbove(path) ?? join(isInside(cwd, path) ? cwd : dirname(path), 'package.json');
}

/**
 * The findings for the linted file. Throws if the settings are wrong or a peer dependency is
 * missing.
 */
export function findingsFor({ filename, cwd, settings, sourceCode }: Context): Finding[] {
  const path = realPath(resolve(cwd, filename));
  const patterns = patternsIn(settings['fluent-di']);
  const manifest = manifestOf(path, realPath(cwd));
  const key = JSON.stringify([manifest, cwd, patterns]);
  let saved = analyses.get(key);
  analyses.delete(key);
  if (!saved || saved.isStaleFor(path))
    saved = new Saved(parser(), manifest, filesIn(patterns, cwd));
  analyses.set(key, saved);
  for (const old of [...analyses.keys()].slice(0, -MAX_PACKAGES)) analyses.delete(old);
  return saved.findingsIn(path, sourceCode.text);
}
