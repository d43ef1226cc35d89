/**
 * The items that a dependency list should have (`Entry`), compared with those that it has
 * (`Written`).
 */

import type { Thing } from '../../source/things.js';
import type { Wrapper, Written } from './written.js';

/**
 * An item that the list should have, such as `lazy(Db)`. An entry without `name`, `members` or
 * `was` stands for `value(undefined)`.
 */
export interface Entry {
  name: Thing | undefined;
  wrapper?: Wrapper;
  /** The existing item whose source text is kept. */
  was?: Written | undefined;
  /** The existing item that this replaces, if a name has moved into or out of `unitOfWork(…)`. */
  replaces?: Written | undefined;
  /** The arguments of `unitOfWork(…)`. */
  members?: Slots | undefined;
}

/** The entry for each parameter, or `undefined` where it is not known. */
export type Slots = (Entry | undefined)[];

export const kept = (was: Written): Entry => ({
  was,
  name: was.name,
  wrapper: was.wrapper,
  members: was.members?.map(kept),
});

export const originOf = (entry: Entry | undefined): Written | undefined =>
  entry?.replaces ?? entry?.was;

export const isUnchanged = (entry: Entry | undefined, item: Written | undefined): boolean =>
  !!item &&
  entry?.was === item &&
  entry.wrapper === item.wrapper &&
  areUnchanged(entry.members ?? [], item.members ?? []);

export const areUnchanged = (slots: Slots, items: Written[]): boolean =>
  slots.length === items.length && slots.every((entry, at) => isUnchanged(entry, items[at]));

/** The entries, with each `unitOfWork(…)` replaced by its arguments. */
export const flattened = (slots: Slots): Entry[] =>
  slots.flatMap((entry) => (entry?.members ? flattened(entry.members) : (entry ?? [])));

/** A string that is equal for two lists if they pass the same arguments. */
export const keyOf = (slots: Slots): string =>
  JSON.stringify(
    slots.map(
      (entry) =>
        entry &&
        (entry.members
          ? keyOf(entry.members)
          : [entry.name?.id ?? `at ${entry.was?.node.start}`, entry.wrapper]),
    ),
  );
