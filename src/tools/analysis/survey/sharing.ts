/**
 * Tracks which files export a resolver, or a function that returns one. Any file that imports those
 * could change the resolver.
 */

import { isBuiltin } from 'node:module';
import { addTo, distinct } from '../../source/collections.js';
import { exportsOf, libraryOf } from '../../source/exports.js';
import { attempt } from '../../source/files.js';
import type { Neighbours } from '../../source/neighbours.js';
import { locate, type Project, type SourceFile } from '../../source/project.js';
import { type Code, type Imported, isTypeOnly, topScope } from '../../source/scopes.js';
import { exported } from '../../source/things.js';
import type { Receiver, Receivers } from './receivers.js';

const isWhole = (name: string): boolean => /^(\*|=|default)$/.test(name);

/** A file's name without its extension, or the name of an index's folder. */
const stemOf = (path: string): string =>
  path.replace(/([\\/]index)?(\.[cm]?[jt]sx?)?$/, '').replace(/.*[\\/]/, '');

export class Sharing {
  readonly #receivers: Receivers;
  /** The exported resolvers, by export name and by the name of the exporting file. */
  readonly #byWord = new Map<string, Receiver[]>();
  readonly #shared = new Map<string | undefined, Receiver[]>();

  constructor(receivers: Receivers) {
    this.#receivers = receivers;
  }

  sharedBy(path: string | undefined): Receiver[] {
    return this.#shared.get(path) ?? [];
  }

  /** Records the resolvers that a file exports. Returns whether any of them is new. */
  update(file: SourceFile): boolean {
    const { named, stars } = exportsOf(file);
    const behind = ({ specifier }: { specifier: string }): Receiver[] =>
      this.sharedBy(locate(file, specifier));
    const found = [...named].flatMap(([name, [entry]]) => {
      const isHandedOn = entry?.from && !libraryOf(entry.from.specifier);
      const own = isHandedOn
        ? this.#handedOn(file, entry.from as Imported)
        : attempt(() => this.#receiverOf(file, name));
      const receivers = [own ?? []].flat();
      for (const each of receivers) if (!isWhole(name)) addTo(this.#byWord, name, each);
      return receivers;
    });
    const all = distinct([...found, ...stars.flatMap(behind)]);
    const hasGrown = all.length > this.sharedBy(file.path).length;
    for (const each of all) addTo(this.#byWord, stemOf(file.path), each);
    if (hasGrown) this.#shared.set(file.path, all);
    return hasGrown;
  }

  #handedOn(file: SourceFile, { specifier, name }: Imported): Receiver[] {
    const behind = this.sharedBy(locate(file, specifier));
    return isWhole(name) ? behind : behind.filter((each) => this.#byWord.get(name)?.includes(each));
  }

  /**
   * The imports that might give a resolver but cannot be followed, such as through an unknown path
   * alias or a built package.
   */
  unfollowedImports(project: Project, neighbours: Neighbours): { at: Code; receiver: Receiver }[] {
    const paths = this.#byWord.size
      ? neighbours.importersOfUnfollowed([...this.#byWord.keys()])
      : [];
    const files = paths.flatMap((path) => attempt(() => project.read(path)) ?? []);
    return files.flatMap((file) =>
      [...topScope(file).value.values()].flatMap((at) => {
        const { specifier = '', name = '' } = at.from ?? {};
        const isOpen =
          specifier && !libraryOf(specifier) && !isBuiltin(specifier) && !isTypeOnly(at);
        if (!isOpen || !neighbours.isUnfollowed(locate(file, specifier))) return [];
        const receivers = distinct(
          this.#byWord.get(isWhole(name) ? stemOf(specifier) : name) ?? [],
        );
        // If the survey has read that module anyway, the import has been followed after all.
        const isFollowed = (each: Receiver): boolean =>
          this.sharedBy(locate(file, specifier)).includes(each);
        return receivers.flatMap((receiver) => (isFollowed(receiver) ? [] : { at, receiver }));
      }),
    );
  }

  #receiverOf(file: SourceFile, name: string): Receiver | undefined {
    const thing = exported(file, name, 'value');
    return (
      this.#receivers.ofThing(thing) ?? (thing?.code && this.#receivers.returnedBy(thing.code))
    );
  }
}
