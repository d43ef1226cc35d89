/**
 * Checks whether TypeScript would accept a string or a symbol in a list. The resolver's type has to
 * know such a name, from an earlier step of the chain or from a service map. Classes and tokens are
 * always accepted.
 */

import { guarded } from '../../source/collections.js';
import { isTypeScript } from '../../source/files.js';
import { lacksMember } from '../../source/fitting.js';
import { type Code, resultsOf } from '../../source/scopes.js';
import { isFunctionNode, isMethodCall, methodOf, type Node } from '../../source/syntax.js';
import { ownExportOf, type Thing, thingAt } from '../../source/things.js';
import { type Type, typeAt, unfolded } from '../../source/types.js';
import { isResolverType } from '../survey/receivers.js';
import type { Registration } from '../survey/registrations.js';
import type { Survey } from '../survey/survey.js';
import { isBuiltIn } from './items.js';
import { isSymbolCall } from './symbols.js';

export const isPlainSymbol = ({ code }: Thing): boolean => isSymbolCall(code?.node);

/** Whether the type of the expression `resolver` knows `name`, whose `registrations` are given. */
export function isKnownAt(
  resolver: Code,
  name: Thing,
  registrations: Registration[],
  survey: Survey,
): boolean {
  const { receivers } = survey;
  const needsMap = isPlainSymbol(name) || (name.kind === 'string' && !isBuiltIn(name));
  if (!needsMap || !isTypeScript(resolver.scope.file.path)) return true;
  // A symbol in an object has the plain type `symbol`, so the compiler cannot tell it from others.
  const hasOwnType = name.kind === 'string' || !name.holder;

  function isInMap(map: Type | undefined): boolean {
    return !map || map.kind === 'any' || (hasOwnType && !lacksMember(map, name.name));
  }

  function isInType(annotation: Code): boolean {
    const { node, scope } = annotation;
    if (node.type === 'TSTypeQuery') return isKnown({ node: node.exprName, scope });
    const type = unfolded(typeAt(annotation));
    if (type.code?.node.type === 'TSTypeQuery') return isInType(type.code);
    return !isResolverType(type.thing) || isInMap(type.args[0]);
  }

  function isInResult(code: Code | undefined): boolean | undefined {
    if (!code || !isFunctionNode(code.node)) return undefined;
    const { node, scope } = code;
    return node.returnType
      ? isInType({ node: node.returnType, scope })
      : resultsOf({ node, scope }).some(isKnown);
  }

  function isInModule({ node, scope }: Code): boolean {
    return !!isInResult(isFunctionNode(node) ? { node, scope } : thingAt({ node, scope })?.code);
  }

  function isInStart({ node, scope }: Code): boolean {
    const at = (each: Node | undefined): boolean => !each || isKnown({ node: each, scope });
    if (node.type === 'AwaitExpression') return at(node.argument);
    if (node.type !== 'CallExpression') {
      const { annotation, code } = receivers.slotAt({ node, scope }) ?? {};
      return annotation
        ? isInType(annotation)
        : !code || code.node.type === 'Program' || isKnown(code);
    }
    const [map] = node.typeArguments?.params ?? [];
    const isDeclared = !!map && isInMap(typeAt({ node: map, scope }));
    if (isMethodCall(node) && methodOf(node) === 'create')
      return isDeclared || at(node.callee.object);
    const callee = thingAt({ node: node.callee, scope });
    if (ownExportOf(callee) === 'createResolver') return isDeclared;
    return ownExportOf(callee) === 'fork'
      ? at(node.arguments[0])
      : (isInResult(callee?.code) ?? true);
  }

  function isKnown({ node, scope }: Code): boolean {
    const start = receivers.startOf(node);
    const isBefore = (step: Code): boolean =>
      receivers.startOf(step.node) === start && step.node.end <= node.end;
    const isLearnt = (): boolean =>
      registrations.some(({ first }) => isBefore(first)) ||
      survey.calls.modules
        .filter(isBefore)
        .some((step) => isInModule({ node: step.node.arguments[0] as Node, scope }));
    return !!guarded(node, () => (hasOwnType && isLearnt()) || isInStart({ node: start, scope }));
  }

  return isKnown(resolver);
}
