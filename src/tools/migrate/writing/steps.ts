/** The chain that registers one service. */

import { disposeMethodOf } from '../../analysis/old-containers/classes.js';
import type {
  Member,
  Need,
  Provider,
  Recipe,
  Source,
} from '../../analysis/old-containers/model.js';
import { definitionOf } from '../../analysis/old-containers/sources.js';
import type { Parameter } from '../../source/parameters.js';
import { textOf } from '../../source/project.js';
import { isClassNode, isFunctionNode, unwrapped } from '../../source/syntax.js';
import type { Key, Link, Service } from '../plan.js';
import type { Copier } from './copier.js';
import type { Layout, Step } from './layout.js';
import type { Names } from './names.js';

export interface Tools {
  names: Names;
  copier: Copier;
  layout: Layout;
  isTyped: boolean;
  /** How a key is written, and its type. */
  nameOf(key: Key, service: Service): string;
  typeOf(key: Key): string;
}

/** `instance()` refuses `undefined`, which an unset variable of the environment is. */
function mayBeUndefined(value: Source): boolean {
  const { node, scope } = definitionOf(value);
  return /^(undefined|process\.env(\.\w+|\[[^\]]*\]))$/.test(textOf(scope.file, unwrapped(node)));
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
    const { old, tags, recipe } = this.#service;
    const lifetime = { singleton: 'asSingleton', scoped: 'asScoped' }[old.lifetime as string];
    return [
      ...this.#provision(old.provider as Provider),
      ...(lifetime ? [{ method: lifetime }] : []),
      ...[...tags].map((tag) => ({ method: 'tag', argument: this.#nameOf(tag) })),
      ...(recipe ? [...this.#hooks(recipe), ...this.#properties(recipe)] : []),
    ];
  }

  #nameOf(key: Key): string {
    return this.#tools.nameOf(key, this.#service);
  }

  /** One of several bindings of a name is reached only by its tag, and gets a name that nothing else has. */
  #ownName(): string {
    const { names, layout, isTyped, typeOf } = this.#tools;
    const key = this.#key;
    if (this.#service.isNamed) return this.#nameOf(key);
    const description = `${key.name.name} ${key.services.indexOf(this.#service) + 1}`;
    return `${names.helper('token')}${isTyped ? `<${typeOf(key)}>` : ''}(${layout.quoted(description)})`;
  }

  #provision(provider: Provider): Step[] {
    const { names, copier, isTyped, typeOf } = this.#tools;
    const { old, recipe } = this.#service;
    const register = { method: 'register', argument: this.#ownName() };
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
        if (old.lifetime === 'transient')
          return [register, { method: 'asAlias', argument: target }];
        return [
          register,
          { method: 'asFunction', argument: '(service) => service', list: [target] },
        ];
      }
      case 'value': {
        const value = copier.copy(provider.value, 'value');
        if (!mayBeUndefined(provider.value))
          return [register, { method: 'instance', argument: value }];
        const cast =
          isTyped && provider.value.node.type !== 'TSAsExpression'
            ? ` as ${typeOf(this.#key)}`
            : '';
        return [
          register,
          { method: 'asFunction', argument: `() => ${value}${cast}`, list: [] },
          { method: 'asSingleton' },
        ];
      }
      case 'factory': {
        const list = provider.needs.map((need) => this.#item(need));
        return [register, { method: 'asFunction', argument: this.#factory(provider), list }];
      }
    }
  }

  #factory({ fn, ignored }: Extract<Provider, { kind: 'factory' }>): string {
    const { copier } = this.#tools;
    const { node, scope } = fn;
    const isBare = ignored && !/\(\s*$/.test(scope.file.text.slice(node.start, ignored.start));
    const text = copier.copy(
      fn,
      'value',
      ignored ? [{ start: ignored.start, end: ignored.end, text: isBare ? '()' : '' }] : [],
    );
    // A method of an object literal is only its parameters and its body.
    const isMethod =
      isFunctionNode(node) && node.type === 'FunctionExpression' && /^[(<]/.test(text);
    return isMethod ? `${node.async ? 'async ' : ''}function ${text}` : text;
  }

  #nothing(parameter: Parameter | undefined): string {
    const { names, isTyped } = this.#tools;
    return `${names.helper('value')}(undefined${isTyped && parameter?.mayLack === false ? ' as never' : ''})`;
  }

  #item(need: Need, parameter?: Parameter): string {
    const { names } = this.#tools;
    const { key, targets } = this.#service.links.get(need) as Link;
    if (need.isMany)
      return targets.length
        ? `${names.helper('tagged')}(${this.#nameOf(key)})`
        : `${names.helper('value')}([])`;
    const isOptional = need.isOptional && (parameter?.mayLack ?? !targets.length);
    if (isOptional) return `${names.helper('optional')}(${this.#nameOf(key)})`;
    return targets.length ? this.#nameOf(key) : this.#nothing(parameter);
  }

  /** It may end early only where all that is left has a default. */
  #listOf({ parameters, args, properties }: Recipe): string[] | undefined {
    const count = parameters.findLastIndex((each, index) => args[index] || !each.hasDefault) + 1;
    const items = parameters.slice(0, count).map((parameter, index) => {
      const need = args[index];
      return need ? this.#item(need, parameter) : this.#nothing(parameter);
    });
    const { provider } = this.#service.old;
    const code = provider?.kind === 'class' ? provider.type.code?.node : undefined;
    // An empty list tells `wire` that nothing has been forgotten.
    const hasBase = isClassNode(code) && !!code.superClass;
    return count || hasBase || properties.some(({ need }) => need.isOptional) ? items : undefined;
  }

  #properties({ properties }: Recipe): Step[] {
    const { layout, isTyped } = this.#tools;
    const steps = properties.flatMap(({ key, isPublic, need }): Step[] => {
      const link = this.#service.links.get(need) as Link;
      // InversifyJS leaves an optional property alone if nothing is bound.
      if (!link.targets.length && !need.isMany) return [];
      const method = need.isMany ? 'refTagged' : 'ref';
      const fill = link.targets.length
        ? { method, argument: this.#nameOf(link.key) }
        : { method: 'val', argument: '[]' };
      // The compiler offers only public names.
      const name = layout.quoted(key) + (isTyped && !isPublic ? ' as any' : '');
      return [
        { method: 'prop', argument: name },
        { ...fill, isAttached: true },
      ];
    });
    return steps.length ? [{ method: 'withProperties' }, ...steps] : [];
  }

  #hook(method: string, members: Member[]): Step[] {
    const { layout } = this.#tools;
    return members.map(({ key, isPublic }) => ({
      method,
      // Brackets reach a method that is not public.
      argument: isPublic ? layout.quoted(key) : `(it) => it[${layout.quoted(key)}]()`,
    }));
  }

  #hooks({ init, dispose }: Recipe): Step[] {
    const { provider, lifetime } = this.#service.old;
    const hasOwnDisposer = provider?.kind === 'class' && !!disposeMethodOf(provider.type);
    const isAutomatic = lifetime !== 'transient' && hasOwnDisposer;
    const steps = this.#hook('onInit', init);
    if (!dispose.length)
      return isAutomatic ? [...steps, { method: 'onDispose', argument: 'false' }] : steps;
    const isDone = isAutomatic && dispose.length === 1 && dispose[0]?.key === 'dispose';
    return isDone ? steps : [...steps, ...this.#hook('onDispose', dispose)];
  }
}
