/**
 * Tracks files that register services as they load. A new import of such a file could change which
 * services are registered, or in which order.
 */

import { distinct, groupBy, memoized } from '../../source/collections.js';
import { shown } from '../../source/files.js';
import { runOrder } from '../../source/loading.js';
import type { SourceFile } from '../../source/project.js';
import { methodOf } from '../../source/syntax.js';
import { homeOf, type Thing } from '../../source/things.js';
import { bodyOf } from '../survey/functions.js';
import type { Registration } from '../survey/registrations.js';

const fileOf = ({ first }: Registration): SourceFile => first.scope.file;

/** Whether a registration runs as its file loads, on a resolver from another file. */
const runsOnLoad = ({ first, receiver }: Registration): boolean =>
  bodyOf(first.scope).type === 'Program' && receiver.at?.scope.file !== first.scope.file;

export class RegisteringFiles {
  /**
   * The files whose loading matters: they share a tag or a name with another file, or call
   * `replace`.
   */
  readonly #delicate = new Set<SourceFile>();
  readonly #loadedBy = memoized((file: SourceFile) => new Set(runOrder(file, () => false)));

  constructor(registrations: Registration[]) {
    const claims = registrations
      .filter(runsOnLoad)
      .flatMap((each) => [each.name, ...each.tags].map((key) => ({ key, each })));
    for (const rivals of groupBy(claims, ({ key }) => key).values()) {
      const files = distinct(rivals.map(({ each }) => fileOf(each)));
      const replaces = rivals.some(({ each }) => methodOf(each.first.node) === 'replace');
      if (files.length > 1 || replaces) for (const file of files) this.#delicate.add(file);
    }
  }

  /**
   * Explains why `file` must not start to import `thing`, or returns `undefined` if that is safe.
   */
  obstacleTo(thing: Thing, file: SourceFile): string | undefined {
    const home = this.#delicate.size ? homeOf(thing) : undefined;
    const brought = home ? runOrder(home, (each) => this.#loadedBy(file).has(each)) : [];
    const delicate = brought.find((each) => this.#delicate.has(each));
    return (
      delicate &&
      `importing ${thing.name} would load ${shown(delicate.path)}, whose registrations depend on which files load, and in which order. Write the item by hand.`
    );
  }
}
