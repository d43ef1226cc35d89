/** Searches the text of a program's files without parsing them, for words and for imports. */

import { isBuiltin } from 'node:module';
import { addTo, distinct, lazily } from './collections.js';
import { libraryOf } from './exports.js';
import { attempt, isSource } from './files.js';
import { filesAround } from './packages.js';
import { isInstalled } from './paths.js';
import type { Project, SourceFile } from './project.js';

const SPECIFIER = /\b(?:from|import|require)\s*\(?\s*['"`]([^'"`\s]+)['"`]/g;

/**
 * The files that could import a resolver created in one of `paths`: those of the same packages, and
 * of the workspace packages that depend on them. Their text is read, but not parsed.
 */
export class Neighbours {
  readonly #project: Project;
  readonly #texts = new Map<string, string>();
  readonly #importers = lazily(() => this.#findImporters());

  constructor(project: Project, paths: string[]) {
    const { host } = project;
    this.#project = project;
    for (const path of filesAround(project, paths)) {
      // Even in a file that is not UTF-8 we can usually still find the imports.
      const text = attempt(() => host.textOf(path)) ?? String(host.bytesOf(path) ?? '');
      this.#texts.set(path, text.includes('\0') ? text.replaceAll('\0', '') : text);
    }
  }

  has(path: string): boolean {
    return this.#texts.has(path);
  }

  matching(pattern: RegExp): string[] {
    return [...this.#texts].flatMap(([path, text]) => (pattern.test(text) ? path : []));
  }

  /**
   * The files that seem to import `path`. This is a text search, so an import in a comment counts.
   */
  importersOf(path: string): string[] {
    return this.#importers().get(path) ?? [];
  }

  /**
   * Whether an imported module is neither a source file nor an installed package. That means that
   * it cannot be found, or that it is compiler output.
   */
  isUnfollowed(path: string | undefined): boolean {
    return !path || (!isInstalled(path) && !this.has(path));
  }

  /**
   * The files that import a module for which `isUnfollowed` is true, and contain one of `words`.
   */
  importersOfUnfollowed(words: string[]): string[] {
    const paths = [...this.#importers()].flatMap(([path, all]) =>
      this.isUnfollowed(path) ? all : [],
    );
    return distinct(paths).filter((path) =>
      words.some((word) => this.#texts.get(path)?.includes(word)),
    );
  }

  /** Whether the files import an installed package that itself depends on the package `name`. */
  importUserOf(name: string): boolean {
    const { settings } = this.#project;
    const installed = [...this.#importers().keys()].filter((path) => path && isInstalled(path));
    return installed.some((path) => {
      const { dependencies, peerDependencies } = settings.packageOf(path as string) ?? {};
      return !!(dependencies?.[name] ?? peerDependencies?.[name]);
    });
  }

  /** Parses the files that import `path`. Files that do not parse are skipped. */
  readImportersOf(path: string): SourceFile[] {
    return distinct(this.importersOf(path))
      .filter(isSource)
      .flatMap((each) => attempt(() => this.#project.read(each)) ?? []);
  }

  #findImporters(): Map<string | undefined, string[]> {
    const importers = new Map<string | undefined, string[]>();
    for (const [path, text] of this.#texts) {
      for (const [, specifier = ''] of text.matchAll(SPECIFIER))
        if (!libraryOf(specifier) && !isBuiltin(specifier))
          addTo(importers, this.#project.locator.locate(path, specifier), path);
    }
    return importers;
  }
}
