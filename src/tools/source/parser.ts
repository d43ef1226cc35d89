/** Turns text into syntax trees, with the optional packages that the tools need. */

import { createRequire } from 'node:module';
import { printable } from '../../core.js';
import { linesOf, refusal, shown } from './files.js';
import { requirePeers } from './peers.js';
import type { Ast, VisitorKeys } from './syntax.js';

interface Peers {
  'oxc-parser': typeof import('oxc-parser');
  'oxc-resolver': typeof import('oxc-resolver');
}

export interface Tree {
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

/** It keeps the last tree of each file, so that a new `Project` parses only what has changed. */
export class Parser {
  readonly keys: VisitorKeys;
  readonly ResolverFactory: Peers['oxc-resolver']['ResolverFactory'];
  readonly #oxc: Peers['oxc-parser'];
  readonly #trees = new Map<string, Tree>();

  /** `user` is named in the message for a missing package. */
  constructor(user: string) {
    const peers = requirePeers<Peers>(user, ['oxc-parser', 'oxc-resolver'], requireNearby);
    this.#oxc = peers['oxc-parser'];
    this.keys = this.#oxc.visitorKeys;
    this.ResolverFactory = peers['oxc-resolver'].ResolverFactory;
  }

  /** Throws if the text does not parse. */
  parse(path: string, text: string, problem = 'does not parse'): Tree {
    const last = this.#trees.get(path);
    if (last?.text === text) return last;
    const { errors, program, comments } = this.#oxc.parseSync(path, text, {
      sourceType: /\.cjs$/.test(path) ? 'commonjs' : 'unambiguous',
      ...(/\.[cm]?js$/.test(path) && { lang: 'jsx' }),
    });
    const error = errors.find(({ severity }) => severity === 'Error');
    if (error) {
      const line = linesOf(text)(error.labels[0]?.start ?? 0);
      throw refusal(
        `${shown(path)}:${line} ${problem}: ${printable(error.message)}\nNothing was written.`,
      );
    }
    const tree = { text, program, comments };
    this.#trees.set(path, tree);
    return tree;
  }
}
