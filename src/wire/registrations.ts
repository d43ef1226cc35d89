/** The first stage: what the wiring registers. */

import { type SyntaxNode, unwrapped } from '../plugin/syntax.js';
import type { SourceFile } from './reading/project.js';
import { type Code, resultsOf, type Scope, scopeIn, topScope } from './reading/scopes.js';
import { type Thing, thingAt } from './reading/things.js';
import { ANY, named, type Type, typeAt, typeOfValue } from './reading/types.js';
import { methodOf, type Receiver, Receivers, STEP } from './receivers.js';

export interface Registration {
  name: Thing | undefined;
  receiver: Receiver;
  /** The call of `register` or `replace`, and its last step. */
  first: Code;
  last: Code;
  /** The call that takes the list, and the class or function that it is for. */
  call?: Code | undefined;
  maker?: Thing | undefined;
  /** What it gives, where that is not a class of its own. */
  gives?: (() => Type) | undefined;
  tags: Thing[];
  /** Its arguments come from the chain or from a factory. */
  isWired?: boolean;
  /** `--add` has made it, and it is written after this one. */
  after?: Registration;
}

export interface Wiring {
  registrations: Registration[];
  parents: Map<SyntaxNode, SyntaxNode>;
}

/** Every call of a method and every assignment in a file, in the order in which they are written. */
function stepsIn(file: SourceFile, parents: Wiring['parents']): Code[] {
  const found: Code[] = [];
  const waiting: Code[] = [{ node: file.program, scope: topScope(file) }];
  for (let code = waiting.pop(); code; code = waiting.pop()) {
    const { node } = code;
    if (methodOf(node) || node.type === 'AssignmentExpression') found.push(code);
    const scope: Scope = scopeIn(node, code.scope);
    for (const child of Object.values(node).flat()) {
      if (typeof child?.type !== 'string') continue;
      parents.set(child, node);
      waiting.push({ node: child, scope });
    }
  }
  const placeOf = ({ node }: Code): number => (node.callee?.property ?? node).start;
  return found.sort((a, b) => placeOf(a) - placeOf(b));
}

/** A plain function counts as a class if it is named like one. */
const isClass = (thing: Thing | undefined): boolean =>
  !!thing &&
  (thing.kind === 'class' ||
    (/^(function|builtin|missing)$/.test(thing.kind) && /^[A-Z]/.test(thing.name)));

function resultOf(fn: Code | undefined): Type {
  if (!fn?.node.params) return ANY;
  const [result] = resultsOf(fn);
  const type = fn.node.returnType
    ? typeAt({ node: fn.node.returnType, scope: fn.scope })
    : result
      ? typeOfValue(result)
      : ANY;
  return type.thing?.name === 'Promise' ? (type.args[0] ?? ANY) : type;
}

function addStep(registration: Registration, step: Code): void {
  const { node, scope } = step;
  const method = methodOf(node);
  const [argument] = node.arguments;
  const things = (): Thing[] =>
    node.arguments.flatMap((each: SyntaxNode) => thingAt({ node: each, scope }) ?? []);
  const provide = (gives: (() => Type) | undefined, maker?: Thing): unknown =>
    Object.assign(registration, { gives, maker, call: maker && step });
  registration.last = step;
  if (method === 'tag') registration.tags.push(...things());
  else if (/^(setFactory|withConstructor|withParameters)$/.test(method))
    registration.isWired = true;
  else if (method === 'fromScope')
    provide(() => typeAt(node.typeArguments && { node: node.typeArguments.params[0], scope }));
  else if (!argument) return;
  else if (method === 'instance') provide(() => typeOfValue({ node: argument, scope }));
  else if (method === 'asAlias') provide(() => ANY);
  else if (method === 'as' || method === 'asFunction') {
    const maker = thingAt({ node: argument, scope });
    const code = maker?.code ?? { node: unwrapped(argument) as SyntaxNode, scope };
    if (method === 'as') provide(maker ? undefined : () => ANY, maker);
    else provide(() => resultOf(code), maker);
  }
}

export function findRegistrations(files: SourceFile[]): Wiring {
  const parents: Wiring['parents'] = new Map();
  const receivers = new Receivers();
  const registrations: Registration[] = [];
  for (const file of files) {
    const open = new Map<Receiver | undefined, Registration>();
    for (const code of stepsIn(file, parents)) {
      const { node, scope } = code;
      const method = methodOf(node);
      const starts = method === 'register' || method === 'replace';
      if (
        node.left?.type === 'Identifier' &&
        /^(Call|New|Await)Expression$/.test(node.right.type)
      ) {
        if (
          !scope.file.text.slice(node.right.start, node.right.end).startsWith(`${node.left.name}.`)
        )
          receivers.assigned.set(thingAt({ node: node.left, scope }), { node: node.right, scope });
      }
      if (!starts && !(open.size && STEP.test(method))) continue;
      const receiver = receivers.at({ node: node.callee.object, scope });
      const current = open.get(receiver);
      if (starts && receiver && node.arguments[0]) {
        const name = thingAt({ node: node.arguments[0], scope });
        const builds = isClass(name) && { call: code, maker: name };
        const registration = { name, receiver, first: code, last: code, tags: [], ...builds };
        open.set(receiver, registration);
        registrations.push(registration);
      } else if (current) addStep(current, code);
    }
  }
  // Without a provider, it is some other method of that name.
  return { registrations: registrations.filter(({ maker, gives }) => maker ?? gives), parents };
}

/** The class that a registration builds with `new`. */
export const classOf = ({ maker, gives }: Registration): Type | undefined =>
  maker && !gives ? named(maker) : undefined;
