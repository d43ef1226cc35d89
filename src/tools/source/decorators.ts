/** A decorator on a class, a member or a parameter, such as `@inject('db')`. */

import { attempt } from './files.js';
import { type Code, lookUp } from './scopes.js';
import { type Ast, identifierIn, type Node, unwrapped } from './syntax.js';
import { type Thing, thingAt } from './things.js';

export interface Decorator extends Code<Ast.Decorator> {
  /** The exported name: `inject`, even after `import { inject as use }`. */
  name: string;
  /** The container package that exports the decorator, such as `tsyringe`, if there is one. */
  library: string | undefined;
  thing: Thing | undefined;
  args: Code[];
}

function decoratorsAround(node: Node): Ast.Decorator[] {
  const own: Ast.Decorator[] = ('decorators' in node && node.decorators) || [];
  if (node.type === 'TSParameterProperty') return [...own, ...decoratorsAround(node.parameter)];
  return node.type === 'AssignmentPattern' ? [...own, ...decoratorsAround(node.left)] : own;
}

export function decoratorsOf({ node: target, scope }: Code): Decorator[] {
  return decoratorsAround(target).map((node) => {
    const expression = unwrapped(node.expression);
    const isCall = expression.type === 'CallExpression';
    const callee = isCall ? expression.callee : expression;
    const local = identifierIn(callee.type === 'MemberExpression' ? callee.property : callee) ?? '';
    const thing = attempt(() => thingAt({ node: callee, scope }));
    const name = thing?.library ? thing.name : (lookUp(local, scope, 'value')?.from?.name ?? local);
    const args = isCall ? expression.arguments.map((each) => ({ node: each, scope })) : [];
    return { node, scope, name, library: thing?.library, thing, args };
  });
}
