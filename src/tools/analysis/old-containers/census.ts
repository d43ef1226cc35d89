/**
 * Goes through every use of the old library and its add-ons that the `Runner` did not reach. Each
 * one is either listed as a call for the user to replace, or becomes a question.
 */

import { distinct } from '../../source/collections.js';
import { libraryOf } from '../../source/exports.js';
import { classAround } from '../../source/fields.js';
import { isInstalled } from '../../source/files.js';
import { ownFileAt } from '../../source/own.js';
import { locate, type SourceFile } from '../../source/project.js';
import { lookUp, resultsOf, topScope } from '../../source/scopes.js';
import { isFunctionNode, keyOf, stringIn, unwrapped } from '../../source/syntax.js';
import type { Thing } from '../../source/things.js';
import { isMention, type Visit, visitsOf } from '../../source/walking.js';
import { isForTests, type Surroundings } from './entries.js';
import type { Use } from './holders.js';
import { type Dialect, type Need, orUnclear, Unclear } from './model.js';
import { ancestry, isOnlyTest, outermost, slotAt } from './references.js';
import { type Runner, SECOND_CONTAINER } from './runner.js';
import { callAt, excerptOf } from './sources.js';

export const UNREACHED =
  'this is not reached from the files that you named: nothing is seen to load or call it during the set-up. Name the file that does, or move it by hand.';

/**
 * Exports that only create a value for the container or a decorator. They are dealt with where that
 * value is used.
 */
const INERT = /^(container|Lifecycle|delay)$|CachingFactory$|^LazyServiceIdentif|^[bB]indingScope/;

/** How the application uses the old container outside its set-up. */
export interface Census {
  /** Where the application calls the container. */
  calls: Visit[];
  /**
   * The services that those calls ask for. `isBuilt` marks InversifyJS 6's `resolve`, which builds
   * an unbound class.
   */
  roots: (Need & { isBuilt: boolean })[];
  questions: Unclear[];
  /** Code that we cannot read might ask the container for any class. */
  isOpen: boolean;
}

function runsWhileBuilding(call: Visit): boolean {
  const member = [...ancestry(call)].find(
    ({ node }) => isFunctionNode(node) || node.type === 'PropertyDefinition',
  );
  const holder = member?.parent?.node;
  if (member?.node.type === 'PropertyDefinition') return !member.node.static;
  return holder?.type === 'MethodDefinition' && holder.kind === 'constructor';
}

/**
 * Whether code is in the arguments of a binding, and so was already handled along with that
 * binding.
 */
export function isInBinding(visit: Visit, { followed }: Runner): boolean {
  for (const at of ancestry(visit)) if (followed.has(at.node)) return !isFunctionNode(at.node);
  return false;
}

/** The last call of the chain that a call is in. */
function endOfChain(call: Visit): Visit {
  let end = call;
  for (const at of ancestry(call)) {
    if (at.node.type === 'CallExpression') end = at;
    if (!/^(object|callee|expression|argument)$/.test(at.key)) break;
  }
  return end;
}

class Counter {
  readonly census: Census = { calls: [], roots: [], questions: [], isOpen: false };
  readonly #around: Surroundings;
  readonly #dialect: Dialect;
  /** Whether the old container is known to build a class. */
  readonly #isBuilt: (type: Thing | undefined) => boolean;

  constructor(around: Surroundings, dialect: Dialect) {
    this.#around = around;
    this.#dialect = dialect;
    const bound = new Set(
      around.runner.ledger.bindings.map(
        ({ provider }) => provider?.kind === 'class' && provider.type,
      ),
    );
    this.#isBuilt = (type) => !!type && (bound.has(type) || dialect.buildsUnbound);
  }

  #ask(at: Visit, text: string, subject = excerptOf(at)): void {
    this.census.questions.push(new Unclear(at, text, subject));
  }

  countUse({ call, method }: Use): void {
    const { references, runner } = this.#around;
    if (runner.followed.has(call.node)) return;
    const isReader = this.#dialect.readers.test(method);
    if (isReader && isInBinding(call, runner)) return;
    if (isForTests(call, references)) this.census.calls.push(call);
    else if (method === 'createChild' && call.node.arguments.length)
      this.#ask(call, SECOND_CONTAINER);
    else if (isReader) this.#countReader(call as Use['call'], method);
    else runner.runUnreached(endOfChain(call), UNREACHED);
  }

  #countReader(call: Use['call'], method: string): void {
    const owner = classAround(call.scope);
    const need = orUnclear(() => this.#dialect.lookup(callAt(method, call)));
    const isBuilt = method === 'resolve';
    if (need && !(need instanceof Unclear)) this.census.roots.push({ ...need, isBuilt });
    const hasOptions = call.node.arguments.length > 1;
    if (
      need instanceof Unclear &&
      (isBuilt || hasOptions || this.#dialect.buildsUnbound || /All/.test(method))
    ) {
      this.census.isOpen = true;
      this.#ask(
        call,
        'what this call asks for is known only when it runs. See that each such class or list is registered.',
      );
    } else if (runsWhileBuilding(call) && this.#isBuilt(owner) && need)
      this.#ask(
        call,
        'this class asks the old container while it is built. Make that a parameter.',
        owner?.name,
      );
    else this.census.calls.push(call);
  }

  /**
   * Checks a `new Container()`. One whose only option is `parent` matches our `create()`, and needs
   * no question.
   */
  countCreation(visit: Visit): void {
    const { references, runner } = this.#around;
    const [options] = 'arguments' in visit.node ? visit.node.arguments : [];
    const keys = options?.type === 'ObjectExpression' ? options.properties.map(keyOf) : [];
    const isKnown = runner.creations?.includes(visit) || String(keys) === 'parent';
    if (!isKnown && !isForTests(visit, references)) this.#ask(visit, SECOND_CONTAINER);
    else if (String(keys) === 'parent') this.census.calls.push(visit);
  }

  countLoss(visit: Visit): void {
    const { references, runner } = this.#around;
    if (isInBinding(visit, runner) || isForTests(visit, references)) return;
    this.census.isOpen = true;
    const at = visit.parent as Visit;
    const text =
      'the container is passed to code that cannot be read, or used in a way that is not known. Move what that binds by hand, and check the lifetimes of the classes that it builds.';
    runner.ledger.ask(new Unclear(at, text, excerptOf(at)));
  }

  /**
   * Whether a decorator is used only after an `@`, either directly or through an alias or a small
   * wrapper.
   */
  #isDecorator(use: Visit): boolean {
    const { key, parent } = outermost(use);
    const value = key === 'callee' && parent ? outermost(parent) : outermost(use);
    const holder = value.parent as Visit;
    if (holder.node.type === 'Decorator') return true;
    const fn = [...ancestry(value)].find(({ node }) => isFunctionNode(node));
    const { references } = this.#around;
    const isWrapper =
      fn &&
      isFunctionNode(fn.node) &&
      resultsOf({ node: fn.node, scope: fn.scope }).some(
        ({ node }) => unwrapped(node) === unwrapped(value.node),
      );
    const alias =
      holder.node.type === 'VariableDeclarator' &&
      slotAt({ node: holder.node.id, scope: holder.scope });
    const uses = isWrapper
      ? references.callersOf(fn.node)
      : alias && !alias.library && references.usesOf(alias);
    if (!uses) return !!alias;
    const isAfterAt = (each: Visit): boolean =>
      [each, each.parent].some((at) => at?.parent?.node.type === 'Decorator');
    return outermost(fn ?? use).key !== 'arguments' && uses.every(isAfterAt);
  }

  countExport(thing: Thing): void {
    const { references } = this.#around;
    for (const use of INERT.test(thing.name) ? [] : references.usesOf(thing)) {
      const { key, parent } = outermost(use);
      const at = parent as Visit;
      const isKnown =
        thing.name !== 'autoInjectable' &&
        (use.node.type === 'Property' ||
          (key === 'callee' &&
            at.node.type === 'NewExpression' &&
            /Container(Module)?$/.test(thing.name)) ||
          /^`decorate\(injectable\(\)/.test(
            excerptOf(thing.name === 'injectable' ? (at.parent as Visit) : at),
          ) ||
          this.#isDecorator(use));
      if (isKnown || isForTests(use, references)) continue;
      const text = `${thing.name}() is used in a way that is not read. Wire the classes that this is about by hand.`;
      this.#ask(
        at,
        text,
        (thing.name === 'autoInjectable' && classAround(use.scope)?.name) || undefined,
      );
    }
  }

  /** The result of `import()` is not followed, so any use of a container that comes from there would be missed. */
  #countDynamicImport(visit: Visit, specifier: string | undefined): void {
    const file = specifier && ownFileAt(visit.scope.file, specifier);
    if (specifier === this.#dialect.library || (file && this.#around.holders.offersContainer(file)))
      this.#ask(
        visit,
        'this import() may give the container, and is not followed. Move or replace its uses by hand, and load the new file in the same way.',
      );
  }

  /** An add-on may bind and build classes by itself. So may a file that loads the library while it runs. */
  countImports(file: SourceFile): void {
    const { library } = this.#dialect;
    const isAddOn = (specifier: string): boolean => {
      if (specifier === library || specifier[0] === '.') return false;
      const path = libraryOf(specifier) ? undefined : locate(file, specifier);
      if (path && !isInstalled(path)) return false;
      const { dependencies, peerDependencies } =
        (path && file.project.settings.packageOf(path)) || {};
      return specifier.includes(library) || library in { ...dependencies, ...peerDependencies };
    };
    const specifiers = distinct(
      [...topScope(file).value.values()].flatMap(({ from }) => from?.specifier ?? []),
    );
    const addOns = new Set(specifiers.filter(isAddOn));
    for (const visit of visitsOf(file)) {
      const { node, scope, parent, isInType } = visit;
      if (node.type === 'ImportExpression') this.#countDynamicImport(visit, stringIn(node.source));
      const binding =
        addOns.size && isMention(visit) && !isInType
          ? lookUp(visit.node.name, scope, 'value')
          : undefined;
      if (!binding?.from || !addOns.has(binding.from.specifier) || parent?.node === binding.node)
        continue;
      this.census.isOpen = true;
      this.#ask(
        visit,
        `${binding.from.specifier} works with the old container, and may bind or build classes by itself. Register those with the lifetime that it gives them, and replace it.`,
        classAround(scope)?.name ?? excerptOf(parent as Visit),
      );
    }
  }
}

export function takeCensus(files: SourceFile[], around: Surroundings, dialect: Dialect): Census {
  const { holders, references } = around;
  const counter = new Counter(around, dialect);
  const order = new Map(files.map((file, index) => [file, index]));
  const byPlace = (a: Visit, b: Visit): number =>
    (order.get(a.scope.file) ?? 0) - (order.get(b.scope.file) ?? 0) || a.node.end - b.node.end;
  for (const use of [...holders.uses.values()].sort((a, b) => byPlace(a.call, b.call)))
    counter.countUse(use);
  for (const kind of ['root', 'child'] as const)
    for (const creation of holders.creationsOf(kind)) counter.countCreation(creation);
  for (const loss of [...holders.losses].sort(byPlace)) counter.countLoss(loss);
  for (const thing of references.things())
    if (thing.library === dialect.library) counter.countExport(thing);
  for (const file of files) if (!isOnlyTest(file)) counter.countImports(file);
  return counter.census;
}
