/** Tells the user's own code from that of packages, and from tests. */

import { libraryOf } from './exports.js';
import { attempt, isOwnSource } from './files.js';
import { locate, type SourceFile } from './project.js';
import { type Code, lookUp } from './scopes.js';
import { identifierIn, requiredBy, unwrapped } from './syntax.js';
import { type Thing, thingAt } from './things.js';

export function ownFileAt(from: SourceFile, specifier: string): SourceFile | undefined {
  const path = libraryOf(specifier) ? undefined : locate(from, specifier);
  return path && isOwnSource(path) ? attempt(() => from.project.read(path)) : undefined;
}

/**
 * Whether an expression starts with an import from an unrelated package, as `express.Router()`
 * does. Container libraries are not foreign. A module that cannot be found is.
 */
export function isForeign({ node, scope }: Code): boolean {
  let root = unwrapped(node);
  while (root.type === 'MemberExpression' || ('callee' in root && !requiredBy(root)))
    root = unwrapped('callee' in root ? root.callee : root.object);
  const specifier =
    requiredBy(root) ?? lookUp(identifierIn(root) ?? '', scope, 'value')?.from?.specifier;
  if (!specifier || libraryOf(specifier)) return false;
  const path = locate(scope.file, specifier);
  return !path || !isOwnSource(path);
}

/** Like `thingAt`, but returns `undefined` rather than reading an unrelated package or throwing. */
export const ownThingAt = (code: Code): Thing | undefined =>
  isForeign(code) ? undefined : attempt(() => thingAt(code));

const TESTS = /\.(test|spec)\.\w+$|[\\/](__tests__|tests?)[\\/]/;

export function isTest({ path, project }: SourceFile): boolean {
  return TESTS.test(path.slice(project.settings.packageOf(path)?.folder.length ?? 0));
}
