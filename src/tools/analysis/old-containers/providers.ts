/** Reads the class, the value or the factory that a binding is given. */

import { scopeIn } from '../../source/scopes.js';
import type { Node } from '../../source/syntax.js';
import { type Provider, type Setup, type Source, Unclear } from './model.js';
import { isPromiseAt } from './promises.js';
import { excerptOf, functionAt, nameAt, passed } from './sources.js';

export const UNKNOWN_CLASS =
  'the source does not show which class this is. Register it by hand, or write a binding for each choice under an `if`.';

export function classAt(source: Source): Provider {
  const type = nameAt(source, UNKNOWN_CLASS);
  if (type.kind !== 'class') throw new Unclear(source, `${excerptOf(source)} is no class.`);
  return { kind: 'class', type };
}

export function valueAt(value: Source, setup: Setup): Provider {
  const needs = setup.lookupsIn(value);
  if (needs.length && isPromiseAt(value))
    throw new Unclear(
      value,
      'this promise is made from other services. Write it with asFunction().',
    );
  return { kind: 'value', value, needs };
}

export const UNREADABLE_FACTORY = 'this factory cannot be read. Write it with asFunction().';

/**
 * Reads a factory: a function that the old container calls with the container, or with a context.
 */
export function factoryAt(source: Source, setup: Setup): Provider {
  const fn = functionAt(source);
  if (!fn?.node.body || fn.node.generator) throw new Unclear(source, UNREADABLE_FACTORY);
  const { node, scope, frame } = fn;
  const needs = setup.lookupsIn(
    { node: node.body as Node, scope: scopeIn(node, scope), frame },
    node,
  );
  const isNamed = passed(source).node !== node;
  return isNamed && !node.params.length && !needs.length
    ? { kind: 'function', fn: passed(source), needs }
    : { kind: 'factory', fn, needs };
}
