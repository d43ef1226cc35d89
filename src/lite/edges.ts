/** What a registration's arguments and properties refer to, read without building anything. */

import type { Name } from '../names.js';
import type { Source } from '../registration/records.js';
import type { Ref } from '../registration/sources.js';
import { type Container, find, findTagged } from './container.js';
import type { Registration } from './registration.js';

export function targetsOf(container: Container, source: Source | undefined): Registration[] {
  if (source?.kind === 'tagged') return findTagged(container, source.name);
  const names = source?.kind === 'bound' ? source.names : [(source as Ref | undefined)?.name];
  return names.flatMap((name) => find(container, name as Name) ?? []);
}

/** Every registration that this one refers to, in any way. */
export const needsOf = (
  container: Container,
  { params = [], props }: Registration,
): Registration[] => [...params, ...props].flatMap(({ source }) => targetsOf(container, source));

/** Like `needsOf`, without the services of a `unitOfWork()`, which live in that unit's scope. */
const heldBy = (container: Container, { params = [], props }: Registration): Registration[] =>
  [...params, ...props].flatMap(({ source }) =>
    source?.kind === 'bound' ? [] : targetsOf(container, source),
  );

/** The names from `start` to the nearest wanted service that it would hold. The search stops at other singletons. */
export function pathTo(
  container: Container,
  start: Registration,
  isWanted: (registration: Registration) => boolean,
): Name[] | undefined {
  const paths = new Map([[start, [start.name]]]);
  for (const [registration, path] of paths) {
    if (isWanted(registration)) return path;
    for (const next of heldBy(container, registration)) {
      if (next.lifetime !== 'singleton' && !paths.has(next)) paths.set(next, [...path, next.name]);
    }
  }
  return undefined;
}
