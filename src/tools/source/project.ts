/** The source files at one moment. Each is parsed only when it is asked for. */

import { memoized } from './collections.js';
import { attempt, isSource, linesOf, shown } from './files.js';
import { type Host, withText } from './host.js';
import { Locator } from './locator.js';
import { filesBeside } from './packages.js';
import type { Parser, Tree } from './parser.js';
import { Settings } from './settings.js';
import type { Range, VisitorKeys } from './syntax.js';

export interface SourceFile extends Tree {
  project: Project;
  path: string;
}

/**
 * An immutable snapshot of the source. Cache analysis results under the project's own files, scopes
 * and things, and never under syntax nodes, because later projects reuse the trees. That way,
 * dropping a project drops all its cached results.
 */
export class Project {
  readonly files = new Map<string, SourceFile>();
  readonly host: Host;
  readonly settings: Settings;
  readonly locator: Locator;
  readonly keys: VisitorKeys;
  readonly parser: Parser;

  /**
   * `like` is a project with the same folders and settings, whose settings and locator are reused.
   */
  constructor(host: Host, parser: Parser, like?: Project) {
    this.host = host;
    this.parser = parser;
    this.keys = parser.keys;
    this.settings = like?.settings ?? new Settings(host);
    this.locator = like?.locator ?? new Locator(parser.ResolverFactory, host, this.settings);
  }

  /** The project as it would be if a file were saved with this text. */
  withText(path: string, text: string): Project {
    return new Project(withText(this.host, path, text), this.parser, this);
  }

  /**
   * Parses `text` without adding it to `files`, so no import leads to it. Throws on a syntax error.
   */
  parse(path: string, text: string, problem?: string): SourceFile {
    return { project: this, path, ...this.parser.parse(path, text, problem) };
  }

  read(path: string): SourceFile {
    const file = this.files.get(path) ?? this.parse(path, this.host.textOf(path));
    this.files.set(path, file);
    return file;
  }

  /** The readable files in the packages of `files` whose text matches a pattern. */
  search(files: SourceFile[], pattern: RegExp): SourceFile[] {
    const readIfMatching = (path: string): SourceFile | undefined =>
      pattern.test(this.host.textOf(path)) ? this.read(path) : undefined;
    return filesBeside(
      this,
      files.map(({ path }) => path),
    )
      .filter(isSource)
      .flatMap((path) => attempt(() => readIfMatching(path)) ?? []);
  }
}

export const locate = (file: SourceFile, specifier: string): string | undefined =>
  file.project.locator.locate(file.path, specifier);

export const textOf = (file: SourceFile, { start, end }: Range): string =>
  file.text.slice(start, end);

export const linesOfFile = memoized((file: SourceFile) => linesOf(file.text));

/** `file:line`, for a message. */
export const placeOf = (file: SourceFile, offset: number): string =>
  `${shown(file.path)}:${linesOfFile(file)(offset)}`;
