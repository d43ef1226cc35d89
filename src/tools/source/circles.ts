/**
 * Finds out whether a new import would create an import cycle. Each file is wired separately, so
 * the imports that `wire` has yet to add to other files count as well. That way the answer does not
 * depend on which file is wired first.
 */

import { addTo, distinct, memoized } from './collections.js';
import { Components } from './components.js';
import { attempt, isOwnSource } from './files.js';
import { filesLoadedBy } from './loading.js';
import { isTest, ownFileAt, ownThingAt } from './own.js';
import { signatureOf } from './parameters.js';
import { perPackage } from './per-package.js';
import type { Project, SourceFile } from './project.js';
import { type Code, lookUp } from './scopes.js';
import {
  identifierIn,
  isFunctionNode,
  isMethodCall,
  methodOf,
  type Node,
  plainParameters,
  unwrapped,
} from './syntax.js';
import { homeOf, type Thing, thingAt } from './things.js';
import { named } from './types.js';
import { isMention, meaningOf, type Visit, visitsOf, walk } from './walking.js';

/** The classes, types and values that `code` mentions, except those imported from packages. */
function thingsIn(code: Code, isInType = false): Thing[] {
  return walk(code, isInType).flatMap((visit) => {
    if (!isMention(visit)) return [];
    const [{ node, scope, parent }, meaning] = [visit, meaningOf(visit)];
    const binding = lookUp(node.name, scope, meaning);
    if (!binding || (binding.from && !ownFileAt(scope.file, binding.from.specifier))) return [];
    const whole = parent?.node.type === 'TSQualifiedName' ? parent : visit;
    return attempt(() => thingAt(whole, meaning)) ?? [];
  });
}

function isOffer({ key, parent }: Visit): boolean {
  if (key === 'implements' || key === 'superClass') return true;
  const call = key === 'typeArguments' ? parent?.node : undefined;
  return call?.type === 'CallExpression' && identifierIn(call.callee) === 'token';
}

/** For each type, the files that have a token of it, or a class that implements or extends it. */
const offersIn = perPackage((file: SourceFile) => {
  const offers = new Map<Thing, SourceFile[]>();
  for (const each of file.project.search([file], /\b(implements|extends|token)\b/)) {
    for (const visit of isTest(each) ? [] : visitsOf(each).filter(isOffer)) {
      for (const thing of thingsIn(visit, visit.isInType)) addTo(offers, thing, each);
    }
  }
  return offers;
});

/** The files from which `wire` might import the list item for a constructor parameter. */
function filesFor(parameter: Code, wiring: SourceFile): SourceFile[] {
  const things = new Set(thingsIn(parameter));
  const files: SourceFile[] = [];
  for (const thing of things) {
    const { kind, code } = thing;
    const home = homeOf(thing);
    if (kind === 'alias' && code) for (const each of thingsIn(code, true)) things.add(each);
    const isType = kind === 'alias' || kind === 'interface';
    const isAbstract = code && 'abstract' in code.node && code.node.abstract;
    if (isType || isAbstract) files.push(...(offersIn(wiring).get(thing) ?? []));
    if (!isType && home && isOwnSource(home.path)) files.push(home);
  }
  return files;
}

function parametersOf({ node, scope }: Code): Code[] {
  if (isFunctionNode(node)) return plainParameters(node).map((each) => ({ node: each, scope }));
  const thing = ownThingAt({ node, scope });
  const signature = thing && attempt(() => signatureOf(named(thing)));
  return signature?.kind === 'known' ? signature.parameters : [];
}

const TAKES_LIST = /^(register|replace|as|asFunction|asTransaction|decorate)$/;

/** For a call such as `register(Car)`: the parameters whose list item `wire` may still write. */
function openParametersOf({ node, scope }: Code): Code[] {
  if (!isMethodCall(node) || !TAKES_LIST.test(methodOf(node))) return [];
  const [maker, list] = node.arguments.slice(methodOf(node) === 'decorate' ? 1 : 0);
  if (!maker || (list && list.type !== 'ArrayExpression')) return [];
  const parameters = parametersOf({ node: unwrapped(maker), scope });
  if (list?.elements.length !== parameters.length) return parameters;
  // In a full list, only an item that names a class can be proved wrong and be replaced.
  const namesClass = (item: Node | null | undefined): boolean =>
    !!item && thingsIn({ node: item, scope }).some(({ kind }) => kind === 'class');
  return parameters.filter((_, index) => namesClass(list.elements[index]));
}

const MAY_REGISTER = /\.(register|replace|decorate)\s*[(<]/;

const mayLoad = memoized((file: SourceFile): SourceFile[] => {
  const parameters = MAY_REGISTER.test(file.text) ? visitsOf(file).flatMap(openParametersOf) : [];
  return distinct([...filesLoadedBy(file), ...parameters.flatMap((each) => filesFor(each, file))]);
});

const graphsOf = memoized((_project: Project) => ({
  present: new Components(filesLoadedBy),
  future: new Components(mayLoad),
}));

/** If `target` imports `file`, or will once it is wired, says so in words for a message. */
export function wayBack(target: SourceFile, file: SourceFile): string | undefined {
  const { present, future } = graphsOf(file.project);
  if (!future.leads(target, file)) return undefined;
  return present.leads(target, file)
    ? 'imports this file in turn, directly or through others'
    : 'would import this file in turn once its lists are written, directly or through others';
}
