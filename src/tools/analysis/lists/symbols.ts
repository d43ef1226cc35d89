/**
 * Finds the name of a symbol: `Db` for `const Db = Symbol()`. When `migrate` replaces a symbol with
 * a token, it uses this name as the token's description, and nothing else links the two. So a name
 * counts only if no other symbol in the program has it.
 */

import { addTo, lazily } from '../../source/collections.js';
import { attempt, isSource } from '../../source/files.js';
import type { Neighbours } from '../../source/neighbours.js';
import type { Project } from '../../source/project.js';
import type { Code } from '../../source/scopes.js';
import {
  identifierIn,
  isMethodCall,
  keyOf,
  methodOf,
  type Node,
  stringIn,
} from '../../source/syntax.js';
import type { Thing } from '../../source/things.js';
import { type Visit, visitsOf } from '../../source/walking.js';
import { outermost } from '../survey/fates.js';

export function isSymbolCall(node: Node | undefined): boolean {
  if (node?.type !== 'CallExpression') return false;
  const { callee } = node;
  return identifierIn(callee.type === 'MemberExpression' ? callee.object : callee) === 'Symbol';
}

const sharedKeyOf = (call: Node): string | undefined =>
  isMethodCall(call) && methodOf(call) === 'for' ? stringIn(call.arguments[0]) : undefined;

/** A string that is equal for two calls if they return the same symbol. */
function identityOf({ node, scope }: Code): string {
  const key = sharedKeyOf(node);
  return key === undefined ? `at ${node.start} ${scope.file.path}` : `for ${key}`;
}

/**
 * The variable or property that a `Symbol` call is assigned to, or else the key of
 * `Symbol.for(key)`.
 */
function nameGivenTo(call: Visit): string | undefined {
  const { parent, key } = outermost(call);
  if (parent?.node.type === 'VariableDeclarator') return identifierIn(parent.node.id);
  return (parent && key === 'value' && keyOf(parent.node)) || sharedKeyOf(call.node);
}

interface Index {
  namesByIdentity: Map<string, string[]>;
  identitiesByName: Map<string, string[]>;
}

function indexOf(project: Project, neighbours: Neighbours): Index {
  const index: Index = { namesByIdentity: new Map(), identitiesByName: new Map() };
  for (const path of neighbours.matching(/\bSymbol\s*(\(|\.for\b)/).filter(isSource)) {
    for (const visit of attempt(() => visitsOf(project.read(path))) ?? []) {
      const name = isSymbolCall(visit.node) && nameGivenTo(visit);
      if (!name) continue;
      addTo(index.namesByIdentity, identityOf(visit), name);
      addTo(index.identitiesByName, name, identityOf(visit));
    }
  }
  return index;
}

export class SymbolNames {
  readonly #index: () => Index;

  constructor(project: Project, neighbours: Neighbours) {
    this.#index = lazily(() => indexOf(project, neighbours));
  }

  /** The names of a symbol. Empty if it shares a name with another symbol, or is not a symbol. */
  of({ name, code }: Thing): string[] {
    if (!code || !isSymbolCall(code.node)) return [];
    const { namesByIdentity, identitiesByName } = this.#index();
    const identity = identityOf(code);
    // The symbols of installed packages are not in the index.
    const names = namesByIdentity.get(identity) ?? [name];
    const isOwn = (each: string): boolean =>
      (identitiesByName.get(each) ?? []).every((other) => other === identity);
    return names.every(isOwn) ? names : [];
  }
}
