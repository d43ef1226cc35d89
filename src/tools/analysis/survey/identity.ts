/** Decides whether the source shows which service name an expression will be at run time. */

import { isOwnSource } from '../../source/files.js';
import { type Code, resultsOf } from '../../source/scopes.js';
import { identifierIn, isMethodCall, methodOf, unwrapped } from '../../source/syntax.js';
import { homeOf, type Thing, thingAt } from '../../source/things.js';
import { tokenType } from '../../source/types.js';
import { functionAt, returnsOf } from './functions.js';
import { helperAt } from './library.js';

/** Whether a thing is a built-in class, either global or imported from a built-in module. */
const isRuntimeClass = ({ kind, name, holder, routes }: Thing): boolean =>
  kind === 'builtin' && !holder && /^[A-Z]/.test(name) && (!!routes.length || name in globalThis);

export const isConstructible = (thing: Thing): boolean =>
  thing.kind === 'class' || thing.kind === 'function' || isRuntimeClass(thing);

/** The key of a symbol that is created with `Symbol.for(key)`. */
export function sharedKeyOf({ code }: Thing): string | undefined {
  const { node, scope } = code ?? {};
  const isShared =
    isMethodCall(node) && identifierIn(node.callee.object) === 'Symbol' && methodOf(node) === 'for';
  const key = isShared && scope && node.arguments[0] && thingAt({ node: node.arguments[0], scope });
  return key && key.kind === 'string' ? key.name : undefined;
}

function isNewSymbol({ node: outer, scope }: Code): boolean {
  const node = unwrapped(outer);
  if (node.type !== 'CallExpression') return false;
  return (
    identifierIn(node.callee) === 'Symbol' || helperAt({ node: node.callee, scope }) === 'token'
  );
}

/**
 * Whether a thing is a token or a symbol, even if it comes from a user's function that just returns
 * a new one.
 */
function isToken({ code }: Thing): boolean {
  if (code?.node.type !== 'CallExpression') return false;
  const maker = functionAt({ node: code.node.callee, scope: code.scope });
  const [result = code] = maker && returnsOf(maker).length < 2 ? resultsOf(maker) : [];
  return isNewSymbol(result);
}

function isOwn(thing: Thing): boolean {
  const home = homeOf(thing);
  return !!home && isOwnSource(home.path);
}

/**
 * A key that is equal for two classes or tokens exactly if they are the same name at run time.
 * `undefined` for any other thing.
 */
export function identityOf(thing: Thing): Thing | string | undefined {
  if (isOwn(thing)) return isConstructible(thing) || isToken(thing) ? thing : undefined;
  // A package may declare one class twice, for `import` and for `require`.
  const home = homeOf(thing);
  const owner = home?.project.settings.packageOf(home.path)?.name;
  return isConstructible(thing) || tokenType(thing) ? `${owner} ${thing.name}` : undefined;
}

const GIVES_TEXT = /^(TemplateLiteral|BinaryExpression|Literal)$/;

/**
 * Whether a name could be any of the user's classes, for example because its import cannot be
 * found.
 */
export function mayBeAnyClass(thing: Thing): boolean {
  const { kind, code, holder } = thing;
  if (kind === 'string' || identityOf(thing) || sharedKeyOf(thing) !== undefined) return false;
  if (kind === 'missing' || kind === 'module') return true;
  if (kind === 'builtin') return !holder;
  return !!code && isOwn(thing) && !GIVES_TEXT.test(code.node.type);
}
