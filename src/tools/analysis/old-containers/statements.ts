/** Classifies the statements of the old set-up by whether they have side effects. */

import { guarded } from '../../source/collections.js';
import { loadingStatementsOf } from '../../source/loading.js';
import { textOf } from '../../source/project.js';
import { type Binding, type Code, lookUp, type Scope, scopeIn } from '../../source/scopes.js';
import {
  constructorsOf,
  type FunctionNode,
  isClassNode,
  isFunctionNode,
  type Node,
  requiredBy,
} from '../../source/syntax.js';
import { isMention, type Visit, walk } from '../../source/walking.js';
import type { Holders } from './holders.js';
import type { Statement } from './model.js';
import { ancestry, slotAt } from './references.js';

/** Calls that create a value and have no side effect. */
const MAKERS =
  /^(Symbol(\.for)?|Object\.(freeze|keys|values|entries)|Map|Set|Number|String|Boolean|parseInt)$/;

const isQuiet = (fn: FunctionNode, scope: Scope): boolean =>
  !fn.body || !!guarded(fn, () => !acts({ node: fn.body as Node, scope: scopeIn(fn, scope) }));

/** Whether a class's constructor only assigns its own fields, and the class has no base. */
function isPlainClass(code: Code | undefined): boolean {
  if (!code || !isClassNode(code.node) || code.node.superClass) return false;
  const inner = scopeIn(code.node, code.scope);
  return constructorsOf(code.node).every((fn) => isQuiet(fn, inner));
}

/** Whether a function only computes its result, without side effects. */
const isPlainFunction = (code: Code | undefined): boolean =>
  !!code && isFunctionNode(code.node) && !!code.node.body && isQuiet(code.node, code.scope);

/** Whether a `require` stands for an import: its result is kept, or it is a statement at the top of its file. */
const isImport = ({ parent, scope }: Visit): boolean =>
  !!parent &&
  (/^(VariableDeclarator|MemberExpression)$/.test(parent.node.type) ||
    loadingStatementsOf(scope.file).has(parent.node));

function isEffect(visit: Visit): boolean {
  const { node, scope } = visit;
  switch (node.type) {
    case 'CallExpression':
    case 'NewExpression': {
      if (requiredBy(node) !== undefined) return !isImport(visit);
      const callee = slotAt({ node: node.callee, scope });
      const isMaker =
        node.callee.end - node.callee.start < 20 && MAKERS.test(textOf(scope.file, node.callee));
      if (isMaker || callee?.library || isPlainClass(callee?.code)) return false;
      return (
        node.callee.type !== 'Identifier' ||
        node.type === 'NewExpression' ||
        !isPlainFunction(callee?.code)
      );
    }
    case 'AssignmentExpression':
      return !/^(module\.exports|exports\.|this\.)/.test(textOf(scope.file, node.left));
    case 'UnaryExpression':
      return node.operator === 'delete';
    default:
      return /^((Await|Update|TaggedTemplate|Import)Expression|ThrowStatement)$/.test(node.type);
  }
}

/** Whether running `code` may have a side effect. The calls in `exempt` do not count. */
export function acts(code: Code, exempt: Node[] = []): boolean {
  if (isClassNode(code.node)) return false;
  return walk(code).some(
    (visit) => !visit.isDeferred && !exempt.includes(visit.node) && isEffect(visit),
  );
}

/** Whether a statement may leave the function or the loop that it is in. */
export function mayLeave(code: Code): boolean {
  const isBreakable = ({ node }: Visit): boolean =>
    /^(For\w*|\w*While|Switch)Statement$/.test(node.type);
  return walk(code).some(
    (visit) =>
      !visit.isDeferred &&
      (visit.node.type === 'ReturnStatement' ||
        (/^(Break|Continue)Statement$/.test(visit.node.type) &&
          ![...ancestry(visit)].some(isBreakable))),
  );
}

export function variablesIn(code: Code): Binding[] {
  return walk(code)
    .filter(isMention)
    .flatMap(({ node, scope, isInType }) =>
      isInType ? [] : (lookUp(node.name, scope, 'value') ?? []),
    );
}

/**
 * Tells the set-up's own statements from the application's, which use the container or its
 * services.
 */
export class Statements {
  readonly #holders: Holders;
  /** The statements that have used the container, or a variable that came from it. */
  readonly #listed = new Set<Node | undefined>();

  constructor(holders: Holders) {
    this.#holders = holders;
  }

  kindOf(code: Code): Statement['kind'] {
    if (!acts(code)) return 'inert';
    const isListed =
      walk(code).some(({ node }) => this.#holders.isContainer(node)) ||
      variablesIn(code).some(({ statement }) => this.#listed.has(statement));
    if (isListed) this.#listed.add(code.node);
    return isListed ? 'listed' : 'acting';
  }
}
