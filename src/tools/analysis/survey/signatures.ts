/**
 * Finds the parameters that a dependency list has to fill. That excludes a decorator's first
 * parameter, which gets the decorated service, and `use` in `asTransaction((db, use) => …)`. The
 * function given to `asTransaction` is called `begin` here.
 */

import { cannotFit } from '../../source/fitting.js';
import {
  type KnownSignature,
  type Parameter,
  type Signature,
  signatureOf,
} from '../../source/parameters.js';
import { annotationOf, patternOf } from '../../source/syntax.js';
import { ANY, simple, type Type, typeAt, unfolded } from '../../source/types.js';

/**
 * How a call uses its class or function: to build a service, in `asTransaction`, or in `decorate`.
 */
export type Role = 'provider' | 'transaction' | 'decorator';

export const isAnnotated = ({ node }: Parameter): boolean => !!annotationOf(patternOf(node));

/** The `use` parameter of `begin`: the last required parameter, if it can be a function. */
function useOf({ parameters, hasRest }: KnownSignature): Parameter | undefined {
  const last = hasRest ? undefined : parameters.findLast(({ optional }) => !optional);
  return last && !cannotFit(simple('function', 'use'), last.type) ? last : undefined;
}

function beforeUse(signature: KnownSignature): Signature {
  const use = useOf(signature);
  if (!use) return { kind: 'unknown', why: 'its last one is not the callback `use`' };
  const services = signature.parameters.slice(0, signature.parameters.indexOf(use));
  // `use` comes straight after the list, so no item can be left out.
  return { ...signature, parameters: services.map((each) => ({ ...each, optional: false })) };
}

export function listedSignatureOf(maker: Type, role: Role): Signature {
  const signature = signatureOf(maker);
  if (signature.kind !== 'known' || role === 'provider') return signature;
  return role === 'transaction'
    ? beforeUse(signature)
    : { ...signature, parameters: signature.parameters.slice(1) };
}

const parametersIn = (signature: Signature): Parameter[] =>
  signature.kind === 'known' ? signature.parameters : [];

/**
 * Whether a function has type annotations on at least one parameter, and on all that its list
 * fills.
 */
export const declaresTypes = (maker: Type, role: Role): boolean =>
  parametersIn(signatureOf(maker)).some(isAnnotated) &&
  parametersIn(listedSignatureOf(maker, role)).every(isAnnotated);

/** The type of the transaction, where `begin` declares it as in `use: (tx: Tx) => Promise<void>`. */
export function transactionOf(begin: Type): Type {
  const signature = signatureOf(begin);
  const use = signature.kind === 'known' ? useOf(signature) : undefined;
  const { node, scope } = (use && unfolded(use.type).code) ?? {};
  const [first] = node?.type === 'TSFunctionType' ? node.params : [];
  const annotation = first && annotationOf(first);
  return annotation && scope ? typeAt({ node: annotation, scope }) : ANY;
}
