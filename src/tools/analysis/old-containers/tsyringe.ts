/** The `Dialect` for tsyringe: turns its `register…` calls and decorators into bindings. */

import type { Parameter } from '../../source/parameters.js';
import { hasDefault, isFunctionNode } from '../../source/syntax.js';
import { type Thing, thingAt } from '../../source/things.js';
import { isPromiseType } from '../../source/types.js';
import {
  type Applied,
  appliedTo,
  decoratorsBy,
  disposersOf,
  emitsMetadata,
  firstBaseOf,
  knownSignature,
  needByType,
  placeOfClass,
  refuseCompiled,
} from './classes.js';
import {
  type Call,
  type Dialect,
  type Need,
  type OldBinding,
  type Provider,
  type Recipe,
  type Setup,
  type Source,
  Unclear,
} from './model.js';
import { givesPromise } from './promises.js';
import { classAt, factoryAt, UNKNOWN_CLASS, valueAt } from './providers.js';
import {
  constantAt,
  definitionOf,
  elementsAt,
  excerptOf,
  flagAt,
  functionAt,
  nameAt,
  optionsAt,
  partOf,
  settingAt,
} from './sources.js';

const LIBRARY = 'tsyringe';
const PROVIDERS = ['useClass', 'useValue', 'useToken', 'useFactory'] as const;
type Providers = Partial<Record<(typeof PROVIDERS)[number], Source>>;
const MAKES_INJECTABLE = ['injectable', 'singleton', 'scoped'];

const LIFECYCLES: Record<string, OldBinding['lifetime']> = {
  Transient: 'transient',
  Singleton: 'singleton',
  ContainerScoped: 'scoped',
  ResolutionScoped: 'request',
};

const CACHING_FACTORIES: Record<string, OldBinding['lifetime']> = {
  instanceCachingFactory: 'singleton',
  instancePerContainerCachingFactory: 'scoped',
};

export const INJECTS_PROMISE =
  'tsyringe injects the promise of this factory, where asFunction() would await it. Register it by hand.';

function lifecycleAt(source: Source | undefined): OldBinding['lifetime'] {
  if (!source) return 'transient';
  const thing = settingAt(source);
  const lifetime = thing?.holder?.library === LIBRARY && LIFECYCLES[thing.name];
  if (lifetime) return lifetime;
  throw new Unclear(source, `the lifecycle ${excerptOf(source)} is known only when it runs.`);
}

const aliasTo = (at: Source): Provider => ({ kind: 'alias', target: { name: nameAt(at), at } });

/** For `registerType` and `registerSingleton`, a class is built and any other name is looked up. */
const classOrAlias = (at: Source): Provider =>
  nameAt(at, UNKNOWN_CLASS).kind === 'class' ? classAt(at) : aliasTo(at);

function provideByFactory(binding: OldBinding, source: Source, setup: Setup): void {
  const call = constantAt(source);
  const { node } = call;
  const helper = node.type === 'CallExpression' ? thingAt(partOf(call, node.callee)) : undefined;
  const cached = helper?.library === LIBRARY && CACHING_FACTORIES[helper.name];
  const inner = cached && node.type === 'CallExpression' && node.arguments[0];
  const factory = inner ? partOf(call, inner) : source;
  if (cached) Object.assign(binding, { lifetime: cached, cache: call });
  const fn = functionAt(factory);
  if ((fn && givesPromise(fn)) || (binding.type && isPromiseType(binding.type)))
    throw new Unclear(source, INJECTS_PROMISE);
  binding.provider = factoryAt(factory, setup);
}

function provide(
  binding: OldBinding,
  given: Providers,
  options: Source | undefined,
  setup: Setup,
): void {
  const { useClass, useValue, useToken, useFactory } = given;
  binding.lifetime = lifecycleAt(optionsAt(options, ['lifecycle']).lifecycle);
  if (useValue) binding.provider = valueAt(useValue, setup);
  else if (useToken) binding.provider = aliasTo(useToken);
  else if (useClass) binding.provider = classAt(useClass);
  else if (useFactory) provideByFactory(binding, useFactory, setup);
}

function register(binding: OldBinding, { method, args, at, type }: Call, setup: Setup): void {
  const [name, given = name, options] = args;
  if (!name || !given || !/^register(Singleton|Instance|Type)?$/.test(method))
    throw new Unclear(at, `${method}() has no counterpart that can be written for you.`);
  binding.name = nameAt(name);
  binding.type = type;
  if (method === 'registerInstance') binding.provider = valueAt(given, setup);
  else if (method === 'register') {
    const isProvider = definitionOf(given).node.type === 'ObjectExpression';
    provide(
      binding,
      isProvider ? optionsAt(given, PROVIDERS) : { useClass: given },
      options,
      setup,
    );
  } else {
    const isOwnClass = method === 'registerSingleton' && binding.name.kind === 'class';
    const isIgnored = isOwnClass && nameAt(given).kind !== 'class';
    binding.provider = classOrAlias(isIgnored ? name : given);
    if (method === 'registerSingleton') binding.lifetime = 'singleton';
  }
}

function needOf(parameter: Parameter, owner: Thing): Need {
  const found = decoratorsBy(parameter, LIBRARY, ['inject', 'injectAll']);
  const [name, options] = (found.get('inject') ?? found.get('injectAll'))?.args ?? [];
  if (!name) return needByType(parameter, owner);
  const isOptional = !!flagAt(optionsAt(options, ['isOptional']).isOptional);
  return {
    name: nameAt(name),
    isMany: found.has('injectAll'),
    isOptional,
    type: parameter.type,
    at: parameter,
  };
}

const classDecoratorsOf = (type: Thing): Map<string, Applied> =>
  decoratorsBy(placeOfClass(type), LIBRARY, [...MAKES_INJECTABLE, 'registry']);

const isInjectable = (type: Thing): boolean =>
  MAKES_INJECTABLE.some((name) => classDecoratorsOf(type).has(name));

function argsOf(type: Thing, parameters: Parameter[], owner: Thing | undefined): Recipe['args'] {
  if (!isInjectable(type)) {
    if (parameters.every(({ optional }) => optional)) return [];
    throw new Unclear(
      placeOfClass(type),
      'this class takes arguments and has no @injectable(). Register it by hand.',
    );
  }
  // A subclass inherits its base's parameter types only if the base is injectable and metadata is
  // emitted.
  if (
    owner &&
    owner !== type &&
    parameters.length &&
    !(isInjectable(owner) && emitsMetadata(placeOfClass(type)))
  ) {
    if (parameters.every(({ optional, decorators }) => optional && !decorators.length)) return [];
    throw new Unclear(
      placeOfClass(type),
      `tsyringe does not see what ${type.name} inherits from ${owner.name}. Give it a constructor of its own.`,
    );
  }
  return parameters.map((parameter) => needOf(parameter, type));
}

export class Tsyringe implements Dialect {
  readonly library = LIBRARY;
  readonly readers = /^(resolve|resolveAll|isRegistered|dispose|createChildContainer)$/;
  readonly buildsUnbound = true;

  configure(): void {}

  call(call: Call, setup: Setup): undefined {
    setup.ledger.add(call.at, (binding) => register(binding, call, setup)).overrides = true;
  }

  step(): void {}

  lookup({ method, args: [name], at, type }: Call): Need | undefined {
    if (!name || !/^resolve(All)?$/.test(method)) return undefined;
    return { name: nameAt(name), isMany: method === 'resolveAll', type, at };
  }

  declare(type: Thing, setup: Setup): void {
    const provider: Provider = { kind: 'class', type };
    // The decorator nearest to the class runs first.
    for (const decorator of appliedTo(placeOfClass(type)).reverse()) {
      const [first, second] = decorator.args;
      const bindItself = (
        name: Source | undefined,
        lifetime: () => OldBinding['lifetime'],
      ): unknown =>
        setup.ledger.add(decorator, (binding) => {
          binding.name = name ? nameAt(name) : type;
          Object.assign(binding, { provider, lifetime: lifetime(), overrides: true });
        });
      if (decorator.library !== LIBRARY) continue;
      if (decorator.name === 'singleton') bindItself(undefined, () => 'singleton');
      if (decorator.name === 'scoped') bindItself(second, () => lifecycleAt(first));
      if (decorator.name === 'injectable') {
        const { token } = optionsAt(first, ['token']);
        const isList = token && definitionOf(token).node.type === 'ArrayExpression';
        for (const name of token && !isList ? [token] : elementsAt(token))
          bindItself(name, () => 'transient');
      }
      for (const entry of decorator.name === 'registry' ? elementsAt(first) : []) {
        setup.ledger.add(entry, (binding) => {
          const {
            token = entry,
            options,
            ...given
          } = optionsAt(entry, [...PROVIDERS, 'token', 'options']);
          Object.assign(binding, { name: nameAt(token), overrides: true });
          provide(binding, given, options, setup);
        });
      }
    }
  }

  recipeOf(type: Thing): Recipe {
    refuseCompiled(type, LIBRARY);
    const { parameters, owner } = knownSignature(type);
    if (!firstBaseOf(type).thing)
      throw new Unclear(
        placeOfClass(type),
        'the base of this class cannot be read, and tsyringe would call its dispose(). Register it by hand, with onDispose() if it has one.',
      );
    // tsyringe calls `dispose` only if that takes no argument.
    const dispose = disposersOf(type).find(
      ({ key, node }) =>
        key === 'dispose' &&
        !('value' in node && isFunctionNode(node.value) && !node.value.params.every(hasDefault)),
    );
    const args = argsOf(type, parameters, owner);
    return { parameters, args, properties: [], init: [], dispose: dispose ? [dispose] : [] };
  }

  /**
   * Decorators count even if the run did not load the class, because it registers itself on any
   * import.
   */
  implicitLifetime(type: Thing): OldBinding['lifetime'] {
    const found = classDecoratorsOf(type);
    if (found.has('singleton')) return 'singleton';
    const [lifecycle, name] = found.get('scoped')?.args ?? [];
    return name ? 'transient' : lifecycleAt(lifecycle);
  }
}
