/** Adds a registration to its owner's index of tags. `unindexTags` removes it again. */

import type { Name } from '../names.js';
import { byOrder } from './clock.js';
import type { Registration, Registry } from './records.js';

export function indexTags(registration: Registration): void {
  const { owner, tags } = registration;
  if (!tags) return;
  owner.tagged ??= new Map();
  for (const tag of tags) {
    owner.tagged.set(tag, (owner.tagged.get(tag) ?? new Set()).add(registration));
  }
}

export function unindexTags(registration: Registration): void {
  const { tagged } = registration.owner;
  for (const tag of registration.tags ?? []) {
    tagged?.get(tag)?.delete(registration);
    if (!tagged?.get(tag)?.size) tagged?.delete(tag);
  }
}

/** The resolver's own registrations with `tag`, in order of registration. */
export const ownTagged = ({ tagged }: Registry, tag: Name): Registration[] =>
  [...(tagged?.get(tag) ?? [])].sort(byOrder);
