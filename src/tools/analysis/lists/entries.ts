/** The items that a list is to have, and how they compare with those that it has. */

import type { Thing } from '../../source/things.js';
import type { Wrapper, Written } from './written.js';

/** An item to have. With neither a name nor members it is `value(undefined)`, unless it `was` there. */
export interface Entry {
  name: Thing | undefined;
  wrapper?: Wrapper;
  /** The old item whose text it keeps. */
  was?: Written | undefined;
  /** The old item whose place it takes, if a name has moved into a unit of work or out of one. */
  replaces?: Written | undefined;
  /** The names of a unit of work. */
  members?: Slots | undefined;
}

/** What each parameter is to get. Where that is not known, there is no entry. */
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

/** The entries, with the names of each unit of work in its place. */
export const flattened = (slots: Slots): Entry[] =>
  slots.flatMap((entry) => (entry?.members ? flattened(entry.members) : (entry ?? [])));

/** Equal for two lists that pass the same. */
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
