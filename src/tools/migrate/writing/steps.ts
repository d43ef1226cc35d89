/**
 * Builds the chain that registers one service, such as `.register(Car, [Engine]).asSingleton()`.
 */

import { disposersOf, mayInheritDisposer } from '../../analysis/old-containers/classes.js';
import {
  type Member,
  type Need,
  type Provider,
  type Recipe,
  type Source,
  Unclear,
} from '../../analysis/old-containers/model.js';
import { hasInjectList, type Parameter } from '../../source/parameters.js';
import { isClassNode } from '../../source/syntax.js';
import { named } from '../../source/types.js';
import { isBuiltAtOnce, type Key, type Link, type Service } from '../planning/model.js';
import { isAlwaysBound } from '../planning/rivals.js';
import type { Copier } from './copier.js';
import { functionFor } from './functions.js';
import type { Layout, Step } from './layout.js';
import type { Names } from './names.js';
import { isPlainValue, mayBeClosed, mayBeUndefined } from './values.js';

/**
 * The tag for values that the old set-up built from other services right away. The new file
 * resolves this tag at its end, and also before any copied code that has a side effect.
 */
export const AT_ONCE = 'built at once';

export interface Tools {
  names: Names;
  copier: Copier;
  layout: Layout;
  isTyped: boolean;
  isTsyringe: boolean;
  /** The source text for a key. `typeOf` gives the source text of its type. */
  nameOf(key: Key, service: Service): string;
  typeOf(key: Key): string;
}

export class Chain {
  readonly #service: Service;
  readonly #key: Key;
  readonly #tools: Tools;

  constructor(service: Service, tools: Tools) {
    this.#service = service;
    this.#key = service.key as Key;
    this.#tools = tools;
  }

  steps(): Step[] {
    const { old, tags, recipe, lifetime } = this.#service;
    const isAtOnce = isBuiltAtOnce(this.#service);
    const method = { singleton: 'asSingleton', scoped: 'asScoped' }[
      isAtOnce ? 'singleton' : (lifetime as string)
    ];
    const provision = this.#provision(old.provider as Provider);
    const isKept = !!method || provision.at(-1)?.method === 'instance';
    // The old containers never dispose a value or a factory's result, so we must not either.
    const staysOpen = isKept && !recipe && mayBeClosed(old.provider as Provider);
    return [
      ...provision,
      ...(method ? [{ method }] : []),
      ...[...tags].map((tag) => ({ method: 'tag', argument: this.#nameOf(tag) })),
      ...(isAtOnce ? [{ method: 'tag', argument: this.#tools.layout.quoted(AT_ONCE) }] : []),
      ...(staysOpen ? [{ method: 'onDispose', argument: 'false' }] : []),
      ...(recipe ? [...this.#hooks(recipe), ...this.#properties(recipe)] : []),
    ];
  }

  #nameOf(key: Key): string {
    return this.#tools.nameOf(key, this.#service);
  }

  /**
   * The name to register under. A service that is reached only through its tag gets a new, unique
   * token.
   */
  #ownName(): string {
    const { names, layout, isTyped, typeOf } = this.#tools;
    const key = this.#key;
    if (this.#service.naming) return this.#nameOf(key);
    const description = `${key.name.name} ${key.services.indexOf(this.#service) + 1}`;
    return `${names.helper('token')}${isTyped ? `<${typeOf(key)}>` : ''}(${layout.quoted(description)})`;
  }

  #provision(provider: Provider): Step[] {
    const { names, copier } = this.#tools;
    const { old, recipe, naming = 'register', lifetime } = this.#service;
    const register = { method: naming, argument: this.#ownName() };
    switch (provider.kind) {
      case 'class': {
        const [type, list] = [
          names.of(provider.type, 'value', old.at),
          this.#listOf(recipe as Recipe),
        ];
        return type === register.argument
          ? [{ ...register, list }]
          : [register, { method: 'as', argument: type, list }];
      }
      case 'alias': {
        const target = this.#item(provider.target);
        if (lifetime === 'transient') return [register, { method: 'asAlias', argument: target }];
        return [
          register,
          { method: 'asFunction', argument: '(service) => service', list: [target] },
        ];
      }
      default: {
        if (provider.kind === 'value' && !provider.needs.length)
          return [register, this.#constant(provider.value)];
        const argument =
          provider.kind === 'function'
            ? copier.copy(provider.fn, 'value')
            : functionFor(provider, this.#tools);
        return [
          register,
          { method: 'asFunction', argument, list: provider.needs.map((need) => this.#item(need)) },
        ];
      }
    }
  }

  /**
   * The step for a constant. Uses `asFunction()` where `instance()` would not do: that rejects
   * `undefined`, and does not await a promise as InversifyJS does.
   */
  #constant(value: Source): Step {
    const { names, copier, isTyped, isTsyringe, typeOf } = this.#tools;
    const text = copier.copy(value, 'value');
    if (isPlainValue(value)) return { method: 'instance', argument: text };
    // The old container did not check the value against the type that its dependants expect, so
    // cast it.
    const expected = isTyped && !this.#service.old.type ? typeOf(this.#key) : 'any';
    const type = isTyped && text === 'undefined' ? 'never' : expected;
    const cast =
      /^(any|unknown)$/.test(type) || value.node.type === 'TSAsExpression' ? '' : ` as ${type}`;
    if (isTsyringe && !mayBeUndefined(value)) {
      const isOperand = !cast || /^(Identifier|(Member|Call)Expression)$/.test(value.node.type);
      return { method: 'instance', argument: (isOperand ? text : `(${text})`) + cast };
    }
    return {
      method: 'asFunction',
      argument: `(it) => it${cast}`,
      list: [`${names.helper('value')}(${text})`],
    };
  }

  #nothing(parameter: Parameter | undefined): string {
    const { names, isTyped } = this.#tools;
    return `${names.helper('value')}(undefined${isTyped && parameter?.mayLack === false ? ' as never' : ''})`;
  }

  #item(need: Need, parameter?: Parameter): string {
    const { names } = this.#tools;
    const { key, targets } = this.#service.links.get(need) as Link;
    if (need.isMany) return `${names.helper('tagged')}(${this.#nameOf(key)})`;
    if (need.runs) return `${names.helper('lazy')}(${this.#nameOf(key)})`;
    if (!need.isOptional) return this.#nameOf(key);
    if (parameter?.mayLack ?? !isAlwaysBound(targets))
      return `${names.helper('optional')}(${this.#nameOf(key)})`;
    return this.#isBound(need) ? this.#nameOf(key) : this.#nothing(parameter);
  }

  /**
   * Whether an optional need is bound, for places where `optional()` cannot be used. Throws if that
   * depends on a condition.
   */
  #isBound(need: Need): boolean {
    const { targets } = this.#service.links.get(need) as Link;
    if (!targets.length || isAlwaysBound(targets)) return targets.length > 0;
    throw new Unclear(
      need.at,
      'this is optional, and bound only under a condition. Make it a parameter that may be undefined.',
    );
  }

  /**
   * The dependency list of a class. Trailing parameters are left out only if they all have a
   * default.
   */
  #listOf({ parameters, args, properties }: Recipe): string[] | undefined {
    const count = parameters.findLastIndex((each, index) => args[index] || !each.hasDefault) + 1;
    const items = parameters.slice(0, count).map((parameter, index) => {
      const need = args[index];
      return need ? this.#item(need, parameter) : this.#nothing(parameter);
    });
    const { provider } = this.#service.old;
    const type = provider?.kind === 'class' ? provider.type : undefined;
    const code = type?.code?.node;
    const hasBase = isClassNode(code) && !!code.superClass;
    // An empty list tells `wire` that nothing has been forgotten, and keeps a `static inject` from being used.
    const isInDoubt = hasBase || (!!type && hasInjectList(named(type)));
    return count || isInDoubt || properties.some(({ need }) => need.isOptional) ? items : undefined;
  }

  #properties({ properties }: Recipe): Step[] {
    const { layout, isTyped } = this.#tools;
    const steps = properties.flatMap(({ key, isPublic, need }): Step[] => {
      const link = this.#service.links.get(need) as Link;
      // InversifyJS leaves an optional property alone if nothing is bound.
      if (need.isOptional && !need.isMany && !this.#isBound(need)) return [];
      const method = need.isMany ? 'refTagged' : 'ref';
      // The type of `prop()` accepts only public names.
      const name = layout.quoted(key) + (isTyped && !isPublic ? ' as any' : '');
      return [
        { method: 'prop', argument: name },
        { method, argument: this.#nameOf(link.key), isAttached: true },
      ];
    });
    return steps.length ? [{ method: 'withProperties' }, ...steps] : [];
  }

  #hook(method: string, members: Member[]): Step[] {
    const { layout } = this.#tools;
    return members.map(({ key, isPublic }) => ({
      method,
      // TypeScript allows access to a private method through brackets.
      argument: isPublic ? layout.quoted(key) : `(it) => it[${layout.quoted(key)}]()`,
    }));
  }

  #hooks({ init, dispose }: Recipe): Step[] {
    const { old, lifetime } = this.#service;
    const type = old.provider?.kind === 'class' ? old.provider.type : undefined;
    const own = type ? disposersOf(type) : [];
    const mayInherit = !!type && mayInheritDisposer(type);
    const isAutomatic = lifetime !== 'transient' && (own.length > 0 || mayInherit);
    const steps = this.#hook('onInit', init);
    if (!dispose.length)
      return isAutomatic ? [...steps, { method: 'onDispose', argument: 'false' }] : steps;
    const isDone =
      isAutomatic && !mayInherit && [...own, ...dispose].every(({ key }) => key === 'dispose');
    return isDone ? steps : [...steps, ...this.#hook('onDispose', dispose)];
  }
}
