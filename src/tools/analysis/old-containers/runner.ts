/**
 * The `Runner` simulates the old set-up in the order in which it would run. It enters only code
 * that leads to a binding, and records each statement on the way. A binding inside a construct that
 * it does not understand becomes a question.
 */

import { basename } from 'node:path';
import { classThing } from '../../source/fields.js';
import { runOrder } from '../../source/loading.js';
import type { SourceFile } from '../../source/project.js';
import { type Code, scopeIn, topScope } from '../../source/scopes.js';
import {
  type Ast,
  childrenOf,
  declaredBy,
  type FunctionNode,
  isClassNode,
  isFunctionNode,
  isMethodCall,
  methodOf,
  type Node,
  unwrapped,
} from '../../source/syntax.js';
import type { Thing } from '../../source/things.js';
import { isBranch } from '../../source/walking.js';
import { calleeOf, type Holders, type Use } from './holders.js';
import { Ledger } from './ledger.js';
import { lookupsIn } from './lookups.js';
import {
  type Dialect,
  type Frame,
  type Need,
  type OldBinding,
  orUnclear,
  type Setup,
  type Source,
  Unclear,
} from './model.js';
import { isOnlyTest, slotAt } from './references.js';
import {
  callAt,
  definitionOf,
  elementsAt,
  expanded,
  frameFor,
  functionAt,
  partOf,
  passed,
  titleOf,
} from './sources.js';
import { mayLeave, Statements } from './statements.js';

type AnyCall = Ast.CallExpression | Ast.NewExpression;

const byHand = (where: string): string => `this is bound ${where}, so it has to be moved by hand.`;
const REPEATED = byHand('in a loop or a callback that cannot be followed');
const CONDITIONAL = byHand('under a condition that is no `if`');
const AFTER_RETURN = byHand('after a return that may come first');
const ELSEWHERE = byHand('for a child, or for a second container');

export const SECOND_CONTAINER =
  'this may make a second container, or a child with options of its own. Only one container is moved, so write this one by hand.';

/** Strips `await`, `void`, `export` and parentheses: `x` for `(await x)`. */
function bare(outer: Node): Node {
  const node = unwrapped(declaredBy(outer));
  const isWrapper =
    node.type === 'AwaitExpression' ||
    (node.type === 'UnaryExpression' && node.operator === 'void');
  return isWrapper ? bare(node.argument) : node;
}

const inside = (source: Source, node: Node): Source => ({
  node,
  scope: scopeIn(source.node, source.scope),
  frame: source.frame,
});

export class Runner implements Setup {
  readonly ledger = new Ledger();
  /** The files that have run, and the classes that they declare, in order. */
  readonly files = new Set<SourceFile>();
  readonly classes = new Set<Thing>();
  /** The calls of the container, and the functions, that have been followed. */
  readonly followed = new Set<Node>();
  /** The `new Container()` calls that may have created the container being migrated. */
  creations: Code[] | undefined;
  readonly #dialect: Dialect;
  readonly #holders: Holders;
  readonly #statements: Statements;
  /** The nodes that lead to a binding. */
  readonly #binding: Set<Node>;
  readonly #running = new Set<Node>();
  /** The function that the run began with. */
  #entry: Node | undefined;

  constructor(dialect: Dialect, holders: Holders, binding: Set<Node>) {
    this.#dialect = dialect;
    this.#holders = holders;
    this.#statements = new Statements(holders);
    this.#binding = binding;
  }

  /** Runs a file, after those that it imports. */
  runFile(first: SourceFile): void {
    this.ledger.beginRun();
    for (const file of runOrder(first, (each) => this.files.has(each))) {
      this.files.add(file);
      const frame = {
        node: undefined,
        args: new Map(),
        caller: undefined,
        file,
        title: basename(file.path),
      };
      this.#run(file.program.body.map((node) => ({ node, scope: topScope(file), frame })));
    }
  }

  /**
   * Runs a function that only the application calls. A container passed to it counts as the main
   * one.
   */
  runEntry(fn: Code<FunctionNode>, title: string): void {
    this.ledger.beginRun();
    this.#entry = fn.node;
    this.#invoke(fn, [], title, undefined);
    this.#entry = undefined;
  }

  /** Turns the bindings in code that no run has reached into questions. */
  runUnreached(code: Code, text: string): void {
    this.ledger.uncertainly(text, () => this.#visit(code));
  }

  lookupsIn(source: Source, factory?: FunctionNode): Need[] {
    return lookupsIn(source, factory, this.#holders, this.#dialect);
  }

  load(source: Source): Source {
    const module = expanded(definitionOf(source));
    const { node } = module;
    const isModule = node.type === 'NewExpression' && slotAt(partOf(module, node.callee))?.library;
    const fn = isModule && node.arguments[0] && functionAt(partOf(module, node.arguments[0]));
    if (!fn) throw new Unclear(source, 'this module cannot be read. Move its bindings by hand.');
    this.#invoke(fn, [], titleOf(slotAt(passed(source))), fn.frame);
    return fn;
  }

  /** Runs statements, and gives the binding that the last one returns. */
  #run(statements: Source[]): OldBinding | undefined {
    const last = statements.findLastIndex(({ node }) => this.#binding.has(node));
    let result: OldBinding | undefined;
    let doubt: string | undefined;
    for (const [index, statement] of statements.entries()) {
      result = this.ledger.uncertainly(index <= last ? doubt : undefined, () =>
        this.#visit(statement),
      );
      if (index < last && mayLeave(statement)) doubt = AFTER_RETURN;
    }
    return statements.at(-1)?.node.type === 'ReturnStatement' ? result : undefined;
  }

  #note(source: Source): undefined {
    this.ledger.note(source, this.#statements.kindOf(source));
  }

  /**
   * Records a frame's arguments in the ledger, because they may have to be copied to this point in
   * the order.
   */
  #enter(frame: Frame): Frame {
    for (const value of frame.args.values()) this.ledger.note(value, 'inert');
    return frame;
  }

  /**
   * Runs a statement or an expression. Returns the binding that it makes, if further steps may
   * follow.
   */
  #visit(outer: Source): OldBinding | undefined {
    const source = partOf(outer, bare(outer.node));
    const { node } = source;
    if (isClassNode(node)) return this.#declare(partOf(source, node));
    if (isFunctionNode(node) || !this.#binding.has(node))
      return this.#note(partOf(outer, declaredBy(outer.node)));
    switch (node.type) {
      case 'BlockStatement':
        return this.#run(node.body.map((each) => inside(source, each)));
      case 'ExpressionStatement':
        return this.#visit(partOf(source, node.expression));
      case 'ReturnStatement':
        return this.#visit(partOf(source, node.argument as Node));
      case 'IfStatement':
        return this.#branch(partOf(source, node));
      case 'ForOfStatement':
        return this.#loop(partOf(source, node));
      case 'CallExpression':
      case 'NewExpression':
        return this.#chain(partOf(source, node));
      default:
        return this.#visitParts(source);
    }
  }

  /**
   * Handles any other construct. Parts that always run are followed, and bindings in the rest
   * become questions.
   */
  #visitParts(source: Source): undefined {
    const { node, scope } = source;
    for (const [key, child] of childrenOf(node, scope.file.project.keys)) {
      const part = inside(source, child);
      if (!this.#binding.has(child)) this.#note(part);
      else if (!isBranch(node, key)) this.#visitValue(part);
      else {
        const isLoop = /^(For|While|DoWhile)/.test(node.type);
        this.ledger.uncertainly(isLoop ? REPEATED : CONDITIONAL, () => this.#visitValue(part));
      }
    }
  }

  /**
   * Handles an expression whose value is stored or passed on. If it is a function, it may be called
   * any number of times.
   */
  #visitValue(source: Source): void {
    const fn = functionAt(source);
    if (fn) this.ledger.uncertainly(REPEATED, () => this.#invoke(fn, [], '', source.frame));
    const binding = fn ? undefined : this.#visit(source);
    if (binding && !/Statement$/.test(source.node.type))
      binding.doubt ??= new Unclear(source, byHand('in a chain that may go on elsewhere'));
  }

  #branch(source: Source<Ast.IfStatement>): undefined {
    const { node } = source;
    if (this.#binding.has(node.test)) return this.#visitParts(source);
    const test = partOf(source, node.test);
    for (const side of [node.consequent, node.alternate]) {
      const arm = { test, isElse: side === node.alternate };
      if (side) this.ledger.under(arm, () => this.#visit(partOf(source, side)));
    }
  }

  #loop(source: Source<Ast.ForOfStatement>): undefined {
    const { left, right, body } = source.node;
    const items = orUnclear(() => elementsAt(partOf(source, right)));
    const pattern = left.type === 'VariableDeclaration' && left.declarations[0]?.id;
    if (items instanceof Unclear || !pattern || mayLeave(inside(source, body)))
      return this.#visitParts(source);
    for (const item of items) {
      const frame = this.#enter(frameFor(source, [pattern], [item], '', source.frame));
      this.#visit(inside({ ...source, frame }, body));
    }
  }

  #declare(source: Source<Ast.Class>): undefined {
    const type = classThing(source);
    if (!type) return;
    for (const member of source.node.body.body) {
      const isStatic =
        member.type === 'StaticBlock' || (member.type === 'PropertyDefinition' && member.static);
      if (isStatic && this.#binding.has(member)) this.#visitParts(inside(source, member));
      else if (isStatic) this.#note(inside(source, member));
    }
    this.classes.add(type);
    this.ledger.askIfUnclear(() => this.#dialect.declare(type, this));
  }

  /** Runs a chain of calls. It loops, because thousands of steps are too many to recurse. */
  #chain(source: Source<AnyCall>): OldBinding | undefined {
    const links: AnyCall[] = [];
    let start: Node = source.node;
    for (; isMethodCall(start); start = bare(start.callee.object)) links.push(start);
    if (start.type === 'CallExpression' || start.type === 'NewExpression') links.push(start);
    let binding: OldBinding | undefined;
    for (const link of links.reverse()) {
      const at = partOf(source, link);
      if (binding && isMethodCall(link)) this.#step(binding, methodOf(link), at);
      else binding = this.#call(at);
    }
    return binding;
  }

  #step(binding: OldBinding, method: string, at: Source<AnyCall>): void {
    this.followed.add(at.node);
    this.ledger.amend(binding, () => this.#dialect.step(binding, callAt(method, at), this));
  }

  #call(at: Source<AnyCall>): OldBinding | undefined {
    const { node } = at;
    const use = this.#holders.uses.get(node);
    if (use && !this.#dialect.readers.test(use.method)) return this.#tell(use, at);
    if (!this.#binding.has(node)) return this.#note(at);
    if (this.#forEach(at)) return undefined;
    const [made] = node.type === 'NewExpression' ? this.#holders.originsAt(node) : [];
    if (made?.creation) return this.#create(made.creation, at);

    const args = node.arguments.map((each) => partOf(at, each));
    for (const arg of args) {
      if (this.#binding.has(arg.node)) this.#visitValue(arg);
      else this.#note(arg);
    }
    const fn = calleeOf(at);
    const title = titleOf(slotAt(partOf(at, node.callee)));
    if (fn && this.#binding.has(fn.node)) return this.#invoke(fn, args, title, at.frame);
    // Any other call is the application's own, such as `start(makeContainer())` or
    // `main().catch(fail)`.
    const isAboutResult = isMethodCall(node) && /^(then|catch|finally)$/.test(methodOf(node));
    const isUnknown = args.some((arg) => this.#binding.has(arg.node) && functionAt(arg));
    return use || isAboutResult || isUnknown ? undefined : this.#note(at);
  }

  /** Unrolls `forEach` over an array literal. Returns false for any other call. */
  #forEach(at: Source<AnyCall>): boolean {
    const { node } = at;
    if (!isMethodCall(node) || methodOf(node) !== 'forEach' || !node.arguments[0]) return false;
    const fn = functionAt(partOf(at, node.arguments[0]));
    const items = orUnclear(() => elementsAt(partOf(at, node.callee.object)));
    if (!fn || fn.node.params.length > 1 || items instanceof Unclear) return false;
    for (const item of items) this.#invoke(fn, [item], '', at.frame);
    return true;
  }

  #invoke(
    fn: Code<FunctionNode>,
    args: Source[],
    title: string,
    caller: Frame | undefined,
  ): OldBinding | undefined {
    const { node } = fn;
    if (this.#running.has(node) || node.generator) {
      this.ledger.ask(new Unclear(fn, REPEATED));
      return undefined;
    }
    this.followed.add(node);
    this.#running.add(node);
    const frame = this.#enter(frameFor(fn, node.params, args, title, caller));
    const result = node.body ? this.#visit(inside({ ...fn, frame }, node.body)) : undefined;
    this.#running.delete(node);
    return result;
  }

  #tell({ method, receiver }: Use, at: Source<AnyCall>): OldBinding | undefined {
    this.followed.add(at.node);
    const doubt = this.#isMain(partOf(at, receiver)) ? undefined : ELSEWHERE;
    return this.ledger.uncertainly(doubt, () =>
      this.ledger.askIfUnclear(() => this.#dialect.call(callAt(method, at), this)),
    );
  }

  #isMain(receiver: Source): boolean {
    if (!this.ledger.isCertain) return false;
    const given = passed(receiver);
    const parameter = given.node.type === 'Identifier' ? slotAt(given)?.binding : undefined;
    const origins = this.#holders.originsAt(given.node);
    const isEntry = !!parameter && parameter.scope.node === this.#entry;
    const roots = origins.filter(({ kind }) => kind === 'root');
    if (!isEntry && (roots.length < origins.length || !roots.length)) return false;
    const own = roots.flatMap(({ creation }) => creation ?? []);
    this.#choose(own.length ? own : this.#holders.creationsOf('root'), receiver);
    return isEntry || own.every((each) => this.creations?.includes(each));
  }

  /**
   * Picks the container to migrate: the first that the run creates, or else the first that it
   * fills.
   */
  #choose(creations: Code[], at: Source): void {
    if (this.creations) return;
    this.creations = creations;
    const candidates = creations.filter(({ scope }) => !isOnlyTest(scope.file));
    this.ledger.askIfUnclear(() => this.#dialect.configure(candidates, at));
  }

  #create(creation: Code, at: Source): undefined {
    if (!this.ledger.isCertain) return;
    if (this.followed.has(at.node)) this.ledger.ask(new Unclear(at, SECOND_CONTAINER));
    this.#choose([creation], at);
    if (this.creations?.includes(creation)) this.followed.add(at.node);
  }
}
