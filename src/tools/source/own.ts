/** Tells the user's own code from that of packages, and from tests. */

import { libraryOf } from './exports.js';
import { attempt, isOwnSource } from './files.js';
import { locate, type SourceFile } from './project.js';
import { type Code, lookUp } from './scopes.js';
import { identifierIn, unwrapped } from './syntax.js';
import { type Thing, thingAt } from './things.js';

export function ownFileAt(from: SourceFile, specifier: string): SourceFile | undefined {
  const path = libraryOf(specifier) ? undefined : locate(from, specifier);
  return path && isOwnSource(path) ? attempt(() => from.project.read(path)) : undefined;
}

/** What a name means, unless finding out would read a package that has nothing to do with this. */
export function ownThingAt(code: Code): Thing | undefined {
  let root = unwrapped(code.node);
  while (root.type === 'MemberExpression') root = unwrapped(root.object);
  const from = lookUp(identifierIn(root) ?? '', code.scope, 'value')?.from;
  const isForeign =
    from && !libraryOf(from.specifier) && !ownFileAt(code.scope.file, from.specifier);
  return isForeign ? undefined : attempt(() => thingAt(code));
}

const TESTS = /\.(test|spec)\.\w+$|[\\/](__tests__|tests?)[\\/]/;

export function isTest({ path, project }: SourceFile): boolean {
  return TESTS.test(path.slice(project.settings.packageOf(path)?.folder.length ?? 0));
}
