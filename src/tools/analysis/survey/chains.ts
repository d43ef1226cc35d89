/** Finds where a registration's chain ends, and where another registration could be added. */

import type { Code } from '../../source/scopes.js';
import { isMethodCall, methodOf } from '../../source/syntax.js';
import type { Visit } from '../../source/walking.js';
import { STEP } from './receivers.js';
import type { Registration, Step } from './registrations.js';

const ends = new WeakMap<Visit, Step>();

function nextStep({ key, parent: member }: Step): Step | undefined {
  const next = key === 'object' && member?.key === 'callee' ? member.parent : undefined;
  if (!next || !isMethodCall(next.node)) return undefined;
  const method = methodOf(next.node);
  return STEP.test(method) || method === 'register' || method === 'replace'
    ? (next as Step)
    : undefined;
}

/** The last step of the chain that a step is in. */
export function endOfChain(step: Step): Step {
  const passed: Step[] = [];
  let end = step;
  for (let at: Step | undefined = step; at; at = nextStep(at)) {
    end = ends.get(at) ?? at;
    if (ends.has(at)) break;
    passed.push(at);
  }
  for (const each of passed) ends.set(each, end);
  return end;
}

/**
 * The statement that consists only of this registration, if another statement can be put beside it.
 */
export function ownStatementOf({ first, last }: Registration): Code | undefined {
  const statement = last.parent;
  const isAlone =
    !('callee' in first.node.callee.object) && statement?.node.type === 'ExpressionStatement';
  const block = statement?.parent?.node;
  return isAlone && block && 'body' in block && Array.isArray(block.body) ? statement : undefined;
}

/** The resolver expression whose type decides which names the registration's list may contain. */
export function resolverAt({ first, call, addition }: Registration): Code {
  const after = addition?.after;
  if (after && !ownStatementOf(after)) return endOfChain(after.last);
  const { node, scope } = after?.first ?? call ?? first;
  return { node: node.callee.object, scope };
}
