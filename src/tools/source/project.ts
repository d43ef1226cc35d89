/** Parses files, each once and only when it is asked for. */

import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { printable } from '../../core.js';
import { distinct, memoized } from './collections.js';
import { attempt, linesOf, readText, refusal, shown, sourcesBelow } from './files.js';
import { Locator } from './locator.js';
import { requirePeers } from './peers.js';
import { Settings } from './settings.js';
import type { Ast, Range, VisitorKeys } from './syntax.js';

interface Peers {
  'oxc-parser': typeof import('oxc-parser');
  'oxc-resolver': typeof import('oxc-resolver');
}

export interface SourceFile {
  project: Project;
  path: string;
  /** With its byte-order mark, if it has one. */
  text: string;
  program: Ast.Program;
  comments: Ast.Comment[];
}

/** The command may be installed elsewhere than the project's packages are. */
function requireNearby(name: string): unknown {
  const own = createRequire(import.meta.url);
  const paths = [process.cwd(), ...(own.resolve.paths(name) ?? [])];
  return own(own.resolve(name, { paths }));
}

export class Project {
  readonly files = new Map<string, SourceFile>();
  readonly settings = new Settings();
  readonly locator: Locator;
  readonly keys: VisitorKeys;
  readonly #parser: Peers['oxc-parser'];

  /** `command` is named in the message for a missing package. */
  constructor(command: string) {
    const peers = requirePeers<Peers>(command, ['oxc-parser', 'oxc-resolver'], requireNearby);
    this.#parser = peers['oxc-parser'];
    this.keys = this.#parser.visitorKeys;
    this.locator = new Locator(peers['oxc-resolver'].ResolverFactory, this.settings);
  }

  /** Throws if the text does not parse. */
  parse(path: string, text: string, problem = 'does not parse'): SourceFile {
    const { errors, program, comments } = this.#parser.parseSync(path, text, {
      sourceType: /\.cjs$/.test(path) ? 'commonjs' : 'unambiguous',
      ...(/\.[cm]?js$/.test(path) && { lang: 'jsx' }),
    });
    const error = errors.find(({ severity }) => severity === 'Error');
    if (!error) return { project: this, path, text, program, comments };
    const line = linesOf(text)(error.labels[0]?.start ?? 0);
    throw refusal(
      `${shown(path)}:${line} ${problem}: ${printable(error.message)}\nNothing was written.`,
    );
  }

  read(path: string): SourceFile {
    const file = this.files.get(path) ?? this.parse(path, readText(path));
    this.files.set(path, file);
    return file;
  }

  /** The readable files in the packages of `files` whose text matches a pattern. */
  search(files: SourceFile[], pattern: RegExp): SourceFile[] {
    const packageOf = (path: string): string | undefined => this.settings.packageOf(path)?.folder;
    const packages = files.map(({ path }) => packageOf(path));
    const folders = files.map(({ path }) => packageOf(path) ?? dirname(path));
    const outputs = files.map(({ path }) => this.settings.compilerOptionsFor(path)?.outDir);
    const isOutput = (path: string): boolean =>
      outputs.some(
        (folder) => folder && !folders.includes(folder) && path.startsWith(`${folder}/`),
      );
    const readIfMatching = (path: string): SourceFile | undefined =>
      pattern.test(this.files.get(path)?.text ?? readText(path)) ? this.read(path) : undefined;
    return distinct(distinct(folders).flatMap(sourcesBelow))
      .filter((path) => packages.includes(packageOf(path)) && !isOutput(path))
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
