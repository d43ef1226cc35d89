/** A `Registration` describes one chain such as `register(Car, [Engine]).asSingleton()`. */

import { signatureOf } from '../../source/parameters.js';
import type { Code } from '../../source/scopes.js';
import {
  isClassNode,
  isFunctionNode,
  type MethodCall,
  methodOf,
  type Node,
  stringIn,
  unwrapped,
} from '../../source/syntax.js';
import { onceAt, ownExportOf, type Thing, thingAt } from '../../source/things.js';
import {
  ANY,
  isCast,
  isPromiseType,
  named,
  reference,
  resultOf,
  simple,
  type Type,
  typeAt,
  typeOfValue,
} from '../../source/types.js';
import type { Visit } from '../../source/walking.js';
import type { Receiver } from './receivers.js';
import { declaresTypes, type Role, transactionOf } from './signatures.js';

/** One method call in a chain, such as `.asSingleton()`. */
export type Step = Visit<MethodCall>;

export interface Registration {
  name: Thing | undefined;
  receiver: Receiver;
  /** A `decorate` call has a list like a registration, but registers no name. */
  role: Role;
  /** The call of `register`, `replace` or `decorate`. `last` is the registration's last step. */
  first: Step;
  last: Step;
  /** The steps after the first. */
  steps?: Step[];
  /**
   * The call that takes the dependency list. `maker` is the class or function that the list is for.
   */
  call?: Step | undefined;
  maker?: Type | undefined;
  /** The type of the service, unless the registration builds a class with `new`. */
  gives?: (() => Type) | undefined;
  tags: Thing[];
  /** The properties that are set with `prop()`. */
  properties: string[];
  /**
   * `chain`: the arguments come from `withConstructor()` or `withParameters()`. `factory`: from
   * `setFactory()`.
   */
  wiredBy?: 'chain' | 'factory';
  /** Set if `--add` created this registration: which one to write it after, and its lifetime. */
  addition?: { after: Registration; lifetime: 'transient' | 'singleton' | 'scoped' };
}

/** A plain function counts as a class if its name starts with a capital letter. */
const isClass = (thing: Thing): boolean =>
  thing.kind === 'class' ||
  (/^(function|builtin|missing)$/.test(thing.kind) && /^[A-Z]/.test(thing.name));

/** The `Thing` for a service name. `undefined` if the name can vary, as a parameter does. */
export function nameAt({ node: outer, scope }: Code): Thing | undefined {
  const node = unwrapped(outer);
  const callee = node.type === 'CallExpression' ? thingAt({ node: node.callee, scope }) : undefined;
  const isSharedSymbol =
    callee?.holder?.name === 'Symbol' && stringIn((node as MethodCall).arguments[0]) !== undefined;
  if (ownExportOf(callee) === 'token' || isSharedSymbol)
    return onceAt({ node, scope }, '', { kind: 'other', name: '', code: { node, scope } });
  const thing = thingAt({ node, scope });
  const varies =
    thing?.kind === 'other' &&
    !thing.code &&
    !thing.holder &&
    (!thing.annotation || thing.binding?.isParameter);
  return varies ? undefined : thing;
}

/** A class or a function, with any type arguments, as in `Repo<Dog>`. */
function makerAt({ node, scope }: Code): Type | undefined {
  const thing = thingAt({ node, scope });
  return (
    thing &&
    reference(thing, node.type === 'TSInstantiationExpression' ? node.typeArguments : null, scope)
  );
}

export function begin(first: Step, receiver: Receiver): Registration {
  const code = { node: first.node.arguments[0] as Node, scope: first.scope };
  const name = nameAt(code);
  const builds = name && isClass(name) && { call: first, maker: makerAt(code) };
  return {
    name,
    receiver,
    role: 'provider',
    first,
    last: first,
    tags: [],
    properties: [],
    ...builds,
  };
}

/** The index of the dependency list among the arguments of its call. */
export const listIndexOf = (role: Role): number => (role === 'decorator' ? 2 : 1);

/**
 * The function in a call that takes a list. An inline function without type annotations is skipped,
 * because it infers its types from the list.
 */
function functionIn({ node: call, scope }: Step, role: Role): Type | undefined {
  const [argument, list] = call.arguments.slice(listIndexOf(role) - 1);
  if (!argument) return undefined;
  const node = unwrapped(argument);
  if (!isFunctionNode(node)) return makerAt({ node: argument, scope });
  const maker = named(
    onceAt({ node, scope }, '', { kind: 'function', name: '', code: { node, scope } }),
  );
  const isTyped = declaresTypes(maker, role) && !isCast(argument);
  // The function given to `asTransaction` is never autowired, so it needs a list even without
  // types.
  return isTyped || (role === 'transaction' && !list) ? maker : undefined;
}

export function decoration(step: Step, receiver: Receiver): Registration {
  const maker = functionIn(step, 'decorator');
  return { ...begin(step, receiver), role: 'decorator', call: step, maker, gives: () => ANY };
}

function awaited(fn: Code): Type {
  const type = isFunctionNode(fn.node) ? resultOf({ node: fn.node, scope: fn.scope }) : ANY;
  return isPromiseType(type) ? (type.args[0] ?? ANY) : type;
}

export function addStep(registration: Registration, step: Step): void {
  const { node, scope } = step;
  const args = node.arguments.map((each): Code => ({ node: each, scope }));
  const [argument] = args;
  function provide(gives: (() => Type) | undefined, maker?: Type, role: Role = 'provider'): void {
    Object.assign(registration, { role, gives, maker, call: maker && step });
  }
  registration.last = step;
  registration.steps = [...(registration.steps ?? []), step];
  switch (methodOf(node)) {
    case 'tag':
      registration.tags.push(...args.flatMap((each) => thingAt(each) ?? []));
      break;
    case 'prop':
      registration.properties.push((argument && thingAt(argument)?.name) ?? '');
      break;
    case 'setFactory':
      registration.wiredBy = 'factory';
      break;
    case 'withConstructor':
    case 'withParameters':
      registration.wiredBy ??= 'chain';
      break;
    case 'fromScope': {
      const [type] = node.typeArguments?.params ?? [];
      provide(() => typeAt(type && { node: type, scope }));
      break;
    }
    case 'instance':
      provide(() => (argument ? typeOfValue(argument) : ANY));
      break;
    case 'asAlias':
      provide(() => ANY);
      break;
    case 'as': {
      const maker = argument && makerAt(argument);
      provide(maker && !isCast(argument.node) ? undefined : () => ANY, maker);
      break;
    }
    case 'asFunction': {
      const maker = functionIn(step, 'provider');
      const fn = maker?.thing?.code ?? (argument && { node: unwrapped(argument.node), scope });
      provide(() => (fn ? awaited(fn) : ANY), maker);
      break;
    }
    case 'asTransaction': {
      const maker = functionIn(step, 'transaction');
      provide(() => (maker ? transactionOf(maker) : ANY), maker, 'transaction');
      break;
    }
  }
}

/** The class that a registration builds with `new`. */
export function classOf({ maker, gives }: Registration): Type | undefined {
  if (!maker?.thing || gives) return undefined;
  const node = maker.thing.code?.node;
  const count =
    (isClassNode(node) && !maker.args.length && node.typeParameters?.params.length) || 0;
  if (!count) return maker;
  // The compiler infers type arguments from the list if the parameters use them, so they are
  // unknown here.
  const inferred = named(maker.thing, Array(count).fill(simple('other', '?')));
  const signature = signatureOf(inferred);
  const isInferred =
    signature.kind === 'known' && signature.parameters.some(({ type }) => type.key.includes('?'));
  return isInferred ? inferred : maker;
}
