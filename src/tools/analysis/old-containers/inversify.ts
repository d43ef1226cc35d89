/** The `Dialect` for InversifyJS: turns calls such as `bind(X).to(Y)` into bindings. */

import { signatureOf } from '../../source/parameters.js';
import { onceAt, type Thing } from '../../source/things.js';
import { classLine, named, resultOf, typeOfValue } from '../../source/types.js';
import { walk } from '../../source/walking.js';
import { appliedTo, membersOf, placeOfClass } from './classes.js';
import { classDecoratorsOf, inversifyRecipe } from './inversify-classes.js';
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
import { isPromiseAt } from './promises.js';
import { classAt, factoryAt, UNREADABLE_FACTORY, valueAt } from './providers.js';
import {
  definitionOf,
  elementsAt,
  excerptOf,
  flagAt,
  functionAt,
  nameAt,
  optionsAt,
  passed,
  settingAt,
  spread,
  textAt,
} from './sources.js';
import { versionOf } from './versions.js';

type Lifetime = OldBinding['lifetime'];

const SCOPES: Record<string, Lifetime> = {
  Singleton: 'singleton',
  Transient: 'transient',
  Request: 'request',
};

/**
 * Reads a scope, given either as `'Singleton'` or as a constant such as
 * `BindingScopeEnum.Singleton`.
 */
function scopeAt(source: Source | undefined): Lifetime | undefined {
  if (!source) return undefined;
  const thing = settingAt(source);
  const lifetime = (thing?.kind === 'string' || thing?.holder?.library) && SCOPES[thing.name];
  if (lifetime) return lifetime;
  throw new Unclear(source, `the scope ${excerptOf(source)} is known only when it runs.`);
}

function needAt(at: Source): Need {
  if (definitionOf(at).node.type !== 'ObjectExpression') return { name: nameAt(at), at };
  const options = optionsAt(at, ['serviceIdentifier', 'isMultiple', 'optional', 'name']);
  return {
    name: nameAt(options.serviceIdentifier ?? at),
    variant: options.name && textAt(options.name, at),
    isMany: !!flagAt(options.isMultiple),
    isOptional: !!flagAt(options.optional),
    at,
  };
}

function resolvedValue(source: Source, list: Source | undefined): Provider {
  const code = functionAt(source);
  if (!code) throw new Unclear(source, UNREADABLE_FACTORY);
  const signature = signatureOf(
    named(onceAt(code, 'factory', { kind: 'function', name: '', code })),
  );
  const parameters = signature.kind === 'known' ? signature.parameters : [];
  const needs = elementsAt(list)
    .slice(0, signature.kind === 'known' && !signature.hasRest ? parameters.length : undefined)
    .map(
      (each, index): Need => ({
        ...needAt(each),
        ...(parameters[index] && { type: parameters[index].type }),
      }),
    );
  return { kind: 'function', fn: passed(source), needs };
}

function providerOf(
  { method, args, at }: Call,
  name: Thing | undefined,
  setup: Setup,
): Provider | undefined {
  const [given = at, list] = args;
  switch (method) {
    case 'to':
      return classAt(given);
    case 'toSelf':
      return name?.kind === 'class' ? { kind: 'class', type: name } : undefined;
    case 'toService':
      return { kind: 'alias', target: needAt(given) };
    case 'toDynamicValue':
    case 'toFactory':
    case 'toProvider':
      return factoryAt(given, setup);
    case 'toResolvedValue':
      return resolvedValue(given, list);
    case 'toConstantValue':
      if (!isPromiseAt(given)) return valueAt(given, setup);
      throw new Unclear(
        at,
        'InversifyJS awaits this promise, and instance() would not. Write it with asFunction().',
      );
    default:
      return undefined;
  }
}

/**
 * Throws `Unclear` for a value with `@preDestroy`. Version 6 calls that even on instances that it
 * did not build.
 */
function refuseDestroyedValue(provider: Provider, at: Source): void {
  const [major = 8] = versionOf('inversify', at.scope.file) ?? [];
  if (major > 6 || (provider.kind !== 'value' && provider.kind !== 'factory')) return;
  const type = provider.kind === 'value' ? typeOfValue(provider.value) : resultOf(provider.fn);
  const decorators = classLine(type).flatMap(membersOf).flatMap(appliedTo);
  if (decorators.some(({ name }) => name === 'preDestroy'))
    throw new Unclear(
      at,
      'InversifyJS 6 calls the @preDestroy method of this value. Register it by hand, with onDispose().',
    );
}

const ADVICE: [method: RegExp, text: string][] = [
  [/^when/, 'chooses by who asks. Give each variant a token, and name it in the lists.'],
  [/^onActivation$/, 'has to be written by hand, with onInit() or decorate().'],
  [/^onDeactivation$/, 'has to be written by hand, with onDispose().'],
  [/^to/, 'has to be written by hand, with asFunction().'],
];

function unknownCall({ method, at }: Call): Unclear {
  const advice = ADVICE.find(([pattern]) => pattern.test(method))?.[1];
  return new Unclear(
    at,
    `${method}() ${advice ?? 'has no counterpart that can be written for you.'}`,
  );
}

/**
 * Follows `load(a, b)`. From version 7 the modules run concurrently, so `b` overtakes `a` if `a`
 * awaits.
 */
function loadModules({ args, at }: Call, setup: Setup): void {
  const [major = 8] = versionOf('inversify', at.scope.file) ?? [];
  const modules = args.flatMap(spread).map((module) => setup.load(module));
  const awaits = (fn: Source): boolean =>
    walk(fn).some(({ node }) => node.type === 'AwaitExpression');
  if (major > 6 && modules.slice(0, -1).some(awaits))
    throw new Unclear(
      at,
      'these modules run side by side, and one of them awaits. They are written one after the other, so check the order of any name that several of them bind.',
    );
}

const LOOKUP = /^(?:resolve|(tryGet|get)(All)?(Named)?(?:Async)?)$/;

function optionsOf({ node, scope }: Source): { scope: Lifetime; autobind: boolean } {
  const [given] = node.type === 'NewExpression' ? node.arguments : [];
  const known = ['defaultScope', 'autobind', 'autoBindInjectable', 'skipBaseClassChecks'] as const;
  const options = optionsAt(given && { node: given, scope }, known);
  return {
    scope: scopeAt(options.defaultScope) ?? 'transient',
    autobind: !!flagAt(options.autobind ?? options.autoBindInjectable),
  };
}

export class Inversify implements Dialect {
  readonly library = 'inversify';
  readonly readers = /^(get|tryGet|resolve$|isBound|isCurrentBound|createChild$|unbindAll)/;
  buildsUnbound = false;
  #defaultScope: Lifetime = 'transient';

  configure(creations: Source[], at: Source): void {
    const [first, ...others] = creations.map(optionsOf);
    if (
      !first ||
      others.some(({ scope, autobind }) => scope !== first.scope || autobind !== first.autobind)
    )
      throw new Unclear(
        at,
        'it is unknown which `new Container()` this is, and so what its default scope is. Name the file that makes it.',
      );
    this.#defaultScope = first.scope;
    this.buildsUnbound = first.autobind;
  }

  call(call: Call, setup: Setup): OldBinding | undefined {
    const { method, args, at, type } = call;
    const [verb] = /^(load|bind|rebind|unbind)(?=(Sync|Async)?$)/.exec(method) ?? [];
    if (!verb) throw unknownCall(call);
    if (verb === 'load') {
      loadModules(call, setup);
      return undefined;
    }
    if (verb === 'unbind') {
      if (setup.ledger.remove(at, nameAt(args[0] ?? at))) return undefined;
      throw new Unclear(
        at,
        'this name is unbound under a condition. Write that with unregister().',
      );
    }
    return setup.ledger.add(at, (binding) => {
      const name = nameAt(args[0] ?? at);
      binding.overrides = verb === 'rebind' && !setup.ledger.remove(at, name);
      Object.assign(binding, { name, type });
    });
  }

  lookup({ method, args: [name, second], at, type }: Call): Need | undefined {
    const [isLookup, verb, all, named] = LOOKUP.exec(method) ?? [];
    if (!isLookup || !name) return undefined;
    const options = named ? { name: second } : optionsAt(second, ['name', 'optional']);
    return {
      name: nameAt(name),
      variant: options.name && textAt(options.name, at),
      isMany: !!all,
      isOptional: verb === 'tryGet' || ('optional' in options && !!flagAt(options.optional)),
      type,
      at,
    };
  }

  step(binding: OldBinding, call: Call, setup: Setup): void {
    const { method, args, at } = call;
    const scope = SCOPES[/^in(\w+)Scope$/.exec(method)?.[1] ?? ''];
    if (scope) binding.lifetime = scope;
    else if (/^when(Target)?Named$/.test(method)) binding.variant = textAt(args[0], at);
    else if (/^when(Default|TargetIsDefault)$/.test(method)) binding.variant = null;
    else {
      const provider = providerOf(call, binding.name, setup);
      if (!provider) throw unknownCall(call);
      binding.provider = provider;
      refuseDestroyedValue(provider, at);
      if (provider.kind === 'class') binding.lifetime = this.implicitLifetime(provider.type);
      if (/^to(Dynamic|Resolved)Value$/.test(method)) binding.lifetime = this.#defaultScope;
      // The `T` of `bind<T>()` is usually `Factory<…>` here, which leaves out the factory's parameters.
      if (/^to(Factory|Provider)$/.test(method))
        Object.assign(binding, { lifetime: 'singleton', type: undefined });
    }
  }

  declare(): void {}

  recipeOf(type: Thing): Recipe {
    return inversifyRecipe(type);
  }

  /** Before version 7, the scope in `@injectable()` is ignored. */
  implicitLifetime(type: Thing): Lifetime {
    const [major = 8] = versionOf(this.library, placeOfClass(type).scope.file) ?? [];
    const [stated] = classDecoratorsOf(type).get('injectable')?.args ?? [];
    return (major > 6 && scopeAt(stated)) || this.#defaultScope;
  }
}
