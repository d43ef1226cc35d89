/**
 * Finds lookups, such as `c.resolve(Db)`, inside a bound value or a factory. Each becomes an item
 * in the new registration's dependency list.
 */

import { setsUp } from '../../source/effects.js';
import { lookUp } from '../../source/scopes.js';
import { type Ast, type FunctionNode, isMethodCall, methodOf } from '../../source/syntax.js';
import { isMention, type Visit, walk } from '../../source/walking.js';
import type { Holders } from './holders.js';
import { type Dialect, type Need, type Source, Unclear } from './model.js';
import { ancestry, outermost } from './references.js';
import { callAt, partOf } from './sources.js';

const USES_CONTAINER =
  'this uses the container for more than a lookup. Write it with asFunction(), and put what it needs into the list.';

/**
 * The method call on `receiver`. Also looks through `context.container`, as in an InversifyJS 6
 * factory.
 */
function callOn(receiver: Visit): Visit | undefined {
  const { key, parent } = outermost(receiver);
  if (key !== 'object' || parent?.node.type !== 'MemberExpression') return undefined;
  const member = outermost(parent);
  if (member.key === 'callee') return member.parent;
  const { property } = parent.node;
  return property.type === 'Identifier' && property.name === 'container'
    ? callOn(parent)
    : undefined;
}

/** Whether code may be skipped without an `if`: after `?.` or `??=`, or as a default. */
const isSkippable = ({ key, parent }: Visit): boolean =>
  (key === 'right' && parent?.node.type === 'AssignmentPattern') ||
  (parent?.node.type === 'AssignmentExpression' &&
    /^(\?\?|\|\||&&)=$/.test(parent.node.operator)) ||
  (key === 'arguments' &&
    [...ancestry(parent as Visit)].some(({ node }) => node.type === 'ChainExpression'));

/**
 * Whether a lookup can become a plain list item, which is resolved before the function runs. The
 * lookup must always run, and only variable declarations without set-up code may come before it.
 */
function runsFirst(call: Visit, body: Source, setUp: Visit | undefined): boolean {
  if (call.branch || [...ancestry(call)].some(isSkippable)) return false;
  if (setUp && setUp.node.end <= call.node.start) return false;
  const statements = body.node.type === 'BlockStatement' ? body.node.body : [];
  return statements.every(
    ({ type, end }) => end > call.node.start || type === 'VariableDeclaration',
  );
}

export function lookupsIn(
  body: Source,
  factory: FunctionNode | undefined,
  holders: Holders,
  dialect: Dialect,
): Need[] {
  const isContainer = (visit: Visit): boolean => {
    if (visit.isInType || (visit.node.type === 'Identifier' && !isMention(visit))) return false;
    const binding = isMention(visit) ? lookUp(visit.node.name, visit.scope, 'value') : undefined;
    return holders.isContainer(visit.node) || (!!binding && binding.scope.node === factory);
  };
  const visits = walk(body);
  const calls = new Set<Visit>();
  for (const receiver of visits.filter(isContainer)) {
    const call = callOn(receiver);
    if (!call || !isMethodCall(call.node)) throw new Unclear(receiver, USES_CONTAINER);
    calls.add(call);
  }
  const setUp = calls.size
    ? visits.find((each) => !each.isDeferred && setsUp(each, body.scope.file))
    : undefined;
  return [...calls].map((call) => {
    const node = call.node as Ast.CallExpression;
    const method = methodOf(node as never);
    const need = dialect.lookup(callAt(method, partOf({ ...call, frame: body.frame }, node)));
    const runs = call.isDeferred ? 'later' : runsFirst(call, body, setUp) ? undefined : 'maybe';
    const isAwaited = outermost(call).parent?.node.type === 'AwaitExpression' && !runs;
    // A deferred lookup becomes `lazy()`, which takes a single required name and is synchronous.
    const isPlain = !runs || !(need?.isMany || need?.isOptional);
    if (!need || !isPlain || (/Async$/.test(method) && !isAwaited))
      throw new Unclear(call, USES_CONTAINER);
    return { ...need, runs };
  });
}
