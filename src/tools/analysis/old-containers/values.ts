/** Which expressions of the old set-up stand for a container, or for a part of one. */

import { fieldOf, keyIn, memberOfThis } from '../../source/fields.js';
import { attempt } from '../../source/files.js';
import { ownThingAt } from '../../source/own.js';
import type { Code } from '../../source/scopes.js';
import { type FunctionNode, unwrapped } from '../../source/syntax.js';
import type { Thing } from '../../source/things.js';
import { typeAt, unfolded } from '../../source/types.js';
import type { OldBinding, Source } from './model.js';

export interface Module {
  kind: 'module';
  fn: Source<FunctionNode>;
  title: string;
  isLoaded: boolean;
}

export type Value =
  /** Any but the main one is a child, or a second container. */
  | { kind: 'container'; isMain: boolean }
  /** Such as the `bind` that a module is given. */
  | { kind: 'method'; name: string }
  | { kind: 'binding'; binding: OldBinding }
  | { kind: 'instance'; type: Thing }
  | Module;

export const MAIN: Value = { kind: 'container', isMain: true };

/** Whether it can change the container. */
export const isHandle = (value: Value | undefined): boolean =>
  value?.kind === 'container' || value?.kind === 'method';

const CONTAINER_TYPES = /^(Container|DependencyContainer|ContainerModuleLoadOptions)$/;

/** What a parameter or a field stands for by its type, where nothing is seen to be put into it. */
function valueByType({ annotation }: Thing): Value | undefined {
  const thing = attempt(() => unfolded(typeAt(annotation)).thing);
  if (!thing || !(thing.library ?? thing.holder?.library)) return undefined;
  if (CONTAINER_TYPES.test(thing.name)) return MAIN;
  return /^(Bind|Rebind)$/.test(thing.name)
    ? { kind: 'method', name: thing.name.toLowerCase() }
    : undefined;
}

/** What the variables, parameters and fields hold at this point of the run. */
export class Variables {
  readonly #values = new Map<Thing | undefined, Value | undefined>();

  get(thing: Thing | undefined): Value | undefined {
    if (!thing) return undefined;
    if (thing.library === 'tsyringe' && thing.name === 'container') return MAIN;
    return this.#values.get(thing) ?? valueByType(thing);
  }

  set(thing: Thing | undefined, value: Value | undefined): void {
    if (thing && (value || this.#values.has(thing))) this.#values.set(thing, value);
  }

  /** The variable, the field or the method that an expression names. */
  slotAt(code: Code): Thing | undefined {
    const node = unwrapped(code.node);
    if (node.type !== 'MemberExpression' || node.computed) return ownThingAt(code);
    const object = { node: unwrapped(node.object), scope: code.scope };
    if (object.node.type === 'ThisExpression') return memberOfThis(node, code.scope);
    const owner = this.get(this.slotAt(object));
    return owner?.kind === 'instance' ? fieldOf(owner.type, keyIn(node)) : ownThingAt(code);
  }

  /** The names under which files may know the container. */
  names(): string[] {
    return [...this.#values].flatMap(([thing, value]) =>
      thing && isHandle(value) ? thing.name : [],
    );
  }
}
