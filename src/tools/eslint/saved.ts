/**
 * The analysis of a package as it is saved on disk. Unsaved text is used only for the lint run that
 * supplied it, because a linter never tells us when an editor discards it.
 */

import { analyse, type Finding } from '../analysis/index.js';
import { Review } from '../analysis/review.js';
import { lazily } from '../source/collections.js';
import { attempt } from '../source/files.js';
import { Disk, type Host } from '../source/host.js';
import type { Parser } from '../source/parser.js';
import { Project } from '../source/project.js';

/** Checking this many files for changes takes about as long as linting one small file. */
const FEW_FILES = 300;
/** In a larger package, a change outside the wiring may go unnoticed for this many milliseconds. */
const MAX_DELAY = 500;

/** Strips the byte-order mark, because a linter counts offsets from after it. */
const withoutMarks = (disk: Disk): Host => ({
  bytesOf: (path) => disk.bytesOf(path),
  textOf: (path) => disk.textOf(path).replace(/^\uFEFF/, ''),
  filesBelow: (folder) => disk.filesBelow(folder),
});

export class Saved {
  readonly #disk = new Disk();
  readonly #project: Project;
  readonly #analyse: (project: Project) => Review;
  /** `undefined` if a file that the wiring needs does not parse. */
  readonly #review = lazily(() => attempt(() => this.#analyse(this.#project)));
  #checkedAt = performance.now();

  /** `manifest` is the path of the package's `package.json`, and `wiring` has the files that the settings name. */
  constructor(parser: Parser, manifest: string, wiring: string[]) {
    this.#project = new Project(withoutMarks(this.#disk), parser);
    this.#analyse = (project) => new Review(analyse(project, wiring, [manifest]));
  }

  /** Whether the disk has changed, in a way that may matter to the file at `path`. */
  isStaleFor(path: string): boolean {
    const wiring = this.#review()?.wiringPaths();
    const isSmall = this.#disk.size <= FEW_FILES;
    const isDue = performance.now() - this.#checkedAt > MAX_DELAY;
    if (wiring && !wiring.has(path) && !isSmall && !isDue)
      return [path, ...wiring].some((each) => this.#disk.hasChanged(each));
    this.#checkedAt = performance.now();
    return this.#disk.isStale();
  }

  /**
   * The findings for a file with the given text. Empty if it, or a file that it needs, does not
   * parse.
   */
  findingsIn(path: string, text: string): Finding[] {
    const [project, review] = [this.#project, this.#review()];
    const isSaved = attempt(() => project.host.textOf(path)) === text;
    if (isSaved) return attempt(() => review?.findingsIn(project.read(path))) ?? [];
    const anew = (): Finding[] => {
      const edited = project.withText(path, text);
      const file = edited.read(path);
      return this.#analyse(edited).findingsIn(file);
    };
    return attempt(() => review?.findingsInDraft(path, text)) ?? attempt(anew) ?? [];
  }
}
