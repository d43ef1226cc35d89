/** Reads an old container from the files that set it up. Nothing is run. */

import { libraryOf } from '../../source/exports.js';
import { classAround, fieldOf } from '../../source/fields.js';
import { isOwnSource, refusal } from '../../source/files.js';
import { filesLoadedBy, loadsOf, runOrder } from '../../source/loading.js';
import { isTest } from '../../source/own.js';
import { locate, type Project, type SourceFile } from '../../source/project.js';
import { type Code, enclosing, topScope } from '../../source/scopes.js';
import {
  type FunctionNode,
  isClassNode,
  isFunctionNode,
  isMethodCall,
  keyOf,
  type MethodCall,
  methodOf,
  type Node,
  unwrapped,
} from '../../source/syntax.js';
import { homeOf, memberOf, type Thing, thingOf } from '../../source/things.js';
import { type Visit, visitsOf } from '../../source/walking.js';
import { Inversify } from './inversify.js';
import { type Dialect, type Need, orUnclear, Unclear } from './model.js';
import { Runner } from './runner.js';
import { excerptOf, nameAt } from './sources.js';
import { Tsyringe } from './tsyringe.js';
import { isHandle, type Value } from './values.js';

export interface OldContainer {
  dialect: Dialect;
  runner: Runner;
  /** The files that the run began with. */
  entries: SourceFile[];
  /** Where the application calls the container, and what it is seen to ask for there. */
  calls: Visit<MethodCall>[];
  roots: Need[];
}

function closureOf(files: SourceFile[]): Set<SourceFile> {
  const all = new Set<SourceFile>();
  for (const file of files)
    for (const each of runOrder(file, (other) => all.has(other))) all.add(each);
  return all;
}

/** Any file that is loaded may bind something. */
function refuseUnreadableImports(from: SourceFile): void {
  for (const { specifier, file } of loadsOf(from)) {
    const path = !file && !libraryOf(specifier) && locate(from, specifier);
    if (path && isOwnSource(path)) from.project.read(path);
  }
}

export const importsLibrary = (file: SourceFile, library: string): boolean =>
  [...topScope(file).value.values()].some(({ from }) => from?.specifier === library);

function dialectOf(files: SourceFile[]): Dialect {
  const [dialect, other] = [new Tsyringe(), new Inversify()].filter(({ library }) =>
    files.some((file) => importsLibrary(file, library)),
  );
  if (dialect && !other) return dialect;
  throw refusal(
    other
      ? 'These files use both tsyringe and InversifyJS. Name the files of one container.'
      : 'These files use neither tsyringe nor InversifyJS. Name the files that set up your container.',
  );
}

/** The functions and methods that a file declares at its top. */
function functionsIn(file: SourceFile): Thing[] {
  const bindings = [...topScope(file).value.values()].filter(({ from }) => !from);
  return bindings.flatMap((binding) => {
    const thing = thingOf(binding, 'value');
    const node = thing?.code?.node;
    if (!thing || !isClassNode(node)) return thing ?? [];
    const keys = node.body.body.flatMap((member) => keyOf(member) ?? []);
    return keys.flatMap((key) => memberOf(thing, key, 'value') ?? fieldOf(thing, key) ?? []);
  });
}

/** What an expression holds once the set-up is through. */
function valueAt({ node: outer, scope }: Code, runner: Runner): Value | undefined {
  const node = unwrapped(outer);
  if (node.type === 'AwaitExpression') return valueAt({ node: node.argument, scope }, runner);
  if (node.type !== 'CallExpression')
    return runner.variables.get(runner.variables.slotAt({ node, scope }));
  const fn = runner.variables.slotAt({ node: node.callee, scope })?.code?.node;
  return fn && runner.followed.get(fn);
}

/** Runs the functions of the named files that fill a container, and that none of those files calls. */
function runEntries(files: SourceFile[], runner: Runner, dialect: Dialect): void {
  const called = new Set<Node | undefined>();
  const busy = new Set<Node>();
  for (const visit of files.flatMap(visitsOf)) {
    const { node, scope } = visit;
    if (node.type !== 'CallExpression' && node.type !== 'NewExpression') continue;
    const callee = runner.variables.slotAt({ node: node.callee, scope });
    called.add(callee?.code?.node);
    const isChange = isMethodCall(node) && !dialect.readers.test(methodOf(node));
    const operands = isChange ? [node.callee.object, ...node.arguments] : node.arguments;
    const isSetUp =
      !!callee?.library || /^(bind|register)/.test(isMethodCall(node) ? methodOf(node) : '');
    const handsOver = operands.some((each) => isHandle(valueAt({ node: each, scope }, runner)));
    if (!isSetUp && !handsOver && !isFunctionNode(callee?.code?.node)) continue;
    for (
      let at = enclosing(scope, isFunctionNode);
      at;
      at = at.parent && enclosing(at.parent, isFunctionNode)
    )
      busy.add(at.node);
  }
  for (const thing of files.flatMap(functionsIn)) {
    const node = thing.code?.node as Node;
    if (busy.has(node) && !called.has(node) && !runner.followed.has(node))
      runner.runEntry(thing.code as Code<FunctionNode>, thing);
  }
}

/** The calls of the container that the run has not carried over, anywhere in the project. */
function otherCalls(project: Project, files: SourceFile[], runner: Runner): Visit<MethodCall>[] {
  const words = [
    'container',
    'tsyringe',
    'inversify',
    ...runner.variables.names().filter((name) => /^\w{2,}$/.test(name)),
  ];
  const pattern = new RegExp(words.join('|'), 'i');
  const all = new Set([...runner.files, ...project.search(files, pattern)]);
  return [...all]
    .filter(({ text }) => pattern.test(text))
    .flatMap(visitsOf)
    .filter(
      (visit): visit is Visit<MethodCall> =>
        isMethodCall(visit.node) && !runner.followed.has(visit.node),
    )
    .filter(({ node, scope }) => isHandle(valueAt({ node: node.callee.object, scope }, runner)));
}

function runsWhileBuilding(call: Visit): boolean {
  let member = call.parent;
  while (member && !isFunctionNode(member.node) && member.node.type !== 'PropertyDefinition')
    member = member.parent;
  const holder = member?.parent?.node;
  if (member?.node.type === 'PropertyDefinition') return !member.node.static;
  return holder?.type === 'MethodDefinition' && holder.kind === 'constructor';
}

/** Asks about the calls that would make the two containers differ. Gives the others. */
function harmlessCalls(
  calls: Visit<MethodCall>[],
  runner: Runner,
  dialect: Dialect,
): Visit<MethodCall>[] {
  return calls.filter((call) => {
    if (isTest(call.scope.file)) return true;
    const owner = runsWhileBuilding(call) ? classAround(call.scope) : undefined;
    const isRead = dialect.readers.test(methodOf(call.node));
    if (isRead && !owner) return true;
    const text = isRead
      ? `${owner?.name} asks the old container while it is built. Make that a parameter.`
      : `${excerptOf(call)} is not reached from the files that you named. Name the file that runs it.`;
    runner.ledger.ask(call, text);
    return false;
  });
}

export function readOldContainer(project: Project, files: SourceFile[]): OldContainer {
  const closure = [...closureOf(files)];
  closure.forEach(refuseUnreadableImports);
  const dialect = dialectOf(closure);
  const runner = new Runner(dialect);
  const imported = new Set(closure.flatMap(filesLoadedBy));
  const entries: SourceFile[] = [];
  for (const file of [...files.filter((each) => !imported.has(each)), ...files]) {
    if (runner.files.has(file)) continue;
    entries.push(file);
    runner.runFile(file);
  }
  runEntries(files, runner, dialect);
  for (const { fn, isLoaded, title } of runner.modules) {
    if (isLoaded || !files.includes(fn.scope.file)) continue;
    runner.ledger.ask(fn, `nothing is seen to load the module ${title}. Name the file that does.`);
  }

  const calls = harmlessCalls(otherCalls(project, files, runner), runner, dialect);
  const roots = calls.flatMap((at): Need[] => {
    const [node] = at.node.arguments;
    const name =
      node && !isTest(at.scope.file) && orUnclear(() => nameAt({ node, scope: at.scope }));
    return name && !(name instanceof Unclear) && name.kind === 'class' && homeOf(name)
      ? [{ name, at }]
      : [];
  });
  return { dialect, runner, entries, calls, roots };
}
