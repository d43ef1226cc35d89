/** Follows the old set-up in the order in which it would run, and notes what it tells its container. */

import { basename } from 'node:path';
import { guarded } from '../../source/collections.js';
import { classThing, fieldOf } from '../../source/fields.js';
import { isOwnSource } from '../../source/files.js';
import { runOrder } from '../../source/loading.js';
import { ownThingAt } from '../../source/own.js';
import type { SourceFile } from '../../source/project.js';
import { type Code, scopeIn, topScope } from '../../source/scopes.js';
import {
  type Ast,
  childrenOf,
  constructorsOf,
  type FunctionNode,
  isClassNode,
  isFunctionNode,
  isMethodCall,
  keyOf,
  type MethodCall,
  methodOf,
  type Node,
  patternOf,
  plainParameters,
  unwrapped,
} from '../../source/syntax.js';
import { exported, memberOf, type Thing } from '../../source/things.js';
import { typeAt } from '../../source/types.js';
import { isBranch } from '../../source/walking.js';
import { Ledger } from './ledger.js';
import {
  type Call,
  type Dialect,
  type Frame,
  type OldBinding,
  type Setup,
  type Source,
  Unclear,
} from './model.js';
import { excerptOf, functionAt, partOf, USES_CONTAINER } from './sources.js';
import { isHandle, MAIN, type Module, type Value, Variables } from './values.js';

type AnyCall = Ast.CallExpression | Ast.NewExpression;

/** What version 6 passes to a module. Later ones pass one object, which has the container's methods. */
const MODULE_ARGUMENTS = [
  'bind',
  'unbind',
  'isBound',
  'rebind',
  'unbindAsync',
  'onActivation',
  'onDeactivation',
];

/** Unlike other reasons, this one lasts to the end of the function. */
const AFTER_RETURN = 'after a return that may come first';

const titleOf = (thing: Thing | undefined): string =>
  thing?.holder ? `${thing.holder.name}.${thing.name}` : (thing?.name ?? '');

export class Runner implements Setup {
  readonly ledger = new Ledger();
  readonly modules: Module[] = [];
  readonly variables = new Variables();
  /** The files that have run, and the classes that they declare, in order. */
  readonly files = new Set<SourceFile>();
  readonly classes: Thing[] = [];
  /** The calls of the container and the functions that have been followed, and what each function gave. */
  readonly followed = new Map<Node, Value | undefined>();
  readonly #dialect: Dialect;
  /** Functions that have nothing to do with the container, unless they are given it. */
  readonly #idle = new Set<Node>();
  #hasContainer = false;
  /** How often the container has been used. */
  #uses = 0;
  /** What the current function returns. */
  #result: Value | undefined;

  constructor(dialect: Dialect) {
    this.#dialect = dialect;
  }

  /** Runs a file, after those that it imports. */
  runFile(first: SourceFile): void {
    this.ledger.beginRun();
    for (const file of runOrder(first, (each) => this.files.has(each))) {
      this.files.add(file);
      const frame = {
        fn: undefined,
        args: new Map(),
        caller: undefined,
        title: basename(file.path),
      };
      this.#evaluateChildren({ node: file.program, scope: topScope(file), frame });
    }
  }

  /** Runs a function that only the application calls. */
  runEntry(fn: Code<FunctionNode>, thing: Thing): void {
    this.ledger.beginRun();
    this.#invoke(fn, titleOf(thing), [], [], undefined);
  }

  refuseContainerIn(source: Source): void {
    const before = this.#uses;
    const value = this.ledger.uncertainly('in a factory', () => this.#evaluateArgument(source));
    if (this.#uses > before || isHandle(value)) throw new Unclear(source, `this ${USES_CONTAINER}`);
  }

  load(source: Source): void {
    const module = this.#evaluate(source);
    if (module?.kind !== 'module')
      throw new Unclear(
        source,
        `the module ${excerptOf(source)} cannot be read. Move its bindings by hand.`,
      );
    module.isLoaded = true;
    const methods = MODULE_ARGUMENTS.map((name): Value => ({ kind: 'method', name }));
    this.#invoke(module.fn, module.title, [], methods, module.fn.frame);
  }

  #evaluateChildren(source: Source): undefined {
    const { node, scope, frame } = source;
    const inner = node.type === 'Program' ? scope : scopeIn(node, scope);
    const before = this.ledger.uncertainty;
    for (const [key, child] of childrenOf(node, scope.file.project.keys)) {
      if (isBranch(node, key))
        this.ledger.uncertainty ??= /^(For|While|DoWhile)/.test(node.type)
          ? 'in a loop'
          : 'under a condition';
      this.#evaluate({ node: child, scope: inner, frame });
    }
    if (this.ledger.uncertainty !== AFTER_RETURN) this.ledger.uncertainty = before;
  }

  #evaluate(outer: Source): Value | undefined {
    const source = partOf(outer, unwrapped(outer.node));
    const { node } = source;
    const evaluate = (part: Node | null): Value | undefined =>
      part ? this.#evaluate(partOf(source, part)) : undefined;
    if (isFunctionNode(node) || /^(Import|TS(Interface|TypeAlias))/.test(node.type))
      return undefined;
    if (isClassNode(node)) return this.#declare(partOf(source, node));
    switch (node.type) {
      case 'Identifier':
        return this.variables.get(this.variables.slotAt(source));
      case 'MemberExpression':
        if (!node.computed && isHandle(evaluate(node.object)))
          return { kind: 'method', name: node.property.name };
        return this.variables.get(this.variables.slotAt(source));
      case 'AwaitExpression':
        return evaluate(node.argument);
      case 'CallExpression':
      case 'NewExpression':
        return isMethodCall(node)
          ? this.#chain(partOf(source, node))
          : this.#call(partOf(source, node));
      case 'VariableDeclarator':
        return this.#assign(partOf(source, node.id), evaluate(node.init));
      case 'AssignmentExpression':
        return this.#assign(partOf(source, node.left), evaluate(node.right));
      case 'ExportDefaultDeclaration': {
        const value = evaluate(node.declaration);
        if (value) this.variables.set(exported(source.scope.file, 'default', 'value'), value);
        return undefined;
      }
      case 'ReturnStatement':
        this.#result = evaluate(node.argument) ?? this.#result;
        this.ledger.uncertainty = AFTER_RETURN;
        return undefined;
      default:
        return this.#evaluateChildren(source);
    }
  }

  #assign(target: Source, value: Value | undefined): Value | undefined {
    if (!value) return undefined;
    const { node } = target;
    if (node.type !== 'ObjectPattern') {
      const slot = this.variables.slotAt(target);
      if (value.kind === 'module') value.title ||= titleOf(slot);
      this.variables.set(slot, value);
    }
    for (const property of node.type === 'ObjectPattern' && isHandle(value)
      ? node.properties
      : []) {
      if (property.type === 'Property')
        this.#assign(partOf(target, property.value), {
          kind: 'method',
          name: keyOf(property) ?? '',
        });
    }
    return value;
  }

  #declare(source: Source<Ast.Class>): undefined {
    const type = classThing(source);
    if (!type) return;
    const inner = { ...source, scope: scopeIn(source.node, source.scope) };
    for (const member of source.node.body.body) {
      if (member.type === 'StaticBlock') this.#evaluateChildren(partOf(inner, member));
      if (member.type !== 'PropertyDefinition' || !member.static || !member.value) continue;
      const value = this.#evaluate(partOf(inner, member.value));
      this.variables.set(value && memberOf(type, keyOf(member) ?? '', 'value'), value);
    }
    this.classes.push(type);
    this.ledger.askIfUnclear(() => this.#dialect.declare(type, this));
  }

  /** A chain may be thousands of steps long, so this is a loop. */
  #chain(source: Source<MethodCall>): Value | undefined {
    const links: MethodCall[] = [];
    let start: Node = source.node;
    for (; isMethodCall(start); start = unwrapped(start.callee.object)) links.push(start);
    let value = this.#evaluate(partOf(source, start));
    for (const link of links.reverse()) {
      const at = partOf(source, link);
      if (value?.kind === 'binding') this.#step(value.binding, at);
      else if (value?.kind === 'instance')
        value = this.#call(at, fieldOf(value.type, methodOf(link)));
      else value = value && isHandle(value) ? this.#use(value, methodOf(link), at) : this.#call(at);
    }
    return value;
  }

  #callAt(method: string, at: Source<AnyCall>): Call {
    const [type] = at.node.typeArguments?.params ?? [];
    const args = at.node.arguments.map((each) => partOf(at, each));
    this.followed.set(at.node, undefined);
    return { method, at, args, type: type && typeAt(partOf(at, type)) };
  }

  #step(binding: OldBinding, at: Source<MethodCall>): void {
    this.ledger.amend(binding, at, () =>
      this.#dialect.step(binding, this.#callAt(methodOf(at.node), at), this),
    );
  }

  #use(container: Value, method: string, at: Source<AnyCall>): Value | undefined {
    this.#uses++;
    if (/^createChild/.test(method)) return { kind: 'container', isMain: false };
    if (this.#dialect.readers.test(method)) return undefined;
    const reason =
      container.kind === 'container' &&
      !container.isMain &&
      'for a child, or for a second container';
    const tell = (): OldBinding | undefined =>
      this.ledger.askIfUnclear(() => this.#dialect.call(this.#callAt(method, at), this));
    const binding = reason ? this.ledger.uncertainly(reason, tell) : tell();
    return binding ? { kind: 'binding', binding } : container;
  }

  /** A function that is passed on may be called any number of times. */
  #evaluateArgument(source: Source): Value | undefined {
    const node = unwrapped(source.node);
    if (!isFunctionNode(node)) return this.#evaluate(source);
    const fn = partOf(source, node);
    this.ledger.uncertainly('in a loop or a callback', () =>
      this.#invoke(fn, '', [], [], source.frame),
    );
    return undefined;
  }

  #create(name: string, at: Source<AnyCall>): Value | undefined {
    const [argument] = at.node.arguments.map((each) => partOf(at, each));
    const fn = argument && functionAt(argument);
    if (/ContainerModule$/.test(name) && fn) {
      this.modules.push({ kind: 'module', fn, title: '', isLoaded: false });
      return this.modules.at(-1);
    }
    if (name !== 'Container') return undefined;
    if (this.#hasContainer) return { kind: 'container', isMain: false };
    this.#hasContainer = true;
    this.#uses++;
    this.ledger.askIfUnclear(() => this.#dialect.configure(argument));
    return MAIN;
  }

  #call(at: Source<AnyCall>, known?: Thing): Value | undefined {
    const target = partOf(at, unwrapped(at.node.callee));
    const callee = known ?? this.variables.slotAt(target);
    const handle = this.variables.get(callee);
    if (handle?.kind === 'method') return this.#use(MAIN, handle.name, at);
    if (callee?.library === 'inversify') {
      const isHarmless = /^decorate\(injectable\(\)/.test(excerptOf(at).slice(1));
      if (callee.name === 'decorate' && !isHarmless)
        this.ledger.ask(at, 'decorate() is not read. Wire this class by hand.');
      return this.#create(callee.name, at);
    }

    const args = at.node.arguments.map((each) => partOf(at, each));
    const values = args.map((each) => this.#evaluateArgument(each));
    const code = isFunctionNode(target.node) ? target : callee?.code;
    const isReadable = code && isOwnSource(code.scope.file.path);
    if (isReadable && isFunctionNode(code.node))
      return this.#invoke(
        { node: code.node, scope: code.scope },
        titleOf(callee),
        args,
        values,
        at.frame,
      );
    if (isReadable && isClassNode(code.node) && callee)
      return this.#construct(callee, args, values, at.frame);
    if (values.some(isHandle)) {
      this.#uses++;
      this.ledger.ask(
        at,
        `the container is passed to ${excerptOf(target)}, which cannot be read. Move what that binds by hand.`,
      );
    }
    return undefined;
  }

  #construct(
    type: Thing,
    args: Source[],
    values: (Value | undefined)[],
    caller: Frame | undefined,
  ): Value {
    const { node, scope: outer } = type.code as Code<Ast.Class>;
    const scope = scopeIn(node, outer);
    for (const member of node.body.body) {
      if (member.type !== 'PropertyDefinition' || member.static || !member.value) continue;
      const { value: initial } = member;
      const value = guarded(member, () => this.#evaluate({ node: initial, scope, frame: caller }));
      this.variables.set(value && fieldOf(type, keyOf(member) ?? ''), value);
    }
    for (const fn of constructorsOf(node))
      this.#invoke({ node: fn, scope }, type.name, args, values, caller);
    return { kind: 'instance', type };
  }

  #invoke(
    fn: Code<FunctionNode>,
    title: string,
    args: Source[],
    values: (Value | undefined)[],
    caller: Frame | undefined,
  ): Value | undefined {
    const { node } = fn;
    const { body } = node;
    if (!body || (this.#idle.has(node) && !values.some(Boolean))) return undefined;
    const frame: Frame = {
      fn: node,
      args: new Map(),
      caller,
      title: title || (caller?.title ?? ''),
    };
    const scope = scopeIn(node, fn.scope);
    for (const [index, parameter] of plainParameters(node).entries()) {
      const pattern = { node: patternOf(parameter), scope };
      const [argument, thing] = [args[index], ownThingAt(pattern)];
      if (argument && thing) frame.args.set(thing, argument);
      this.variables.set(thing, undefined);
      this.#assign(pattern, values[index]);
    }

    const outer = { result: this.#result, uncertainty: this.ledger.uncertainty, uses: this.#uses };
    this.#result = undefined;
    const result = guarded(
      node,
      () => this.#evaluate({ node: body, scope, frame }) ?? this.#result,
    );
    this.#result = outer.result;
    this.ledger.uncertainty = outer.uncertainty;
    if (this.#uses === outer.uses && !result) this.#idle.add(node);
    this.followed.set(node, result);
    return result;
  }
}
