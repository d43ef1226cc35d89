/** Turns text into syntax trees, with the optional packages that the tools need. */

import { createRequire } from 'node:module';
import type { OxcError, ParseResult } from 'oxc-parser';
import { printable } from '../../core.js';
import { linesOf, refusal, shown } from './files.js';
import { requirePeers } from './peers.js';
import type { Ast, VisitorKeys } from './syntax.js';

interface Peers {
  'oxc-parser': typeof import('oxc-parser');
  'oxc-resolver': typeof import('oxc-resolver');
}

export interface Tree {
  /** The source text, including any byte-order mark. */
  text: string;
  program: Ast.Program;
  comments: Ast.Comment[];
}

/**
 * Looks in the working directory first, because the command may be installed outside the project.
 */
function requireNearby(name: string): unknown {
  const own = createRequire(import.meta.url);
  const paths = [process.cwd(), ...(own.resolve.paths(name) ?? [])];
  return own(own.resolve(name, { paths }));
}

/**
 * These are tried in turn, because a file's extension does not always tell its module type.
 * oxc-parser 0.101 has no `commonjs`, and needs `script`.
 */
const SOURCE_TYPES = ['module', 'commonjs', 'script'] as const;

/**
 * oxc-parser 0.101 reports a top-level `return`, which CommonJS allows. The tree is still complete.
 */
const isFatal = ({ severity, message }: OxcError): boolean =>
  severity === 'Error' && !message.startsWith("A 'return' statement can only");

const offsetOf = ({ labels }: OxcError): number => labels[0]?.start ?? 0;

/**
 * Parses files and caches each file's latest tree, so a new `Project` parses only changed files.
 */
export class Parser {
  readonly keys: VisitorKeys;
  readonly ResolverFactory: Peers['oxc-resolver']['ResolverFactory'];
  readonly #oxc: Peers['oxc-parser'];
  readonly #trees = new Map<string, Tree>();

  /** `user` is the name of the calling tool, for the error about a missing package. */
  constructor(user: string) {
    const peers = requirePeers<Peers>(user, ['oxc-parser', 'oxc-resolver'], requireNearby);
    this.#oxc = peers['oxc-parser'];
    // oxc-parser 0.101 lists the `source` of an import type under a former name.
    const TSImportType = ['source', 'options', 'qualifier', 'typeArguments'];
    this.keys = { ...this.#oxc.visitorKeys, TSImportType };
    this.ResolverFactory = peers['oxc-resolver'].ResolverFactory;
  }

  /** Throws if the text does not parse. */
  parse(path: string, text: string, problem = 'does not parse'): Tree {
    const last = this.#trees.get(path);
    if (last?.text === text) return last;
    const { program, comments } = this.#resultFor(path, text, problem);
    const tree = { text, program, comments };
    this.#trees.set(path, tree);
    return tree;
  }

  /** Throws if a text does not parse. It is quicker than `parse`, since oxc makes the tree only when that is read. */
  check(path: string, text: string): void {
    this.#resultFor(path, text, 'would not parse once it is changed');
  }

  #resultFor(path: string, text: string, problem: string): ParseResult {
    const failures: OxcError[] = [];
    for (const sourceType of SOURCE_TYPES) {
      const result = this.#oxc.parseSync(path, text, {
        sourceType,
        ...(/\.[cm]?js$/.test(path) && { lang: 'jsx' }),
      });
      const error = result.errors.find(isFatal);
      if (!error) return result;
      failures.push(error);
    }
    // Report the error of the source type that parsed furthest, which is most likely the right
    // type.
    const error = failures.sort((a, b) => offsetOf(b) - offsetOf(a))[0] as OxcError;
    const line = linesOf(text)(offsetOf(error));
    throw refusal(
      `${shown(path)}:${line} ${problem}: ${printable(error.message)}\nNothing was written.`,
    );
  }
}
