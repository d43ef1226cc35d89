/**
 * Reads the decorators, parameters and members of a class, as needed for both tsyringe and
 * InversifyJS.
 */

import { type Decorator, decoratorsOf } from '../../source/decorators.js';
import { DECLARATIONS } from '../../source/files.js';
import { type KnownSignature, type Parameter, signatureOf } from '../../source/parameters.js';
import { textOf } from '../../source/project.js';
import type { Code } from '../../source/scopes.js';
import { type Ast, isClassNode, keyOf } from '../../source/syntax.js';
import { homeOf, type Thing } from '../../source/things.js';
import { classLine, inside, named, type Type, unfolded } from '../../source/types.js';
import { type Member, type Need, type Source, Unclear } from './model.js';
import { slotAt } from './references.js';
import { definitionOf, expanded, partOf } from './sources.js';

export const placeOfClass = (type: Thing): Code => type.code as Code;

export interface Applied extends Decorator {
  args: Source[];
}

/**
 * The decorators on `code`. A user's decorator that only returns one of the library's counts as
 * that one.
 */
export function appliedTo(code: Code): Applied[] {
  return decoratorsOf(code).map((decorator) => {
    if (decorator.library) return decorator;
    const call = expanded(definitionOf(partOf(decorator, decorator.node.expression)));
    const { node } = call;
    if (node.type !== 'CallExpression') return decorator;
    const thing = slotAt(partOf(call, node.callee));
    if (!thing?.library) return decorator;
    const args = node.arguments.map((each) => partOf(call, each));
    return { ...decorator, name: thing.name, library: thing.library, thing, args };
  });
}

/** Whether a user's decorator might be built from the library's decorators. */
function mayWrap({ thing }: Decorator, library: string): boolean {
  const home = thing && homeOf(thing);
  return (
    !!home?.text.includes(library) ||
    !!thing?.routes.some((each) => each.specifier.includes(library))
  );
}

/**
 * The library's decorators on a class or a member, by name. Throws `Unclear` for any that is not
 * `known`.
 */
export function decoratorsBy(code: Code, library: string, known: string[]): Map<string, Applied> {
  const found = new Map<string, Applied>();
  for (const decorator of appliedTo(code)) {
    const isOwn = decorator.library === library;
    const isRepeated = found.has(decorator.name) && decorator.args.length > 0;
    if (isOwn && known.includes(decorator.name) && !isRepeated)
      found.set(decorator.name, found.get(decorator.name) ?? decorator);
    else if (isOwn || mayWrap(decorator, library))
      throw new Unclear(
        decorator,
        `@${decorator.name} has no counterpart here. Wire this class by hand.`,
      );
  }
  return found;
}

/**
 * Throws `Unclear` for a class in a declaration file, which does not show decorators, if its
 * package uses the library.
 */
export function refuseCompiled(type: Thing, library: string): void {
  const { path, project } = placeOfClass(type).scope.file;
  const manifest = project.settings.packageOf(path);
  const needs = {
    ...manifest?.dependencies,
    ...manifest?.peerDependencies,
    ...manifest?.devDependencies,
  };
  if (DECLARATIONS.test(path) && Object.hasOwn(needs, library))
    throw new Unclear(
      placeOfClass(type),
      'this class is compiled, so its decorators cannot be read. Register it by hand.',
    );
}

export function knownSignature(type: Thing): KnownSignature {
  const signature = signatureOf(named(type));
  if (signature.kind === 'known') return signature;
  if (signature.kind === 'hidden')
    return { kind: 'known', parameters: [], hasRest: false, owner: undefined };
  throw new Unclear(
    placeOfClass(type),
    `the parameters of this class cannot be read, as ${signature.why}. Register it by hand.`,
  );
}

export function emitsMetadata({ scope: { file } }: Code): boolean {
  const options = file.project.settings.compilerOptionsFor(file.path);
  return !options || !!options.emitDecoratorMetadata;
}

/**
 * The dependency of an undecorated parameter, which comes from its type through
 * `emitDecoratorMetadata`.
 */
export function needByType(parameter: Parameter, owner: Thing): Need {
  const { type } = parameter;
  const { thing } = unfolded(type);
  const isUnion = type.mayLack !== undefined;
  if (thing?.kind === 'class' && !isUnion && emitsMetadata(parameter))
    return { name: thing, type, at: parameter };
  throw new Unclear(
    parameter,
    `nothing says what ${owner.name} gets for \`${parameter.text}\`. Give it @inject(), or register the class by hand.`,
  );
}

export interface ClassMember extends Member, Code<Ast.ClassElement> {
  owner: Type;
}

/** The instance members that a class declares itself, without inherited ones. */
export function membersOf(owner: Type): ClassMember[] {
  const { node, scope } = inside(owner) ?? {};
  if (!isClassNode(node) || !scope) return [];
  return node.body.body.flatMap((member) => {
    if (member.type === 'StaticBlock' || member.type === 'TSIndexSignature' || member.static)
      return [];
    const isPublic = !member.accessibility || member.accessibility === 'public';
    return { node: member, scope, owner, isPublic, key: keyOf(member) ?? '' };
  });
}

/** The methods that fluent-di would call automatically to dispose an instance of the class. */
export const disposersOf = (type: Thing): ClassMember[] =>
  classLine(named(type))
    .flatMap(membersOf)
    .filter(
      ({ key, node, scope }) =>
        key === 'dispose' ||
        ('key' in node && /^Symbol\.(asyncD|d)ispose$/.test(textOf(scope.file, node.key))),
    );

/**
 * The topmost base class, or the class itself if it has none. The result of a mixin has no `thing`.
 */
export const firstBaseOf = (type: Thing): Type => classLine(named(type)).at(-1) as Type;

/**
 * Whether the class may inherit a dispose method that `disposersOf` cannot see, as from Node's
 * streams.
 */
export function mayInheritDisposer(type: Thing): boolean {
  const { thing } = firstBaseOf(type);
  if (thing?.kind !== 'builtin') return !thing;
  return !/^(EventEmitter|EventTarget|Object|Array|Map|Set|\w*Error)$/.test(thing.name);
}
