/**
 * Works out what InversifyJS injects into a class. Version 6 inherits decorators automatically, and
 * later versions only with `@injectFromBase` or `@injectFromHierarchy`.
 */

import { type Parameter, signatureOf } from '../../source/parameters.js';
import type { Code } from '../../source/scopes.js';
import { annotationOf } from '../../source/syntax.js';
import type { Thing } from '../../source/things.js';
import { classLine, inside, named, type Type, typeAt } from '../../source/types.js';
import {
  type Applied,
  type ClassMember,
  decoratorsBy,
  knownSignature,
  membersOf,
  needByType,
  placeOfClass,
  refuseCompiled,
} from './classes.js';
import { type Need, type Recipe, type Source, Unclear } from './model.js';
import { flagAt, nameAt, optionsAt, textAt } from './sources.js';
import { versionOf } from './versions.js';

const LIBRARY = 'inversify';
const ASKING = ['inject', 'multiInject', 'named', 'optional', 'unmanaged', 'targetName'];

export const classDecoratorsOf = (type: Thing): Map<string, Applied> =>
  decoratorsBy(placeOfClass(type), LIBRARY, [
    'injectable',
    'injectFromBase',
    'injectFromHierarchy',
  ]);

function needIn(
  found: Map<string, Applied>,
  at: Code,
  type: Type,
  byType?: () => Need,
): Need | undefined {
  const [name] = (found.get('inject') ?? found.get('multiInject'))?.args ?? [];
  if (found.has('unmanaged')) return undefined;
  const need = name ? { name: nameAt(name), at, type } : byType?.();
  const variant = found.has('named') ? textAt(found.get('named')?.args[0], at) : undefined;
  return (
    need && {
      ...need,
      variant,
      isMany: found.has('multiInject'),
      isOptional: found.has('optional'),
    }
  );
}

/**
 * The dependencies and hooks of one class, keyed by position or name so that a subclass can
 * override them.
 */
interface Metadata {
  args: Map<number, Need | undefined>;
  properties: Map<string, Recipe['properties'][number]>;
  init: Map<string, ClassMember>;
  dispose: Map<string, ClassMember>;
}

function argsOf(parameters: Parameter[], owner: Thing): Metadata['args'] {
  const isInjectable = classDecoratorsOf(owner).has('injectable');
  const entries = parameters.flatMap((parameter, index): [number, Need | undefined][] => {
    const found = decoratorsBy(parameter, LIBRARY, ASKING);
    const isClass = isInjectable && parameter.type.thing?.kind === 'class';
    if (!found.size && !isClass && parameter.optional) return [];
    return [[index, needIn(found, parameter, parameter.type, () => needByType(parameter, owner))]];
  });
  return new Map(entries);
}

function ownMetadata(type: Type): Metadata {
  const metadata: Metadata = {
    args: new Map(),
    properties: new Map(),
    init: new Map(),
    dispose: new Map(),
  };
  const { thing } = type;
  if (thing?.kind !== 'class') return metadata;
  refuseCompiled(thing, LIBRARY);
  const signature = signatureOf(type);
  if (
    signature.kind === 'known' &&
    signature.owner === thing &&
    !thing.code?.scope.file.path.endsWith('.d.ts')
  )
    metadata.args = argsOf(signature.parameters, thing);
  for (const member of membersOf(type)) {
    const found = decoratorsBy(member, LIBRARY, [...ASKING, 'postConstruct', 'preDestroy']);
    if (!found.size) continue;
    const { key, node, scope } = member;
    const isHook = found.has('postConstruct') || found.has('preDestroy');
    if (!key || (!isHook && node.type === 'MethodDefinition'))
      throw new Unclear(
        member,
        `this member of ${thing.name} is no plain property. Wire the class by hand.`,
      );
    if (found.has('postConstruct')) metadata.init.set(key, member);
    if (found.has('preDestroy')) metadata.dispose.set(key, member);
    const annotation = annotationOf(node);
    const need = needIn(
      found,
      member,
      typeAt(annotation && { node: annotation, scope }, inside(type)?.generics),
    );
    if (need) metadata.properties.set(key, { ...member, need });
  }
  return metadata;
}

type Parts = Record<keyof Metadata, boolean>;

function merged(base: Metadata, own: Metadata, parts: Parts): Metadata {
  const both = <K, V>(isInherited: boolean, a: Map<K, V>, b: Map<K, V>): Map<K, V> =>
    isInherited ? new Map([...a, ...b]) : b;
  return {
    args: both(parts.args, base.args, own.args),
    properties: both(parts.properties, base.properties, own.properties),
    init: both(parts.init, base.init, own.init),
    dispose: both(parts.dispose, base.dispose, own.dispose),
  };
}

function partsIn(source: Source | undefined): Parts {
  const options = optionsAt(source, [
    'extendConstructorArguments',
    'extendProperties',
    'lifecycle',
  ]);
  const hooks = optionsAt(options.lifecycle, [
    'extendPostConstructMethods',
    'extendPreDestroyMethods',
  ]);
  return {
    args: flagAt(options.extendConstructorArguments) ?? true,
    properties: flagAt(options.extendProperties) ?? true,
    init: flagAt(hooks.extendPostConstructMethods) ?? true,
    dispose: flagAt(hooks.extendPreDestroyMethods) ?? true,
  };
}

/**
 * The metadata of a class, with what it inherits. `line` is the class followed by its base classes.
 */
function metadataOf(line: Type[], version: number): Metadata {
  const [type, ...bases] = line as [Type, ...Type[]];
  const own = ownMetadata(type);
  if (!bases.length || type.thing?.kind !== 'class') return own;
  if (version < 7) {
    const signature = signatureOf(type);
    const args = signature.kind === 'known' && signature.owner !== type.thing;
    const parts = { args, properties: true, init: !own.init.size, dispose: !own.dispose.size };
    const base = metadataOf(bases, version);
    const parameters = signature.kind === 'known' && !args ? signature.parameters : [];
    if (
      base.args.size &&
      parameters.length &&
      !parameters.some(({ decorators }) => decorators.length)
    )
      throw new Unclear(
        placeOfClass(type.thing),
        "InversifyJS 6 gives a constructor that has no @inject() the arguments of its base class's. Register this class by hand.",
      );
    return merged(base, own, parts);
  }
  const found = classDecoratorsOf(type.thing);
  const request = found.get('injectFromHierarchy') ?? found.get('injectFromBase');
  if (!request) return own;
  const ancestors = found.has('injectFromHierarchy')
    ? bases.map((_, at) => bases.slice(at)).reverse()
    : [bases];
  let metadata = own;
  for (const each of ancestors)
    metadata = merged(metadataOf(each, version), metadata, partsIn(request.args[0]));
  return metadata;
}

export function inversifyRecipe(type: Thing): Recipe {
  const at = placeOfClass(type);
  const line = classLine(named(type));
  const [version] = versionOf(LIBRARY, at.scope.file) ?? [];
  if (version === undefined && line.length > 1)
    throw new Unclear(
      at,
      `what ${type.name} inherits depends on the version of inversify. Install that.`,
    );
  const { parameters } = knownSignature(type);
  const { args, properties, init, dispose } = metadataOf(line, version ?? 8);
  const unfilled = parameters.find(({ optional }, index) => !optional && !args.has(index));
  if (unfilled)
    throw new Unclear(
      at,
      `InversifyJS passes nothing to ${type.name} for \`${unfilled.text}\`. Register it by hand.`,
    );
  const lastInjected = parameters.findLastIndex((_, index) => args.get(index));
  if (
    version !== undefined &&
    version < 7 &&
    parameters.some((_, index) => index < lastInjected && !args.get(index))
  )
    throw new Unclear(
      at,
      'InversifyJS 6 leaves no gap for a parameter that it does not fill. Register this class by hand.',
    );
  if (init.size > 1 || dispose.size > 1)
    throw new Unclear(
      at,
      `${type.name} has several hooks of one kind, and a registration takes one. Call them from one method.`,
    );
  return {
    parameters,
    args: parameters.map((_, index) => args.get(index)),
    properties: [...properties.values()],
    init: [...init.values()],
    dispose: [...dispose.values()],
  };
}
