/**
 * Looks at every expression that evaluates to a resolver, and records where the resolver goes. If
 * we cannot follow it, the resolver is "out of sight", and a `Loss` is recorded.
 */

import { attempt } from '../../source/files.js';
import { isForeign, ownThingAt } from '../../source/own.js';
import { locate, type SourceFile } from '../../source/project.js';
import type { Code } from '../../source/scopes.js';
import { type Ast, identifierIn, stringIn } from '../../source/syntax.js';
import { type Visit, visitsOf } from '../../source/walking.js';
import { type Fate, fateOf, hasValue, outermost } from './fates.js';
import { helperAt, type Library } from './library.js';
import { isMethod, type Receiver, type Receivers } from './receivers.js';
import type { Use, Uses } from './uses.js';

const isNothing = ({ node }: Code): boolean =>
  identifierIn(node) === 'undefined' || (node.type === 'Literal' && node.value === null);

/**
 * Whether an expression is in the middle of a chain, where its value goes only to the next step.
 * Skipping those saves time in a chain of thousands of steps.
 */
function isInsideChain({ node }: Visit, fate: Fate): boolean {
  if (fate.kind === 'member') return fate.isCalled && isMethod(fate.key ?? '');
  const isStep = node.type === 'MemberExpression' && node.object.type === 'CallExpression';
  return fate.kind === 'called' && isStep && isMethod(identifierIn(node.property) ?? '');
}

export class Sight {
  /** Uses of a whole module that we cannot follow. Any resolver that it exports is lost too. */
  readonly lostModules: { path: string; at: Visit }[] = [];
  /**
   * Assignments of a receiver to a variable or a field. Most are parameters that turn out not to be
   * resolvers.
   */
  readonly stores: (Use & { slot: Code })[] = [];
  readonly #receivers: Receivers;
  readonly #uses: Uses;
  readonly #library: Library;

  constructor(receivers: Receivers, uses: Uses, library: Library) {
    this.#receivers = receivers;
    this.#uses = uses;
    this.#library = library;
  }

  scan(file: SourceFile): void {
    for (const visit of visitsOf(file)) {
      const { node } = visit;
      this.#library.noteName(visit);
      if (node.type === 'JSXOpeningElement') this.#library.noteElement({ ...visit, node });
      if (hasValue(visit)) attempt(() => this.#noteValue(visit));
    }
  }

  #noteValue(visit: Visit): void {
    const at = outermost(visit);
    const fate = fateOf(at);
    if (fate.kind === 'unused' || isInsideChain(at, fate) || isForeign(visit)) return;
    const receiver = this.#receivers.at(at);
    if (receiver) {
      this.#noteResolver(receiver, at, fate);
      return;
    }
    this.#library.noteHelper(visit);
    this.#noteModule(visit, fate);
    const result = this.#receivers.returnedBy(visit);
    if (result) this.#noteFunction(result, at, fate);
  }

  #noteResolver(receiver: Receiver, at: Visit, fate: Fate): void {
    const lose = (why: string, lost = receiver): void => this.#uses.lose(lost, at, why);
    /** If a variable or a function's result may be either of two values, both count as lost. */
    const expectSame = (other: Receiver | undefined, why: string): void => {
      if (other !== receiver) for (const each of [receiver, other]) if (each) lose(why, each);
    };
    // The default resolver is also the fluent-di module object, so other exports may be read from
    // it.
    const isModule = receiver === this.#receivers.default;
    switch (fate.kind) {
      case 'member': {
        const { key = '', isCalled } = fate;
        const isKnown = isMethod(key) ? isCalled : /^(services|isAutowired)$/.test(key);
        if (!isKnown && !(isModule && key && !isMethod(key)))
          lose('a method is used in a way that cannot be followed');
        break;
      }
      case 'argument':
        this.#noteArgument(receiver, fate.call, fate.index);
        break;
      case 'attribute':
        if (helperAt(fate.element) !== 'ResolverProvider') lose('it is given to a component');
        break;
      case 'stored':
        expectSame(this.#receivers.at(fate.slot), 'it is stored where it cannot be followed');
        this.stores.push({ receiver, at, slot: fate.slot });
        break;
      case 'overwritten':
        if (!isNothing(fate.by))
          expectSame(this.#receivers.at(fate.by), 'its variable is given another value');
        break;
      case 'returned':
        expectSame(this.#receivers.resultOf(fate.fn), 'it is only one result of this function');
        break;
      case 'destructured':
        if (!isModule) lose('it is destructured');
        break;
      case 'lost':
        lose(fate.why);
        break;
    }
  }

  #noteArgument(
    receiver: Receiver,
    at: Visit<Ast.CallExpression | Ast.NewExpression>,
    index: number,
  ): void {
    const { node, scope } = at;
    const callee = { node: node.callee, scope };
    const helper = helperAt(callee);
    const others = node.arguments.slice(1).map((each) => ({ node: each, scope }));
    if (helper) this.#library.noteArgument(helper, { receiver, at }, others);
    else this.#uses.hand({ receiver, at, callee, index });
  }

  /**
   * Follows a function that returns a resolver. Otherwise we would miss what its callers do with
   * the result.
   */
  #noteFunction(result: Receiver, at: Visit, fate: Fate): void {
    const isKept = fate.kind === 'stored' && this.#receivers.returnedBy(fate.slot) === result;
    if (fate.kind === 'called') this.#uses.fetches.push({ receiver: result, at });
    else if (fate.kind !== 'exported' && !isKept)
      this.#uses.lose(result, at, 'this function returns it to callers that cannot be seen');
  }

  #noteModule(at: Visit, fate: Fate): void {
    const { node, scope } = at;
    const isImport = node.type === 'ImportExpression';
    const isFollowed =
      (fate.kind === 'member' && fate.key) ||
      fate.kind === 'destructured' ||
      (fate.kind === 'stored' && fate.slot.node.type === 'Identifier');
    const module = isImport || isFollowed ? undefined : ownThingAt(at);
    const specifier = isImport ? stringIn(node.source) : module?.kind === 'module' && module.name;
    const path = specifier && locate(module?.code?.scope.file ?? scope.file, specifier);
    if (path) this.lostModules.push({ path, at });
  }
}
