/** What InversifyJS makes of its calls. */

import { signatureOf } from '../../source/parameters.js';
import { onceAt, type Thing, thingAt } from '../../source/things.js';
import { named } from '../../source/types.js';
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
import {
  classAt,
  definitionOf,
  elementsAt,
  excerptOf,
  factoryAt,
  flagAt,
  functionAt,
  isPromiseAt,
  nameAt,
  optionsAt,
  passed,
  spread,
  textAt,
  valueAt,
} from './sources.js';

type Lifetime = OldBinding['lifetime'];

const SCOPES: Record<string, Lifetime> = {
  Singleton: 'singleton',
  Transient: 'transient',
  Request: 'request',
};

/** A scope is a string, or a member of one of the library's tables. */
function scopeAt(source: Source | undefined): Lifetime | undefined {
  if (!source) return undefined;
  const thing = thingAt(passed(source));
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

function resolvedValue(source: Source, list: Source | undefined, setup: Setup): Provider {
  const code = functionAt(source);
  if (!code)
    throw new Unclear(
      source,
      `the factory ${excerptOf(source)} cannot be read. Write it with asFunction().`,
    );
  setup.refuseContainerIn(code);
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
  return { kind: 'factory', fn: passed(source), needs };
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
      return factoryAt(given, setup);
    case 'toResolvedValue':
      return resolvedValue(given, list, setup);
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

export class Inversify implements Dialect {
  readonly library = 'inversify';
  readonly readers = /^(get|tryGet|resolve$|isBound|isCurrentBound|createChild$|unbindAll)/;
  #defaultScope: Lifetime = 'transient';
  #bindsItself = false;

  configure(source: Source | undefined): void {
    const known = [
      'defaultScope',
      'autobind',
      'autoBindInjectable',
      'skipBaseClassChecks',
    ] as const;
    const options = optionsAt(source, known);
    this.#defaultScope = scopeAt(options.defaultScope) ?? 'transient';
    this.#bindsItself = !!flagAt(options.autobind ?? options.autoBindInjectable);
  }

  call(call: Call, setup: Setup): OldBinding | undefined {
    const { method, args, at, type } = call;
    const [verb] = /^(load|bind|rebind|unbind)(?=(Sync|Async)?$)/.exec(method) ?? [];
    if (!verb) throw unknownCall(call);
    if (verb === 'load') {
      for (const module of args.flatMap(spread)) setup.load(module);
      return undefined;
    }
    if (verb !== 'bind') setup.ledger.remove(at, nameAt(args[0] ?? at));
    if (verb === 'unbind') return undefined;
    return setup.ledger.add(at, (binding) =>
      Object.assign(binding, { name: nameAt(args[0] ?? at), type }),
    );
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
      if (provider.kind === 'class') binding.lifetime = this.#scopeOf(provider.type);
      if (provider.kind === 'factory') binding.lifetime = this.#defaultScope;
    }
  }

  #scopeOf(type: Thing): Lifetime {
    return scopeAt(classDecoratorsOf(type).get('injectable')?.args[0]) ?? this.#defaultScope;
  }

  declare(): void {}

  recipeOf(type: Thing): Recipe {
    return inversifyRecipe(type);
  }

  implicitLifetime(type: Thing): Lifetime | undefined {
    return this.#bindsItself ? this.#scopeOf(type) : undefined;
  }
}
