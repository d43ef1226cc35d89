/** Which files export a resolver, or a function that returns one. The files that import those can change it. */

import { distinct } from '../../source/collections.js';
import { exportsOf, libraryOf } from '../../source/exports.js';
import { attempt } from '../../source/files.js';
import { locate, type SourceFile } from '../../source/project.js';
import { exported } from '../../source/things.js';
import type { Receiver, Receivers } from './receivers.js';

export class Sharing {
  readonly #receivers: Receivers;
  readonly #shared = new Map<string | undefined, Receiver[]>();

  constructor(receivers: Receivers) {
    this.#receivers = receivers;
  }

  sharedBy(path: string | undefined): Receiver[] {
    return this.#shared.get(path) ?? [];
  }

  /** Looks at a file's exports. Says whether they have a resolver that they did not have before. */
  update(file: SourceFile): boolean {
    const { named, stars } = exportsOf(file);
    const behind = ({ specifier }: { specifier: string }): Receiver[] =>
      this.sharedBy(locate(file, specifier));
    const found = [...named].flatMap(([name, [entry]]) =>
      entry?.from && !libraryOf(entry.from.specifier)
        ? behind(entry.from)
        : (attempt(() => this.#receiverOf(file, name)) ?? []),
    );
    const all = distinct([...found, ...stars.flatMap(behind)]);
    const hasGrown = all.length > this.sharedBy(file.path).length;
    if (hasGrown) this.#shared.set(file.path, all);
    return hasGrown;
  }

  #receiverOf(file: SourceFile, name: string): Receiver | undefined {
    const thing = exported(file, name, 'value');
    return (
      this.#receivers.ofThing(thing) ?? (thing?.code && this.#receivers.returnedBy(thing.code))
    );
  }
}
