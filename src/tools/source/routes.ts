/**
 * Finds out how nearby code imports a class: through which barrel (index) file, or through which
 * entry of a package. New imports then follow the same route. Imports are followed outwards from
 * the file being wired, so the result does not depend on which other files have been read.
 */

import { addTo, distinct, memoized } from './collections.js';
import { type Export, exportsOf, libraryOf } from './exports.js';
import { ownFileAt } from './own.js';
import { locate, type SourceFile } from './project.js';
import { type Imported, topScope } from './scopes.js';
import { requiredBy } from './syntax.js';

export const importsIn = (file: SourceFile): Imported[] =>
  [...topScope(file).value.values()].flatMap(({ from }) => from ?? []);

const ownFilesAt = (file: SourceFile, specifiers: string[]): SourceFile[] =>
  distinct(specifiers).flatMap((specifier) => ownFileAt(file, specifier) ?? []);

const filesImportedBy = memoized(
  (file: SourceFile) =>
    new Set(
      ownFilesAt(
        file,
        importsIn(file).map(({ specifier }) => specifier),
      ),
    ),
);

/** The module that an export comes from, unless the file declares it. */
function sourceOf(file: SourceFile, { from, local }: Export): string | undefined {
  if (!local) return from?.specifier;
  if (typeof local !== 'string') return requiredBy(local);
  return topScope(file).value.get(local)?.from?.specifier;
}

const filesExportedBy = memoized((file: SourceFile) => {
  const { stars, named } = exportsOf(file);
  return ownFilesAt(file, [
    ...stars.map(({ specifier }) => specifier),
    ...[...named.values()].flat().flatMap((entry) => sourceOf(file, entry) ?? []),
  ]);
});

/** The files that a barrel exports from, directly or through further barrels. */
function filesBehind(barrel: SourceFile): Set<SourceFile> {
  const files = new Set(filesExportedBy(barrel));
  for (const file of files) for (const each of filesExportedBy(file)) files.add(each);
  return files;
}

interface BarrelImport {
  barrel: SourceFile;
  /** The first file that was found to import the barrel. */
  importer: SourceFile;
}

interface PackageImport {
  specifier: string;
  path: string;
}

export class Routes {
  readonly #isForeign: (path: string) => boolean;
  /** How many imports lie between the start and each file. A barrel does not count as a step. */
  readonly #distances = new Map<SourceFile, number>();
  /** The files at the greatest distance so far, whose imports have not been followed. */
  #waiting: SourceFile[];
  readonly #opened = new Set<SourceFile>();
  /** For each file, the barrels that re-export it and are imported by its nearest users. */
  readonly #barrels = new Map<SourceFile, BarrelImport[]>();
  /** The imports from other packages, by the name that is imported and by the package's folder. */
  readonly #packages = new Map<string, PackageImport[]>();

  constructor(start: SourceFile, isForeign: (path: string) => boolean) {
    this.#isForeign = isForeign;
    this.#distances.set(start, 0);
    this.#waiting = [start];
  }

  /**
   * The barrels through which the nearest users of `home` import from it. A user that also imports
   * `home` directly does not count.
   */
  barrelsFor(home: SourceFile): SourceFile[] {
    while (!this.#distances.has(home) && this.#waiting.length) this.#goFurther();
    return (this.#barrels.get(home) ?? [])
      .filter(({ importer }) => !filesImportedBy(importer).has(home))
      .map(({ barrel }) => barrel);
  }

  /**
   * The imports from other packages, nearest first, looked up by imported name or by package
   * folder.
   */
  *packageImports(nameOrFolder: string): Iterable<PackageImport> {
    let given = 0;
    while (true) {
      const found = this.#packages.get(nameOrFolder)?.[given];
      if (found) {
        given++;
        yield found;
      } else if (this.#waiting.length) this.#goFurther();
      else return;
    }
  }

  #goFurther(): void {
    const files = this.#waiting;
    this.#waiting = [];
    for (const file of files) {
      this.#notePackages(file);
      this.#follow(file);
    }
  }

  #follow(importer: SourceFile): void {
    const distance = (this.#distances.get(importer) as number) + 1;
    for (const target of filesImportedBy(importer)) {
      if (this.#opened.has(target)) continue;
      this.#opened.add(target);
      this.#reach(target, distance);
      for (const file of filesBehind(target)) {
        this.#reach(file, distance);
        if (this.#distances.get(file) === distance)
          addTo(this.#barrels, file, { barrel: target, importer });
      }
    }
  }

  #reach(file: SourceFile, distance: number): void {
    if (this.#distances.has(file)) return;
    this.#distances.set(file, distance);
    this.#waiting.push(file);
  }

  #notePackages(file: SourceFile): void {
    for (const { specifier, name } of importsIn(file)) {
      const path = specifier[0] !== '.' && !libraryOf(specifier) && locate(file, specifier);
      if (!path || !this.#isForeign(path)) continue;
      for (const key of [name, file.project.settings.packageOf(path)?.folder ?? '']) {
        const isKnown = this.#packages.get(key)?.some((each) => each.specifier === specifier);
        if (!isKnown) addTo(this.#packages, key, { specifier, path });
      }
    }
  }
}
