/**
 * Follows the old container through a project: into variables, fields, parameters and return
 * values. Order is ignored, so a variable holds everything that is ever assigned to it. Each
 * expression that evaluates to the container ends up either as a call of a container method
 * (`uses`) or as something that we cannot follow (`losses`).
 */

import { guarded } from '../../source/collections.js';
import { exportsOf } from '../../source/exports.js';
import { classAround, fieldAt, fieldOf } from '../../source/fields.js';
import { attempt, isOwnSource } from '../../source/files.js';
import { ownFileAt, ownThingAt } from '../../source/own.js';
import { type SourceFile, textOf } from '../../source/project.js';
import { type Code, enclosing, scopeIn } from '../../source/scopes.js';
import {
  type Ast,
  constructorsOf,
  type FunctionNode,
  isClassNode,
  isFunctionNode,
  isMethodCall,
  keyOf,
  methodOf,
  type Node,
  patternOf,
  plainParameters,
  propertyIn,
  unwrapped,
} from '../../source/syntax.js';
import { exported, homeOf, memberOf, type Thing } from '../../source/things.js';
import { typeAt, unfolded } from '../../source/types.js';
import { type Visit, visitsOf } from '../../source/walking.js';
import { ancestry, isOnlyTest, outermost, type References, slotAt } from './references.js';

/** Which container a value is, and where it comes from. */
export interface Origin {
  /** A `guess` is a value whose origin is unknown, but which is used like a container. */
  kind: 'root' | 'child' | 'guess';
  /**
   * The `new Container()`. Absent for tsyringe's global container, in a module, or if only a type
   * tells.
   */
  creation?: Visit<Ast.NewExpression>;
  /** The value is this method of the container, such as the `bind` that a module is given. */
  method?: string;
}

export interface Use {
  call: Visit<Ast.CallExpression>;
  method: string;
  receiver: Node;
}

const ROOT: Origin = { kind: 'root' };
const CHILD: Origin = { kind: 'child' };
const GUESS: Origin = { kind: 'guess' };

/**
 * The arguments that InversifyJS 6 passes to a module. Later versions pass one object with these
 * methods.
 */
const MODULE_ARGUMENTS = [
  'bind',
  'unbind',
  'isBound',
  'rebind',
  'unbindAsync',
  'onActivation',
  'onDeactivation',
].map((method): Origin => ({ kind: 'root', method }));
const [BIND] = MODULE_ARGUMENTS;

/**
 * The origin suggested by a type such as `Container`, for a parameter or field with no known
 * assignment.
 */
function originByType({ annotation }: Thing): Origin | undefined {
  const type = annotation?.node;
  if (!annotation || !type || !/Container|[bB]ind/.test(textOf(annotation.scope.file, type)))
    return undefined;
  const thing = attempt(() => unfolded(typeAt(annotation)).thing);
  if (!thing || !/^(tsyringe|inversify)$/.test(thing.library ?? thing.holder?.library ?? ''))
    return undefined;
  if (/^(Container|DependencyContainer|ContainerModuleLoadOptions)$/.test(thing.name)) return ROOT;
  return MODULE_ARGUMENTS.find(({ method }) => method === thing.name.toLowerCase());
}

/**
 * Whether a call looks like one on the old container. This finds containers that we failed to
 * follow.
 */
function looksLikeUse(visit: Visit): boolean {
  const { node, scope, parent } = visit;
  if (!isMethodCall(node)) return false;
  const [method, [name, provider]] = [methodOf(node), node.arguments];
  const next = parent?.parent?.node;
  if (/^(re)?bind(Sync)?$/.test(method))
    return isMethodCall(next) && /^to(?!String)/.test(methodOf(next));
  if (/^register(Singleton|Instance)$/.test(method)) return !calleeOf({ node, scope });
  if (method === 'register')
    return ['useClass', 'useValue', 'useFactory', 'useToken'].some((key) =>
      propertyIn(provider, key),
    );
  return (
    /^(resolve|get)$/.test(method) &&
    /container$/i.test(textOf(scope.file, node.callee.object).slice(-9)) &&
    !!name &&
    ownThingAt({ node: name, scope })?.kind === 'class'
  );
}

/** The user's function that a call runs. */
export function calleeOf({
  node,
  scope,
}: Code<Ast.CallExpression | Ast.NewExpression>): Code<FunctionNode> | undefined {
  const callee = unwrapped(node.callee);
  const base = callee.type === 'Super' && enclosing(scope, isClassNode)?.node.superClass;
  const target = { node: base || callee, scope };
  const code = isFunctionNode(callee) ? target : slotAt(target)?.code;
  if (!code || !isOwnSource(code.scope.file.path)) return undefined;
  const fn = isClassNode(code.node) ? constructorsOf(code.node).at(-1) : code.node;
  const outer = isClassNode(code.node) ? scopeIn(code.node, code.scope) : code.scope;
  return isFunctionNode(fn) && fn.body ? { node: fn, scope: outer } : undefined;
}

function handsOn({ node }: Visit, key: string): boolean {
  if (node.type === 'ConditionalExpression') return key !== 'test';
  return /^(Await|Logical)Expression$/.test(node.type) || unwrapped(node) !== node;
}

/** Whether a node only tests, discards or overwrites the value under `key`. */
const ignores = ({ node }: Visit, key: string): boolean =>
  /^(test|left)$/.test(key) ||
  /^(ExpressionStatement|UnaryExpression|BinaryExpression)$/.test(node.type);

export class Holders {
  /** The calls of a container's methods. */
  readonly uses = new Map<Node, Use>();
  /** The places where we lose track of a container. */
  readonly losses = new Set<Visit>();
  /** The files that keep a container outside a function's own variables, or return one from a function. */
  readonly #offeringFiles = new Set<SourceFile | undefined>();
  readonly #creations: Origin[] = [];
  readonly #references: References;
  readonly #origins = new Map<Node | Thing, Set<Origin>>();
  readonly #waiting: [Visit, Origin][] = [];

  constructor(references: References, files: SourceFile[]) {
    this.#references = references;
    const visits = files.flatMap(visitsOf);
    const things = references.things();
    for (const visit of visits) this.#begin(visit);
    for (const thing of things)
      if (thing.library === 'tsyringe' && thing.name === 'container') this.#hold(thing, ROOT);
    this.#spread();

    const typed = things.filter((thing) => !this.#origins.has(thing));
    for (const thing of typed) this.#hold(thing, originByType(thing));
    this.#spread();

    for (const visit of visits) {
      if (this.uses.has(visit.node) || !looksLikeUse(visit)) continue;
      const { object } = (visit.node as Ast.CallExpression).callee as Ast.MemberExpression;
      this.#add(unwrapped(object), GUESS);
      this.#use(visit, methodOf(visit.node as never), object);
    }
  }

  originsAt(node: Node): Origin[] {
    return [...(this.#origins.get(unwrapped(node)) ?? [])];
  }

  creationsOf(kind: Origin['kind']): Visit[] {
    return this.#creations.flatMap((each) => (each.kind === kind && each.creation) || []);
  }

  /** Whether code that imports this file may get a container from it. */
  offersContainer(file: SourceFile): boolean {
    const { named, stars } = exportsOf(file);
    const reexported = [...stars, ...[...named.values()].flat().flatMap(({ from }) => from ?? [])];
    const sources = reexported.flatMap(({ specifier }) => ownFileAt(file, specifier) ?? []);
    return (
      this.#offeringFiles.has(file) ||
      !!guarded(file, () => sources.some((each) => this.offersContainer(each)))
    );
  }

  isContainer(node: Node): boolean {
    return this.#origins.has(node);
  }

  #add(place: Node | Thing, origin: Origin): boolean {
    const origins = this.#origins.get(place) ?? new Set();
    return !origins.has(origin) && !!this.#origins.set(place, origins.add(origin));
  }

  #reach(visit: Visit, origin: Origin): void {
    if (this.#add(visit.node, origin)) this.#waiting.push([visit, origin]);
  }

  #hold(slot: Thing | undefined, origin: Origin | undefined): void {
    if (!slot || !origin || !this.#add(slot, origin)) return;
    for (const use of this.#references.usesOf(slot)) this.#reach(use, origin);
  }

  #begin(visit: Visit): void {
    const { node, scope } = visit;
    if (node.type !== 'NewExpression') return;
    const made = slotAt({ node: node.callee, scope });
    if (made?.library !== 'inversify') return;
    const [argument] = node.arguments;
    if (made.name === 'Container') {
      const kind = propertyIn(argument, 'parent') ? 'child' : 'root';
      const origin: Origin = { kind, creation: visit as Visit<Ast.NewExpression> };
      this.#creations.push(origin);
      this.#reach(visit, origin);
    } else if (/ContainerModule$/.test(made.name) && argument) {
      const given = { node: unwrapped(argument), scope };
      const fn = isFunctionNode(given.node) ? given : slotAt(given)?.code;
      for (const [index, origin] of MODULE_ARGUMENTS.entries())
        this.#pass(visit, fn, index, origin);
    }
  }

  #spread(): void {
    for (let next = this.#waiting.pop(); next; next = this.#waiting.pop())
      if (!this.#follow(...next)) this.losses.add(next[0]);
  }

  /** Follows a container one step outwards. Returns false if we cannot tell where it goes. */
  #follow(visit: Visit, origin: Origin): boolean {
    const { node, key } = visit;
    const parent = visit.parent as Visit;
    const outer = parent.node;
    const part = (each: Node): Code => ({ node: each, scope: visit.scope });
    if (node.type === 'Property') return this.#assign(visit, part(node.value), origin);
    if (ignores(parent, key)) return true;
    if (handsOn(parent, key)) {
      this.#reach(parent, origin);
      return true;
    }
    switch (outer.type) {
      case 'VariableDeclarator':
        return this.#assign(visit, part(outer.id), origin);
      case 'AssignmentPattern':
        return this.#assign(visit, part(outer.left), origin);
      case 'AssignmentExpression':
        this.#reach(parent, origin);
        return this.#assign(visit, part(outer.left), origin);
      case 'PropertyDefinition':
        return this.#store(visit, memberDeclaredBy(parent), origin);
      case 'ExportDefaultDeclaration':
        return this.#store(visit, exported(visit.scope.file, 'default', 'value'), origin);
      case 'ReturnStatement':
      case 'ArrowFunctionExpression':
        return this.#return(visit, origin);
      case 'MemberExpression':
        return key === 'object' && this.#access(parent, origin);
      case 'Property':
        return isExportOrParent(parent, this.#origins);
      case 'CallExpression':
      case 'NewExpression':
        if (key !== 'callee') {
          const index = outer.arguments.indexOf(node as Ast.Argument);
          return this.#pass(visit, calleeOf({ node: outer, scope: visit.scope }), index, origin);
        }
        if (origin.method) this.#use(parent, origin.method, node);
        return !!origin.method;
      default:
        return false;
    }
  }

  /**
   * Records that `slot` holds a container, unless it is a test that assigns to an application's
   * variable.
   */
  #store(from: Visit, slot: Thing | undefined, origin: Origin): boolean {
    const home = slot && homeOf(slot);
    if (!slot || slot.kind === 'builtin') return false;
    if (!from.isDeferred || !slot.binding?.scope.parent) this.#offeringFiles.add(home);
    if (!isOnlyTest(from.scope.file) || (home && isOnlyTest(home))) this.#hold(slot, origin);
    return true;
  }

  #assign(from: Visit, { node, scope }: Code, origin: Origin): boolean {
    if (node.type !== 'ObjectPattern') {
      const [whole, name = '='] =
        /^(?:module\.)?exports(?:\.(\w+))?$/.exec(textOf(scope.file, node)) ?? [];
      const slot = whole ? exported(scope.file, name, 'value') : slotAt({ node, scope });
      return this.#store(from, slot, origin);
    }
    if (origin.method && origin !== BIND) return false;
    return node.properties.every(
      (each) =>
        each.type === 'Property' &&
        this.#assign(from, { node: each.value, scope }, { ...origin, method: keyOf(each) ?? '?' }),
    );
  }

  #pass(from: Visit, fn: Code | undefined, index: number, origin: Origin): boolean {
    if (!fn || !isFunctionNode(fn.node)) return false;
    const parameter = plainParameters(fn.node)[index];
    const scope = scopeIn(fn.node, fn.scope);
    return !!parameter && this.#assign(from, { node: patternOf(parameter), scope }, origin);
  }

  #return(from: Visit, origin: Origin): boolean {
    const fn = [...ancestry(from)].find(({ node }) => isFunctionNode(node)) as Visit;
    const { key, parent } = outermost(fn);
    this.#offeringFiles.add(fn.scope.file);
    if (parent && 'kind' in parent.node && parent.node.kind === 'get')
      return this.#store(from, memberDeclaredBy(parent), origin);
    const callers = key === 'callee' ? [outermost(fn)] : this.#references.callersOf(fn.node);
    for (const caller of callers) {
      if (caller.key === 'callee') this.#reach(caller.parent as Visit, origin);
      else this.losses.add(caller);
    }
    // If the application is not seen to call the method, any call with the method's name may be getting the container.
    const isCalled = callers.some(({ scope }) => !isOnlyTest(scope.file));
    for (const call of isCalled ? [] : this.#references.possibleCallsOf(fn)) this.losses.add(call);
    return key !== 'arguments';
  }

  #access(member: Visit, origin: Origin): boolean {
    const { key, parent: call } = outermost(member);
    if (key !== 'callee' || !call || !isMethodCall(call.node)) return false;
    const [method, [callback]] = [methodOf(call.node), call.node.arguments];
    // A promise of the container counts as the container.
    if (method === 'then')
      return (
        this.#pass(member, callback && { node: callback, scope: call.scope }, 0, origin) ||
        (isFunctionNode(callback) && !callback.params.length)
      );
    if (/^(catch|finally|register\w*)$/.test(method)) this.#reach(call, origin);
    if (/^createChild/.test(method)) this.#reach(call, CHILD);
    if (!/^(catch|finally)$/.test(method)) this.#use(call, method, call.node.callee.object);
    return true;
  }

  #use(call: Visit, method: string, receiver: Node): void {
    this.uses.set(call.node, { call: call as Visit<Ast.CallExpression>, method, receiver });
  }
}

/** The field or the getter that a member of a class declares. */
function memberDeclaredBy({ node, scope }: Visit): Thing | undefined {
  const type = classAround(scope);
  if (!type || !('static' in node)) return undefined;
  if (node.static) return memberOf(type, keyOf(node) ?? '', 'value');
  return node.type === 'PropertyDefinition'
    ? fieldAt({ node, scope })
    : fieldOf(type, keyOf(node) ?? '');
}

/** Whether a property is one of `module.exports = { … }`, or of `new Container({ … })`. */
function isExportOrParent(property: Visit, containers: Map<unknown, unknown>): boolean {
  const { node, scope } = (property.parent as Visit).parent as Visit;
  if (node.type === 'AssignmentExpression')
    return textOf(scope.file, node.left) === 'module.exports';
  return node.type === 'NewExpression' && containers.has(node);
}
