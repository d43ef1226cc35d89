/**
 * A `Replay` repeats one registration or decorator on a real resolver, with empty stand-ins for the
 * user's classes and functions. Parts that cannot be read are left out. That can hide a fault, but
 * never causes a false report.
 */

import {
  type Callable,
  type IDependencyResolver,
  lazy,
  type Name,
  optional,
  SERVICES_NAME,
  tagged,
  value,
} from '../../../core.js';
import { unitOfWork } from '../../../http/index.js';
import type { Code } from '../../source/scopes.js';
import { identifierIn, isMethodCall, methodOf, type Node, unwrapped } from '../../source/syntax.js';
import type { Thing } from '../../source/things.js';
import { walk } from '../../source/walking.js';
import { bodyOf } from '../survey/functions.js';
import { isConstructible } from '../survey/identity.js';
import { helperAt } from '../survey/library.js';
import type { Step } from '../survey/registrations.js';
import { UNNAMED } from '../survey/uses.js';
import type { Change } from './history.js';
import type { Names } from './names.js';
import { hookAt, injectListOf, isAsync, makerAt, parametersOf, standIn } from './stand-ins.js';

/** A place where a registration names a dependency. */
export interface Mention {
  at: Code;
  /**
   * The helper or method that is given the name, such as `lazy` or `ref`. `list` for a plain list
   * item.
   */
  by: string;
}

/** Code that was left out of a model, such as a list in a variable, and the reason. */
export interface Doubt {
  at: Code;
  why: string;
}

const WRAPPERS: Record<string, (name: never) => unknown> = { optional, lazy, tagged };
const REFERENCE = /^ref(Optional|Lazy|Tagged)?$/;
const NOTHING = value(undefined);

export class Replay {
  readonly change: Change;
  readonly mentions = new Map<Name, Mention>();
  /** The parts of the registration that were left out, because they cannot be read. */
  readonly doubts: Doubt[] = [];
  /** The step that set the lifetime, such as `asSingleton()`. */
  lifetimeAt: Code | undefined;
  #maker: Thing | undefined;
  #isResultAsync = false;
  #isInitAsync = false;
  readonly #resolver: IDependencyResolver;
  readonly #names: Names;

  /** Throws if the resolver rejects a step. */
  constructor(change: Change, name: Name, resolver: IDependencyResolver, names: Names) {
    const { method, args, registration } = change;
    this.change = change;
    this.#resolver = resolver;
    this.#names = names;
    if (!registration) {
      this.#call(method, name, ...this.#withList(args.slice(1)));
      return;
    }
    this.#call(method, name);
    if (isConstructible(registration.name as Thing)) this.#provide('as', args);
    for (const step of registration.steps ?? []) this.#step(step);
  }

  /** True only if the service is certainly async. */
  get isAsync(): boolean {
    return this.#isResultAsync || this.#isInitAsync;
  }

  #call(method: string, ...args: unknown[]): void {
    Reflect.apply(Reflect.get(this.#resolver, method), this.#resolver, args);
  }

  /**
   * Where to report a finding about `code`. If that is a `$inject` in the class's own file, report
   * at the registration instead, so that the class's file can be linted by itself.
   */
  #placeFor(code: Code): Code {
    const { at, args } = this.change;
    return code.scope.file === at.scope.file ? code : (args[0] as Code);
  }

  #leaveOut<T>(at: Code, why: string, substitute: T): T {
    this.doubts.push({ at: this.#placeFor(at), why });
    return substitute;
  }

  #name(at: Code | undefined, by: string): Name | undefined {
    const name = this.#names.at(at);
    if (at && !name) this.#leaveOut(at, UNNAMED, undefined);
    if (at && name && !this.mentions.has(name))
      this.mentions.set(name, { at: this.#placeFor(at), by });
    return name;
  }

  #item(code: Code): unknown {
    const { scope } = code;
    const node = unwrapped(code.node);
    const helper = node.type === 'CallExpression' ? helperAt({ node: node.callee, scope }) : '';
    if (node.type !== 'CallExpression' || !helper) return this.#name(code, 'list') ?? NOTHING;
    if (helper === 'value') return NOTHING;
    const names = node.arguments.flatMap((each) => this.#name({ node: each, scope }, helper) ?? []);
    if (helper === 'unitOfWork') return unitOfWork(...names);
    return (names[0] && WRAPPERS[helper]?.(names[0] as never)) || NOTHING;
  }

  #items(elements: (Node | null)[], { scope }: Code): unknown[] {
    return elements.map((node) => (node ? this.#item({ node, scope }) : NOTHING));
  }

  #list(code: Code): unknown[] {
    const node = unwrapped(code.node);
    return node.type === 'ArrayExpression'
      ? this.#items(node.elements, code)
      : this.#leaveOut(code, 'this list is not written out', []);
  }

  /** A stand-in for a class or a function, and its dependency list if it has one. */
  #withList([code, listCode]: Code[]): [Callable, unknown[]?] {
    const maker = code && makerAt(code);
    const list = listCode && this.#list(listCode);
    // With an explicit list, the parameters matter only if the list has `'$services'`.
    if (list && !list.includes(SERVICES_NAME)) return [standIn(), list];
    const parameters = maker && !this.doubts.length ? parametersOf(maker) : undefined;
    if (list) return [standIn(parameters), list];
    const inject = maker && injectListOf(maker, code.scope.file);
    if (inject) return [standIn(parameters, this.#list(inject))];
    if (parameters && inject === null) return [standIn(parameters)];
    const why = 'its parameters or its $inject cannot be read';
    return [this.#resolver.isAutowired ? this.#leaveOut(code as Code, why, standIn()) : standIn()];
  }

  #provide(method: string, args: Code[]): void {
    const [first] = args as [Code];
    const array = unwrapped(first.node);
    const last = array.type === 'ArrayExpression' && array.elements.at(-1);
    const maker = makerAt(last ? { ...first, node: last } : first);
    this.#maker = maker?.thing;
    this.#isInitAsync = false;
    this.#isResultAsync =
      method === 'asTransaction' || (method === 'asFunction' && isAsync(this.#maker));
    if (!last) {
      this.#call(method, ...this.#withList(args));
      return;
    }
    // In `[...names, fn]`, an unregistered string may be a constant, or leave a parameter to its
    // default. So the stand-in needs the real parameters.
    const parameters = maker && parametersOf(maker);
    const items = parameters
      ? this.#items(array.elements.slice(0, -1), first)
      : this.#leaveOut(first, 'the parameters of this function cannot be read', []);
    this.#call(method, [...items, standIn(parameters)]);
  }

  /**
   * A stand-in for a `compose()` callback, which makes the references that the real one always
   * makes.
   */
  #composed(callback: Code): Callable {
    const node = unwrapped(callback.node);
    const references = walk({ ...callback, node }).flatMap((visit) => {
      const { node: call, scope, branch } = visit;
      if (call.type !== 'CallExpression' || branch || bodyOf(scope) !== node) return [];
      const step = (isMethodCall(call) ? methodOf(call) : identifierIn(call.callee)) ?? '';
      const at = REFERENCE.test(step) && call.arguments[0];
      const name = at && this.#name({ node: at, scope }, step);
      return name ? { step, name } : [];
    });
    const compose = (tools: Record<string, (name: Name) => unknown>): unknown[] =>
      references.map(({ step, name }) => tools[step]?.(name));
    return this.#leaveOut(
      callback,
      'this callback may refer to more services',
      compose as Callable,
    );
  }

  #step(step: Step): void {
    const method = methodOf(step.node);
    const args = step.node.arguments.map((node) => ({ node, scope: step.scope }));
    const [first] = args;
    if (/^(asSingleton|asScoped|eager|onStart|asTransaction|fromScope)$/.test(method))
      this.lifetimeAt = step;
    if (method === 'onInit') this.#isInitAsync = !!first && isAsync(hookAt(first, this.#maker));
    if (/^(instance|asAlias|fromScope|setFactory)$/.test(method))
      [this.#isResultAsync, this.#isInitAsync] = [false, false];

    if (!first) this.#call(method);
    else if (/^as(Function|Transaction)?$/.test(method)) this.#provide(method, args);
    else if (method === 'compose') this.#call(method, this.#composed(first));
    else if (method === 'param' && first.node.type === 'Literal')
      this.#call(method, first.node.value);
    else if (/^(param|prop|func)$/.test(method)) this.#call(method, this.#names.at(first) ?? {});
    else if (method === 'asAlias') this.#call(method, this.#name(first, method));
    else if (method === 'tag') this.#tag(args);
    else if (REFERENCE.test(method)) this.#refer(method, first);
    // The remaining steps take a value, a hook or a factory.
    else this.#call(method, standIn());
  }

  #tag(args: Code[]): void {
    for (const tag of args.flatMap((each) => this.#name(each, 'tag') ?? [])) this.#call('tag', tag);
  }

  #refer(method: string, at: Code): void {
    const name = this.#name(at, method);
    this.#call(name ? method : 'val', name);
  }
}
