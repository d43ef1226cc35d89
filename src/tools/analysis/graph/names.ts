/** Gives each class, token and string of the source a name that a real resolver takes. */

import { type Name, token } from '../../../core.js';
import { attempt, isOwnSource } from '../../source/files.js';
import type { Code } from '../../source/scopes.js';
import { identifierIn, isMethodCall, methodOf, unwrapped } from '../../source/syntax.js';
import { homeOf, type Thing, thingAt } from '../../source/things.js';
import { tokenCall, tokenType } from '../../source/types.js';
import { labelOf } from '../lists/report.js';
import { nameAt } from '../survey/registrations.js';

/** A class of the runtime's: imported from one of its modules, or global. */
const isRuntimeClass = ({ kind, name, holder, routes }: Thing): boolean =>
  kind === 'builtin' && !holder && /^[A-Z]/.test(name) && (!!routes.length || name in globalThis);

export const isConstructible = (thing: Thing): boolean =>
  thing.kind === 'class' || thing.kind === 'function' || isRuntimeClass(thing);

/** The text in a call of `Symbol.for()`. */
function sharedKeyAt({ node: outer, scope }: Code): string | undefined {
  const node = unwrapped(outer);
  const isShared =
    isMethodCall(node) && identifierIn(node.callee.object) === 'Symbol' && methodOf(node) === 'for';
  const key = isShared && node.arguments[0] && thingAt({ node: node.arguments[0], scope });
  return key && key.kind === 'string' ? key.name : undefined;
}

const isNewSymbol = ({ code }: Thing): boolean =>
  code?.node.type === 'CallExpression' && identifierIn(code.node.callee) === 'Symbol';

/** Equal for two things exactly if they are one name when the program runs. Missing if a thing could be any name. */
function keyOf(thing: Thing): Thing | string | undefined {
  const home = homeOf(thing);
  const isOwn = !!home && isOwnSource(home.path);
  if (isOwn)
    return isConstructible(thing) || tokenCall(thing) || isNewSymbol(thing) ? thing : undefined;
  // A package may declare one class twice, for `import` and for `require`.
  const owner = home?.project.settings.packageOf(home.path)?.name;
  return isConstructible(thing) || tokenType(thing) ? `${owner} ${thing.name}` : undefined;
}

export class Names {
  readonly #symbols = new Map<Thing | string, symbol>();

  /** The name that an expression gives, if the source shows which one that is. */
  at(code: Code | undefined): Name | undefined {
    const thing = code && attempt(() => nameAt(code));
    if (thing?.kind === 'string') return thing.name || undefined;
    const shared = thing?.code && attempt(() => sharedKeyAt(thing.code as Code));
    if (shared !== undefined) return Symbol.for(shared);
    const key = thing && attempt(() => keyOf(thing));
    if (!key) return undefined;
    const symbol = this.#symbols.get(key) ?? (token(labelOf(thing)) as symbol);
    this.#symbols.set(key, symbol);
    return symbol;
  }
}
