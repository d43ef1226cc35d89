/**
 * Finds the side effects that a module has while it loads. Two terms are used throughout:
 *
 * - *Set-up code*, such as `dotenv.config()`, changes something outside its own file.
 * - A module *runs code* if its result may depend on set-up code, as
 * `const url = process.env.DB_URL` does.
 */

import { isBuiltin } from 'node:module';
import { addTo, guarded, memoized } from './collections.js';
import { libraryOf } from './exports.js';
import { attempt, isOwnSource } from './files.js';
import { loadsOf } from './loading.js';
import { isForeign, ownFileAt, ownThingAt } from './own.js';
import type { Project, SourceFile } from './project.js';
import { type Binding, type Code, enclosing, lookUp, type Scope, scopeIn } from './scopes.js';
import {
  type Ast,
  constructorsOf,
  declaredBy,
  identifierIn,
  isClassNode,
  isFunctionNode,
  isMethodCall,
  methodOf,
  type Node,
  requiredBy,
  stringIn,
  unwrapped,
} from './syntax.js';
import { classLine, inside, named } from './types.js';
import { isMention, type Visit, visitsOf, walk } from './walking.js';

/**
 * An installed package. We never read its source, so we assume that it runs code. A bare import,
 * such as `import 'reflect-metadata'`, also counts as set-up code.
 */
export interface Installed {
  specifier: string;
  isSetUp: boolean;
}

export type Module = SourceFile | Installed;

export const isFile = (module: Module): module is SourceFile => 'program' in module;

/** One action of a file: loading `module`, or, if `module` is absent, running set-up code. */
export interface Step {
  /** The top-level statement of `file` that contains the action. */
  statement: Node;
  file: SourceFile;
  module?: Module;
}

const installedIn = memoized((_project: Project) => new Map<string, Installed>());

const ASSET = /\.(css|less|s[ac]ss|json)$/;

/**
 * The module that a specifier refers to. Returns `undefined` where load order never matters: for
 * container libraries, Node's built-in modules, style sheets and JSON.
 */
export function moduleAt(from: SourceFile, specifier: string, isSetUp = false): Module | undefined {
  if (libraryOf(specifier) || isBuiltin(specifier) || ASSET.test(specifier)) return undefined;
  const file = ownFileAt(from, specifier);
  if (file) return file;
  const [known, key] = [installedIn(from.project), `${isSetUp} ${specifier}`];
  if (!known.has(key)) known.set(key, { specifier, isSetUp });
  return known.get(key);
}

/** The start of a chain of calls and property accesses: `a` for `a.b().c`. */
function startOf(outer: Node): Node {
  let node = unwrapped(outer);
  while (requiredBy(node) === undefined) {
    if (node.type === 'MemberExpression') node = unwrapped(node.object);
    else if (node.type === 'CallExpression') node = unwrapped(node.callee);
    else if (node.type === 'AwaitExpression') node = unwrapped(node.argument);
    else break;
  }
  return node;
}

/** The specifier, if this is a call of `require` or `import()`. */
const loadedBy = (node: Node): string | undefined =>
  node.type === 'ImportExpression' ? stringIn(node.source) : requiredBy(node);

/** Where the value at the start of a chain comes from: a variable, a global or a module. */
interface Origin {
  binding?: Binding | undefined;
  global?: string | undefined;
  specifier?: string | undefined;
}

function originOf({ node, scope }: Code): Origin {
  const start = startOf(node);
  const name = identifierIn(start);
  if (!name) return { specifier: loadedBy(start) };
  const binding = lookUp(name, scope, 'value');
  if (!binding) return { global: name };
  const init = binding.node.type === 'VariableDeclarator' && binding.node.init;
  const value = init ? unwrapped(init) : undefined;
  // After `const { env } = process`, `env` has the same origin as `process`.
  if (value?.type === 'Identifier' || value?.type === 'MemberExpression')
    return guarded(binding, () => originOf({ node: value, scope: binding.scope })) ?? { binding };
  const loaded = value && loadedBy(value.type === 'AwaitExpression' ? value.argument : value);
  return { binding, specifier: binding.from?.specifier ?? loaded };
}

/**
 * Whether a value is visible only to the file `loading` or to a function that it has called, so
 * that changing the value cannot affect another module.
 */
function isPrivate({ binding, global, specifier }: Origin, loading: SourceFile): boolean {
  if (global) return global === 'module' || global === 'exports';
  if (specifier) return false;
  return !binding || binding.scope.file === loading || !!binding.scope.parent;
}

const LOGS_OR_LISTENS = /^(log|debug|info|warn|error|write|on|once|exit)$/;
const USES_RESOLVER = /^(register|replace|decorate|use|resolve(Async)?)$/;

function callsMethod(call: Node, names: RegExp): boolean {
  for (let node = call; isMethodCall(node); node = unwrapped(node.callee.object)) {
    if (names.test(methodOf(node))) return true;
  }
  return false;
}

function isResultUnused({ parent }: Visit): boolean {
  let holder = parent;
  while (holder && /^(Await|Chain|Logical|Parenthesized|Unary)Expression$/.test(holder.node.type))
    holder = holder.parent;
  return holder?.node.type === 'ExpressionStatement';
}

/**
 * True for the last call of a chain such as `a().b().c()`. A chain may have thousands of calls, so
 * it is checked only once. False for `require(…)`, which only loads a module.
 */
const isWholeCall = ({ node, key, parent }: Visit): boolean =>
  !(key === 'object' && parent?.key === 'callee') && requiredBy(node) === undefined;

/**
 * Matches packages such as `dotenv` and `@next/env`. Calling them is set-up code even if the result
 * is used.
 */
const ENVIRONMENT_LOADER = /dotenv|\benv\b/;

const verdictsIn = memoized((_loading: SourceFile) => new Map<Node, boolean>());

function bodySetsUp({ node, scope }: Code, loading: SourceFile): boolean {
  if (!isFunctionNode(node) || !node.body) return false;
  const verdicts = verdictsIn(loading);
  if (!verdicts.has(node)) {
    // Store a provisional answer first, in case the function is recursive.
    verdicts.set(node, false);
    const visits = walk({ node: node.body, scope: scopeIn(node, scope) });
    verdicts.set(
      node,
      visits.some((each) => !each.isDeferred && setsUp(each, loading)),
    );
  }
  return verdicts.get(node) as boolean;
}

function callSetsUp(visit: Visit<Ast.CallExpression>, loading: SourceFile): boolean {
  const { node, scope } = visit;
  if (!isWholeCall(visit)) return false;
  // `describe(…, () => {})` and `setTimeout(() => {})` do not run their callback right away.
  const callback = node.arguments.find(isFunctionNode);
  const callsAtOnce = isMethodCall(node) && /^(forEach|map|then)$/.test(methodOf(node));
  if (callback && callsAtOnce && bodySetsUp({ node: callback, scope }, loading)) return true;
  const isForEffect = !callback && isResultUnused(visit);

  const origin = originOf(visit);
  const { global, specifier } = origin;
  if (specifier && libraryOf(specifier)) return false;
  if (specifier && !ownFileAt(scope.file, specifier))
    return isForEffect || ENVIRONMENT_LOADER.test(specifier);
  if (global === 'console' || callsMethod(node, LOGS_OR_LISTENS)) return false;
  const start = { node: startOf(node), scope };
  const made = ownThingAt(start)?.code;
  // If several files add routes or middleware to a shared router, their load order matters.
  if (made && isMethodCall(node) && isForeign(made))
    return isResultUnused(visit) && !isPrivate(origin, loading);
  if (callsMethod(node, USES_RESOLVER)) return false;
  const [target] = node.arguments;
  if (global === 'Object' && target)
    return isForEffect && !isPrivate(originOf({ node: target, scope }), loading);

  // In `main().catch(…)`, the function to look into is `main`.
  const called = [start, ownThingAt({ node: node.callee, scope })?.code, made];
  const fn = called.find((each) => isFunctionNode(each?.node));
  if (fn) return bodySetsUp(fn, loading);
  return isForEffect && !isPrivate(origin, loading);
}

function constructorSetsUp(callee: Code, loading: SourceFile): boolean {
  const thing = ownThingAt(callee);
  return ((thing && attempt(() => classLine(named(thing)))) ?? []).some((type) => {
    const { node, scope } = inside(type) ?? {};
    if (!scope || !isClassNode(node) || !isOwnSource(scope.file.path)) return false;
    return constructorsOf(node).some((fn) => bodySetsUp({ node: fn, scope }, loading));
  });
}

/**
 * Whether a node is set-up code: it changes something that modules other than `loading` can see.
 */
export function setsUp(visit: Visit, loading: SourceFile): boolean {
  const { node, scope } = visit;
  if (node.type === 'CallExpression') return callSetsUp(visit as Visit<typeof node>, loading);
  if (node.type === 'NewExpression')
    return constructorSetsUp({ node: node.callee, scope }, loading);
  if (node.type !== 'AssignmentExpression') return false;
  const binding = node.left.type === 'Identifier' && lookUp(node.left.name, scope, 'value');
  return !isPrivate(binding ? { binding } : originOf({ node: node.left, scope }), loading);
}

/** Whether a statement is an `import` or an `export … from`, which an ES module runs before all others. */
export const isHoisted = (statement: Node): boolean => 'source' in statement && !!statement.source;

function isPlainDeclaration(statement: Node): boolean {
  const node = declaredBy(statement);
  if (node.type !== 'ClassDeclaration')
    return /^(Import|Export\w+|Function|TSInterface|TSTypeAlias)Declaration$/.test(node.type);
  const isPlain = (member: Node): boolean =>
    'computed' in member && !member.computed && 'static' in member && !member.static;
  return (!node.superClass || !!identifierIn(node.superClass)) && node.body.body.every(isPlain);
}

/**
 * The nodes of a file that may have a side effect. Most files only declare classes, and a quick
 * check spares us walking through those.
 */
function codeOf(file: SourceFile): Visit[] {
  const mayDecorateOrLoad = /@|\b(require|import)\s*\(/.test(file.text);
  if (!mayDecorateOrLoad && file.program.body.every(isPlainDeclaration)) return [];
  return visitsOf(file).filter(({ isInType }) => !isInType);
}

interface Steps {
  /** The steps that run while the file loads, in source order. */
  loading: Step[];
  /**
   * The steps inside functions that call `require` or `import()`. They run when the function is
   * called.
   */
  later: Step[];
}

export const stepsOf = memoized((file: SourceFile): Steps => {
  const byFunction = new Map<Scope | undefined, Step[]>();
  const loading: Step[] = [];
  for (const { specifier, statement } of loadsOf(file)) {
    if (!isHoisted(statement) && statement.type !== 'TSImportEqualsDeclaration') continue;
    const isBare = statement.type === 'ImportDeclaration' && !statement.specifiers.length;
    const module = moduleAt(file, specifier, isBare);
    if (module) loading.push({ statement, file, module });
  }

  const visits = codeOf(file);
  const functionOf = ({ scope }: Visit): Scope | undefined => enclosing(scope, isFunctionNode);
  const loaders = new Set(visits.filter(({ node }) => loadedBy(node)).map(functionOf));
  let statement: Node = file.program;
  for (const visit of visits) {
    if (visit.parent?.node === file.program) statement = visit.node;
    if (visit.isDeferred && !(loaders.size && loaders.has(functionOf(visit)))) continue;
    const specifier = loadedBy(visit.node);
    const module = specifier && moduleAt(file, specifier, isResultUnused(visit));
    if (!module && !setsUp(visit, file)) continue;
    const step = module ? { statement, file, module } : { statement, file };
    if (visit.isDeferred) addTo(byFunction, functionOf(visit), step);
    else loading.push(step);
  }
  // In `require('dotenv').config()`, the module is loaded before the call is made.
  loading.sort((a, b) => a.statement.start - b.statement.start || +!a.module - +!b.module);
  return { loading, later: [...byFunction.values()].flat() };
});

export const modulesLoadedBy = (module: Module): Module[] =>
  isFile(module) ? stepsOf(module).loading.flatMap((step) => step.module ?? []) : [];

export const hasSetUp = (module: Module): boolean =>
  isFile(module) ? stepsOf(module).loading.some((step) => !step.module) : module.isSetUp;

/** Globals that give the same results whenever they are used. */
const STEADY_GLOBALS =
  /^(undefined|NaN|Infinity|module|exports|require|Object|Array|String|Number|Boolean|BigInt|Symbol|RegExp|Math|JSON|Promise|(Weak)?(Map|Set)|\w*Error)$/;

function isSteady(origin: Origin): boolean {
  if (origin.global) return STEADY_GLOBALS.test(origin.global);
  return !!libraryOf(origin.specifier ?? '');
}

/** Whether the result of a node may depend on set-up code that ran earlier. */
function mayNotice(visit: Visit): boolean {
  const { node, scope, key, parent } = visit;
  switch (node.type) {
    case 'CallExpression':
      return isWholeCall(visit) && !isSteady(originOf(visit));
    case 'NewExpression':
      return !isSteady(originOf({ node: node.callee, scope }));
    case 'Decorator':
    case 'TaggedTemplateExpression':
    case 'ImportExpression':
    case 'MetaProperty':
      return true;
  }
  const isOnlyNamed = /^(id|superClass)$/.test(key) || /Specifier$/.test(parent?.node.type ?? '');
  if (!isMention(visit) || isOnlyNamed || parent?.parent?.node.type === 'ObjectPattern')
    return false;
  const origin = originOf(visit);
  return !isSteady(origin) && !!(origin.global ?? origin.specifier);
}

const fileRunsCode = memoized((file: SourceFile): boolean =>
  codeOf(file).some((visit) => !visit.isDeferred && mayNotice(visit)),
);

/**
 * False for a module that only declares classes, functions and constants, because it makes no
 * difference when such a module loads.
 */
export const runsCode = (module: Module): boolean => !isFile(module) || fileRunsCode(module);
