/** Finds and parses files, each once and only when it is asked for. */

import { readFileSync, realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, relative, resolve, sep } from 'node:path';
import { TextDecoder } from 'node:util';
import { globSync } from 'tinyglobby';
import { DependencyResolverException, describeError, printable, quote } from '../../core.js';
import { requirePeers } from '../../plugin/peers.js';
import type { SyntaxNode } from '../../plugin/syntax.js';

interface Peers {
  'oxc-parser': typeof import('oxc-parser');
  'oxc-resolver': typeof import('oxc-resolver');
}

export interface SourceFile {
  project: Project;
  path: string;
  /** With its byte-order mark, if it has one. */
  text: string;
  program: SyntaxNode;
  comments: SyntaxNode[];
}

const SOURCE = /\.[cm]?[jt]sx?$/;
export const DECLARATIONS = /\.d\.[cm]?ts$/;

/** Ends the command before anything is written. */
export const refusal = (text: string): Error => new DependencyResolverException(text, 'ERR_LOAD');

export const shown = (path: string): string => printable(relative('.', path).split(sep).join('/'));

const lineAt = (text: string, offset: number): number =>
  text.slice(0, offset).split(/\r\n?|\n/).length;

/** The files that some paths, folders and globs stand for. */
export function filesIn(patterns: string[]): string[] {
  const found = patterns.flatMap((pattern) => {
    const status = statSync(pattern, { throwIfNoEntry: false });
    if (status?.isFile()) {
      if (SOURCE.test(pattern)) return [pattern];
      throw refusal(
        `${quote(pattern)} is not JavaScript or TypeScript. Name the files that register services.`,
      );
    }
    const files = (
      status
        ? globSync('**', {
            cwd: resolve(pattern),
            absolute: true,
            ignore: ['**/node_modules', '**/dist'],
          })
        : globSync(pattern, { absolute: true, ignore: ['**/node_modules'] })
    ).filter((file) => SOURCE.test(file) && !DECLARATIONS.test(file));
    if (!files.length) throw refusal(`No source file matches ${quote(pattern)}. Check the path.`);
    return files.sort();
  });
  return [...new Set(found.map((file) => realpathSync(file)))];
}

/** The command may be installed elsewhere than the project's packages are. */
function requireNearby(name: string): unknown {
  const own = createRequire(import.meta.url);
  const paths = [process.cwd(), ...(own.resolve.paths(name) ?? [])];
  return own(own.resolve(name, { paths }));
}

const RESOLVING = {
  extensions: ['.ts', '.tsx', '.js', '.jsx', '.d.ts', '.mjs', '.cjs'],
  extensionAlias: {
    '.js': ['.ts', '.tsx', '.js', '.jsx', '.d.ts'],
    '.jsx': ['.tsx', '.jsx'],
    '.mjs': ['.mts', '.mjs', '.d.mts'],
    '.cjs': ['.cts', '.cjs', '.d.cts'],
  },
  conditionNames: ['types', 'node', 'import', 'require'],
  mainFields: ['types', 'typings', 'module', 'main'],
};

export class Project {
  readonly files = new Map<string, SourceFile>();
  readonly #paths = new Map<string, string | undefined>();
  readonly #peers = requirePeers<Peers>(
    'fluent-di wire',
    ['oxc-parser', 'oxc-resolver'],
    requireNearby,
  );
  readonly #plain = new this.#peers['oxc-resolver'].ResolverFactory(RESOLVING);
  readonly #configured = new this.#peers['oxc-resolver'].ResolverFactory({
    ...RESOLVING,
    tsconfig: 'auto',
  });

  /** The source file that a specifier means. For a package, that is its declarations if it has any. */
  locate(from: string, specifier: string): string | undefined {
    const key = `${dirname(from)}\0${specifier}`;
    if (!this.#paths.has(key)) {
      // A tsconfig.json that cannot be read must not hide plain paths.
      let path =
        this.#configured.resolveFileSync(from, specifier).path ??
        this.#plain.sync(dirname(from), specifier).path;
      if (specifier[0] !== '.' && (!path || path.includes(`${sep}node_modules${sep}`)))
        path = this.#configured.resolveDtsSync(from, specifier).path ?? path;
      this.#paths.set(key, path && SOURCE.test(path) ? path : undefined);
    }
    return this.#paths.get(key);
  }

  /** Throws if the text does not parse. */
  parse(path: string, text: string, problem = 'does not parse'): SourceFile {
    const { errors, program, comments } = this.#peers['oxc-parser'].parseSync(path, text, {
      sourceType: /\.cjs$/.test(path) ? 'commonjs' : 'unambiguous',
      ...(/\.[cm]?js$/.test(path) && { lang: 'jsx' }),
    });
    const error = errors.find(({ severity }) => severity === 'Error');
    if (!error) return { project: this, path, text, program: program as SyntaxNode, comments };
    const line = lineAt(text, error.labels[0]?.start ?? 0);
    throw refusal(
      `${shown(path)}:${line} ${problem}: ${printable(error.message)}\nNothing was written.`,
    );
  }

  read(path: string): SourceFile {
    let file = this.files.get(path);
    if (!file) {
      file = this.parse(path, readText(path));
      this.files.set(path, file);
    }
    return file;
  }
}

function readText(path: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw refusal(`${shown(path)} cannot be read: ${printable(describeError(error))}`);
  }
  try {
    // UTF-16 without a byte-order mark passes for UTF-8, but for its zeros.
    if (!bytes.subarray(0, 4).includes(0))
      return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {}
  throw refusal(`${shown(path)} is not UTF-8. Save it as UTF-8. Nothing was written.`);
}
