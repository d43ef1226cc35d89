/**
 * An index of where each variable, field and function is used. Instances of a class are not told
 * apart.
 */

import { addTo, guarded, memoized } from '../../source/collections.js';
import { classAround, fieldOf, keyIn, memberOfThis } from '../../source/fields.js';
import { attempt } from '../../source/files.js';
import { runOrder } from '../../source/loading.js';
import { isForeign, isTest, ownThingAt } from '../../source/own.js';
import type { Project, SourceFile } from '../../source/project.js';
import { type Code, lookUp } from '../../source/scopes.js';
import {
  annotationOf,
  identifierIn,
  isFunctionNode,
  isMethodCall,
  keyOf,
  methodOf,
  type Node,
  type Range,
  unwrapped,
} from '../../source/syntax.js';
import { homeOf, memberOf, type Thing } from '../../source/things.js';
import { nonNullMemberOf } from '../../source/types.js';
import { isMention, type Mention, type Visit, visitsOf } from '../../source/walking.js';

export const contains = (outer: Range, inner: Range): boolean =>
  outer.start <= inner.start && inner.end <= outer.end;

const ifClass = (thing: Thing | undefined): Thing | undefined =>
  thing?.kind === 'class' ? thing : undefined;

function classNamedBy(annotation: Code | undefined): Thing | undefined {
  const node = annotation?.node;
  if (annotation && node?.type === 'TSUnionType') {
    const only = nonNullMemberOf(node);
    return only && classNamedBy({ ...annotation, node: only });
  }
  if (!annotation || node?.type !== 'TSTypeReference') return undefined;
  return ifClass(ownThingAt({ node: node.typeName, scope: annotation.scope }));
}

/**
 * The user's class that an expression is an instance of, if `new`, `this` or an annotation shows
 * it.
 */
function classOf({ node: outer, scope }: Code): Thing | undefined {
  const node = unwrapped(outer);
  if (node.type === 'ThisExpression') return classAround(scope);
  if (node.type === 'NewExpression') return ifClass(ownThingAt({ node: node.callee, scope }));
  if (node.type === 'CallExpression') {
    // Do not recurse into a chain, which may be thousands of calls long.
    if (isMethodCall(node) && node.callee.object.type === 'CallExpression') return undefined;
    const fn = slotAt({ node: node.callee, scope })?.code;
    const result = fn && isFunctionNode(fn.node) && fn.node.returnType?.typeAnnotation;
    return result ? classNamedBy({ node: result, scope: fn.scope }) : undefined;
  }
  const { annotation, code } = slotAt({ node, scope }) ?? {};
  return classNamedBy(annotation) ?? (code && guarded(code.node, () => classOf(code)));
}

function memberAt(object: Code, key: string): Thing | undefined {
  const owner = classOf(object);
  if (owner) return attempt(() => fieldOf(owner, key));
  const holder = unwrapped(object.node).type === 'CallExpression' ? undefined : ownThingAt(object);
  return attempt(() => memberOf(holder, key, 'value'));
}

/** The variable, the field or the method that an expression names. */
export function slotAt({ node: outer, scope }: Code): Thing | undefined {
  const node = unwrapped(outer);
  if (node.type === 'Identifier') return ownThingAt({ node, scope });
  if (node.type !== 'MemberExpression') return undefined;
  if (node.computed) return ownThingAt({ node, scope });
  if (unwrapped(node.object).type === 'ThisExpression')
    return attempt(() => memberOfThis(node, scope));
  return memberAt({ node: node.object, scope }, keyIn(node));
}

/** The visit of an expression together with the parentheses and type assertions around it. */
export function outermost(visit: Visit): Visit {
  let at = visit;
  while (at.parent && at.key === 'expression' && unwrapped(at.parent.node) !== at.parent.node)
    at = at.parent;
  return at;
}

export function* ancestry(visit: Visit): Iterable<Visit> {
  for (let at: Visit | undefined = visit; at; at = at.parent) yield at;
}

function isDeclaration({ node, scope, key }: Mention): boolean {
  const declaration = lookUp(node.name, scope, 'value')?.node;
  const name = declaration && ('id' in declaration ? declaration.id : declaration);
  return (
    key === 'local' || (!!name && !annotationOf(node) && contains(name, node)) || name === node
  );
}

/**
 * The variable or member that a node reads or writes. `const { db } = this` reads the member `db`.
 */
function slotUsedBy(visit: Visit): Thing | undefined {
  const { node, scope, parent } = visit;
  if (isMention(visit)) return isDeclaration(visit) ? undefined : slotAt(visit);
  if (node.type !== 'Property' || parent?.key !== 'id') return slotAt(visit);
  const init = parent.parent?.node.type === 'VariableDeclarator' && parent.parent.node.init;
  return init ? memberAt({ node: init, scope }, keyOf(node) ?? '') : undefined;
}

const MUTATORS = /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin)$/;

function isChange(use: Visit): boolean {
  let at = outermost(use);
  while (at.key === 'object' && at.parent) at = outermost(at.parent);
  const outer = at.parent?.node;
  if (outer?.type === 'AssignmentExpression') return at.key === 'left';
  if (outer?.type === 'UnaryExpression') return outer.operator === 'delete';
  if (!isMethodCall(outer)) return outer?.type === 'UpdateExpression';
  return at.key === 'callee'
    ? MUTATORS.test(methodOf(outer))
    : identifierIn(outer.callee.object) === 'Object' &&
        /^(assign|define)/.test(methodOf(outer)) &&
        outer.arguments[0] === at.node;
}

export class References {
  readonly #files = new Set<SourceFile>();
  /** The files that are not tests, and all the files that they load. */
  readonly application = new Set<SourceFile>();
  readonly #byThing = new Map<Thing, Visit[]>();
  /** The uses of each function or class, by its declaration node. */
  readonly #byNode = new Map<Node, Visit[]>();
  /** The method calls on objects of an unknown class, by the name of the method. */
  readonly #unresolved = new Map<string, Visit[]>();

  include(file: SourceFile): void {
    if (this.#files.has(file)) return;
    this.#files.add(file);
    const loaded = isTest(file) ? [] : runOrder(file, (each) => this.application.has(each));
    for (const each of loaded) this.application.add(each);
    for (const visit of visitsOf(file)) {
      if (visit.isInType || !/^(Identifier|MemberExpression|Property)$/.test(visit.node.type))
        continue;
      if (visit.node.type === 'Identifier' && !isMention(visit)) continue;
      const thing = slotUsedBy(visit);
      const call = visit.key === 'callee' ? visit.parent : undefined;
      if (!thing && call && isMethodCall(call.node))
        addTo(this.#unresolved, methodOf(call.node), call);
      if (!thing || thing.kind === 'string' || thing.kind === 'builtin') continue;
      addTo(this.#byThing, thing, visit);
      if (thing.code) addTo(this.#byNode, thing.code.node, visit);
    }
  }

  things(): Thing[] {
    return [...this.#byThing.keys()];
  }

  usesOf(thing: Thing): Visit[] {
    return this.#byThing.get(thing) ?? [];
  }

  /** Where a function or a class is called, built, or handed to other code. */
  callersOf(node: Node): Visit[] {
    return (this.#byNode.get(node) ?? [])
      .map(outermost)
      .filter(({ key }) => /^(callee|arguments|elements)$/.test(key));
  }

  /** The application's calls that may be of this method, since they have its name and an unknown receiver. */
  possibleCallsOf({ parent }: Visit): Visit[] {
    const name = parent && keyOf(parent.node);
    return (this.#unresolved.get(name ?? '') ?? []).filter(
      (call) => !isOnlyTest(call.scope.file) && !isForeign(call),
    );
  }

  /** Whether code outside tests reassigns a variable or mutates its value. */
  readonly isChanged = memoized((thing: Thing): boolean => {
    const home = homeOf(thing);
    if (home) this.include(home);
    return this.usesOf(thing).some((use) => !isOnlyTest(use.scope.file) && isChange(use));
  });

  /**
   * The nodes that can cause one of `targets` to run: the enclosing nodes, the calls of the
   * enclosing functions, and so on.
   */
  leadingTo(targets: Visit[]): Set<Node> {
    const found = new Set<Node>();
    const waiting = [...targets];
    for (const target of waiting) {
      for (const at of isOnlyTest(target.scope.file) ? [] : ancestry(target)) {
        if (found.has(at.node)) break;
        found.add(at.node);
        if (at.node.type === 'PropertyDefinition' && !at.node.static) break;
        if (!isFunctionNode(at.node)) continue;
        for (const caller of this.callersOf(calledAs(at)))
          if (caller.key !== 'arguments' || mayRunInPlace(caller)) waiting.push(caller);
        if (!mayRunInPlace(at)) break;
      }
    }
    return found;
  }
}

/** The node under which a function's callers are indexed. For a constructor, that is its class. */
export function calledAs({ node, parent }: Visit): Node {
  const isConstructor =
    parent?.node.type === 'MethodDefinition' && parent.node.kind === 'constructor';
  return (isConstructor && parent.parent?.parent?.node) || node;
}

/**
 * Whether a function may be called where it is written, as a callback may.
 * `new ContainerModule(fn)` only stores `fn`.
 */
function mayRunInPlace(fn: Visit): boolean {
  const { key, parent } = outermost(fn);
  if (parent?.node.type !== 'NewExpression') return key === 'callee' || key === 'arguments';
  return !slotAt({ node: parent.node.callee, scope: fn.scope })?.library;
}

export const referencesIn = memoized((_project: Project) => new References());

/**
 * Whether a file is a test. A file in a folder such as `tests` is not, if the application loads it.
 */
export const isOnlyTest = (file: SourceFile): boolean =>
  isTest(file) && !referencesIn(file.project).application.has(file);
