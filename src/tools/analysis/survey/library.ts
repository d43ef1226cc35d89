/** Knows how fluent-di's own functions take a resolver, or pass one to the user's callbacks. */

import { ownThingAt } from '../../source/own.js';
import { textOf } from '../../source/project.js';
import type { Code } from '../../source/scopes.js';
import {
  type Ast,
  identifierIn,
  isMethodCall,
  keyOf,
  methodOf,
  type Node,
  plainParameters,
  propertyIn,
  stringIn,
  unwrapped,
} from '../../source/syntax.js';
import { ownExportOf } from '../../source/things.js';
import type { Visit } from '../../source/walking.js';
import { functionAt } from './functions.js';
import { isMethod, type Receiver, type Receivers } from './receivers.js';
import type { Call, Use, Uses } from './uses.js';

/** The names that each adapter registers in a request's scope. */
export const ADAPTERS = new Map([
  ['requestScope', ['request', 'response']],
  ['fastifyScope', ['request', 'response']],
  ['koaScope', ['request', 'context']],
  ['honoScope', ['request', 'context']],
  ['fetchScope', ['request']],
]);

/** These functions do not change the registrations of the resolver that they are given. */
const HARMLESS =
  /^(validate|warnings|graph|profile|runApp|shutdown|stopSignal|fork|DependencyResolver|runInScope)$/;

const HOOK = /^(on[A-Z]\w+|afterCommit)$/;

export const helperAt = (code: Code): string => ownExportOf(ownThingAt(code));

/**
 * The `setup` function in an options object. `null` if there is none, and `undefined` if we cannot
 * tell.
 */
function setupIn(options: Code | undefined): Code | null | undefined {
  if (!options) return null;
  const { node, scope } = ownThingAt(options)?.code ?? options;
  const object = unwrapped(node);
  if (object.type !== 'ObjectExpression' || !object.properties.every(keyOf)) return undefined;
  const setup = propertyIn(object, 'setup');
  return setup ? { node: setup, scope } : null;
}

export class Library {
  readonly #receivers: Receivers;
  readonly #uses: Uses;

  constructor(receivers: Receivers, uses: Uses) {
    this.#receivers = receivers;
    this.#uses = uses;
  }

  /** Records that the fluent-di function `helper` is passed a resolver in the call `at`. */
  noteArgument(helper: string, { receiver, at }: Use, args: Code[]): void {
    if (!HARMLESS.test(helper) && !ADAPTERS.has(helper)) {
      this.#uses.lose(receiver, at, `it is given to ${helper}()`);
      return;
    }
    this.#uses.calls.push({ receiver, at, method: helper, args });
    if (helper === 'runInScope') this.#giveScope(receiver, at, args[0]);
    if (ADAPTERS.has(helper))
      this.#giveScope(receiver, at, setupIn(args[helper === 'fetchScope' ? 1 : 0]));
  }

  #giveScope(parent: Receiver, at: Visit, callee: Code | null | undefined): void {
    if (callee === null) return;
    const receiver = this.#receivers.childOf(parent, at);
    if (callee) this.#uses.hand({ receiver, at, callee, index: 0 });
    else this.#uses.lose(receiver, at, 'these options may have a setup function');
  }

  /** A hook gets a resolver as its second argument, and an interceptor gets one in its context. */
  noteCall({ method, args, receiver, at }: Call): void {
    const callee = args.at(-1);
    const isHook = HOOK.test(method);
    const fn = callee && (isHook || method === 'intercept') && functionAt(callee);
    if (!fn) return;
    if (isHook && plainParameters(fn.node).length > 1)
      this.#uses.hand({ receiver: this.#receivers.some(at), at, callee, index: 1 });
    if (!isHook && /\bresolver\b/.test(textOf(fn.scope.file, fn.node)))
      this.#uses.lose(receiver, at, 'this interceptor takes it from its context');
  }

  /** Records a use of one of fluent-di's exports. */
  noteHelper(at: Visit): void {
    const helper = helperAt(at);
    if (!helper) return;
    this.#uses.helpers.add(helper);
    const call = at.key === 'callee' ? (at.parent as Visit<Ast.CallExpression>) : undefined;
    // Each method of the default resolver is a named export too.
    const isNamedExport = isMethod(helper) && !isMethodCall(call?.node);
    if (isNamedExport || helper === 'setDefaultDependencyResolver')
      this.#uses.lose(this.#receivers.default, at, `the function ${helper}() is not followed`);
    if (helper === 'useService' && call) {
      const args = call.node.arguments.map((node) => ({ node, scope: at.scope }));
      this.#uses.calls.push({ receiver: this.#someScope(call), at: call, method: helper, args });
    }
    if (helper === 'Scope')
      this.#uses.lose(this.#someScope(at), at, 'Scope is not written as an element');
  }

  #someScope(at: Visit): Receiver {
    return this.#receivers.childOf(this.#receivers.some(at), at);
  }

  noteElement(at: Visit<Ast.JSXOpeningElement>): void {
    const { node, scope } = at;
    if (helperAt({ node: node.name, scope }) !== 'Scope') return;
    this.#uses.helpers.add('Scope');
    for (const attribute of node.attributes) {
      const parent = this.#receivers.some(at);
      if (attribute.type === 'JSXSpreadAttribute') this.#giveScope(parent, at, undefined);
      else if (
        attribute.name.name === 'setup' &&
        attribute.value?.type === 'JSXExpressionContainer'
      )
        this.#giveScope(parent, at, { node: attribute.value.expression, scope });
    }
  }

  /**
   * Records a use of `$resolver`, which injects the resolver itself. We can follow it as a list
   * item and as a parameter name. Any other use is a loss.
   */
  noteName(at: Visit): void {
    const { node, key, parent } = at;
    if (at.isInType || (stringIn(node) ?? identifierIn(node)) !== '$resolver') return;
    const isMember = key === 'property' && parent?.node.type === 'MemberExpression';
    const isOwnField =
      isMember && (parent.node as Ast.MemberExpression).object.type === 'ThisExpression';
    if (node.type === 'Identifier' && (!isMember || isOwnField)) return;
    const receiver = this.#receivers.some(at);
    const list = parent?.node.type === 'ArrayExpression' ? parent.node : undefined;
    const callee = list && makerOf(parent as Visit);
    if (!callee) {
      this.#uses.lose(receiver, at, "it is not clear what is given '$resolver'");
      return;
    }
    if (HARMLESS.test(helperAt(callee.code))) return;
    const index = (list.elements as Node[]).indexOf(node) + callee.skipped;
    this.#uses.hand({ receiver, at, callee: callee.code, index });
  }
}

/** The class or function that a list is for, and how many of its parameters come before those of the list. */
function makerOf({
  node: list,
  parent,
  scope,
}: Visit): { code: Code; skipped: number } | undefined {
  const call = parent?.node;
  const isPlain = (list as Ast.ArrayExpression).elements.every(
    (each) => each?.type !== 'SpreadElement',
  );
  if (!isMethodCall(call) || !isPlain) return undefined;
  const node = call.arguments[(call.arguments as Node[]).indexOf(list) - 1];
  return node && { code: { node, scope }, skipped: methodOf(call) === 'decorate' ? 1 : 0 };
}
