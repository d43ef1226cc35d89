/** Tells test files from the program. Tests wire partial or broken graphs on purpose. */

import type { Neighbours } from '../../source/neighbours.js';
import type { Project } from '../../source/project.js';
import type { Code } from '../../source/scopes.js';

const TEST_FOLDER =
  /[\\/](__tests__|__mocks__|tests?|spec|e2e|cypress|fixtures|testing|test[-_]\w+)[\\/.]/;
const TEST_FILE =
  /\.(test|spec|stories|cy|e2e|e2e-spec|bench)\.\w+$|((vitest|jest)\.setup|setupTests)\.\w+$/;

export class Tests {
  readonly #project: Project;
  readonly #neighbours: Neighbours;
  readonly #known = new Map<string, boolean>();

  constructor(project: Project, neighbours: Neighbours) {
    this.#project = project;
    this.#neighbours = neighbours;
  }

  /**
   * A file is a test if its path looks like one and only tests import it. The path alone is not
   * enough, because an app may have a feature called `tests`.
   */
  has(path: string): boolean {
    if (!this.#known.has(path)) {
      const loaders = new Set([path]);
      for (const each of loaders) {
        if (!this.#isNamedLikeOne(each)) break;
        for (const importer of this.#neighbours.importersOf(each)) loaders.add(importer);
      }
      this.#known.set(
        path,
        [...loaders].every((each) => this.#isNamedLikeOne(each)),
      );
    }
    return !!this.#known.get(path);
  }

  #isNamedLikeOne(path: string): boolean {
    const rest = path.slice(this.#project.settings.packageOf(path)?.folder.length ?? 0);
    return TEST_FOLDER.test(rest) || TEST_FILE.test(rest);
  }

  /** Filters out the entries that are located in a test file. */
  without<T extends { at?: Code | undefined }>(all: T[]): T[] {
    return all.filter(({ at }) => !at || !this.has(at.scope.file.path));
  }
}
