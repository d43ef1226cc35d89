/** Tells a resolver from anything else that has a method called `register`. */

import { keyOf, type SyntaxNode, unwrapped } from '../plugin/syntax.js';
import { type Code, lookUp, patternOf, resultsOf, type Scope, scopeIn } from './reading/scopes.js';
import { guarded, isLibrary, type Thing, thingAt } from './reading/things.js';

/** Stands for one resolver, whatever it is called. */
export interface Receiver {
  /** Set on a child and on a fork. */
  parent?: Receiver | undefined;
}

/** The steps that belong to the open registration. */
export const STEP =
  /^(as|asFunction|instance|asAlias|fromScope|asSingleton|asScoped|eager|tag|setFactory|on(Init|Start|Pause|Resume|Commit|Dispose)|with(Constructor|Parameters|Properties)|param|prop|func|val|ref(Optional|Lazy|Tagged)?|compose)$/;
const GIVES_ITSELF =
  /^(register|replace|merge|decorate|use|autowired|intercept|inject|mock|setNameTransformer|setDefaultFactory)$/;
const MAKES_ONE = /^(createResolver|DependencyResolver|getDefaultDependencyResolver)$/;
const TAKES_ONE = /^(configure|loadConfig|loadDirectory|registerModule)$/;
const MAKES_CHILD = /^(fork|scopeOf|currentScope)$/;
const RESOLVER_TYPE = /^(I?Dependency|Declared)?Resolver$/;

export const methodOf = (call: SyntaxNode): string =>
  (call.type === 'CallExpression' && !call.callee.computed && call.callee.property?.name) || '';

export const isResolverType = (thing: Thing | undefined): boolean =>
  thing?.kind === 'library' && RESOLVER_TYPE.test(thing.name);

export class Receivers {
  /** What is assigned to variables that are declared without a value. */
  readonly assigned = new Map<Thing | undefined, Code>();
  readonly #known = new Map<object, Receiver | undefined>();
  readonly #default: Receiver = {};

  #remembered(key: object, find: () => Receiver | undefined): Receiver | undefined {
    if (!this.#known.has(key)) this.#known.set(key, guarded(key, find));
    return this.#known.get(key);
  }

  at({ node: outer, scope }: Code): Receiver | undefined {
    let node = unwrapped(outer) as SyntaxNode;
    if (outer.typeAnnotation && this.#ofType({ node: outer.typeAnnotation, scope }))
      return this.at({ node, scope }) ?? {};
    // A chain may be thousands of steps long, so this is a loop.
    const links: SyntaxNode[] = [];
    while (
      !this.#known.has(node) &&
      (STEP.test(methodOf(node)) || GIVES_ITSELF.test(methodOf(node)))
    ) {
      links.push(node);
      node = unwrapped(node.callee.object) as SyntaxNode;
    }
    const receiver = this.#remembered(node, () => this.#ofStart({ node, scope }));
    for (const link of links) this.#known.set(link, receiver);
    return receiver;
  }

  #ofStart({ node, scope }: Code): Receiver | undefined {
    const at = (each: SyntaxNode | undefined): Receiver | undefined =>
      each && this.at({ node: each, scope });
    if (node.type === 'AwaitExpression') return at(node.argument);
    if (node.object?.type === 'ThisExpression') return this.#ofField(node.property.name, scope);
    if (!node.callee) return this.#ofThing(thingAt({ node, scope }));
    const parent = methodOf(node) === 'create' && at(node.callee.object);
    if (parent) return { parent };
    const callee = thingAt({ node: node.callee, scope });
    if (callee?.kind === 'function') return this.#ofResult(callee);
    if (callee?.kind !== 'library') return this.#ofThing(thingAt({ node, scope }));
    if (TAKES_ONE.test(callee.name)) return at(node.arguments[0]) ?? {};
    if (MAKES_CHILD.test(callee.name)) return { parent: at(node.arguments[0]) ?? {} };
    return MAKES_ONE.test(callee.name)
      ? { parent: callee.name === 'DependencyResolver' ? at(node.arguments[0]) : undefined }
      : undefined;
  }

  #ofThing(thing: Thing | undefined): Receiver | undefined {
    if (thing?.kind === 'module') return isLibrary(thing.name) ? this.#default : undefined;
    if (thing?.kind !== 'other') return undefined;
    return this.#remembered(thing, () => {
      const { annotation, binding } = thing;
      const value = thing.code ?? this.assigned.get(thing);
      if (binding?.isParameter && !binding.node.typeAnnotation) return {};
      return (value && this.at(value)) ?? this.#ofType(annotation);
    });
  }

  #ofResult(fn: Thing | undefined): Receiver | undefined {
    const code = fn?.kind === 'function' && fn.code;
    if (!code) return undefined;
    return this.#remembered(fn, () =>
      code.node.returnType
        ? this.#ofType({ node: code.node.returnType, scope: scopeIn(code.node, code.scope) })
        : resultsOf(code)
            .map((result) => this.at(result))
            .find(Boolean),
    );
  }

  #ofField(name: string, from: Scope): Receiver | undefined {
    let scope: Scope | undefined = from;
    while (scope && !scope.node.type.startsWith('Class')) scope = scope.parent;
    const members: SyntaxNode[] = scope?.node.body.body ?? [];
    const parameters: SyntaxNode[] =
      members.find(({ kind }) => kind === 'constructor')?.value.params ?? [];
    const field =
      members.find((each) => keyOf(each) === name || each.key?.name === name) ??
      parameters.map(patternOf).find((each) => each.name === name);
    if (!field || !scope) return undefined;
    const { typeAnnotation, value } = field;
    return this.#remembered(field, () =>
      typeAnnotation
        ? this.#ofType({ node: typeAnnotation, scope })
        : value && this.at({ node: value, scope }),
    );
  }

  #ofType(code: Code | undefined): Receiver | undefined {
    if (!code) return undefined;
    const { node, scope } = code;
    const any = (nodes: SyntaxNode[], where = scope): Receiver | undefined =>
      nodes
        .filter(Boolean)
        .map((each) => guarded(each, () => this.#ofType({ node: each, scope: where })))
        .find(Boolean);
    if (node.type === 'TSTypeQuery') {
      const thing = thingAt({ node: node.exprName, scope });
      return this.#ofThing(thing) ?? this.#ofResult(thing);
    }
    if (node.type === 'TSImportType')
      return isLibrary(node.source?.value ?? '') && RESOLVER_TYPE.test(node.qualifier?.name)
        ? {}
        : undefined;
    if (node.type !== 'TSTypeReference') return any(node.types ?? [node.typeAnnotation]);
    const { name } = node.typeName;
    if (/^(ReturnType|Awaited|Promise)$/.test(name) && !lookUp(name, scope, 'type'))
      return any(node.typeArguments?.params ?? []);
    const thing = thingAt({ node: node.typeName, scope }, 'type');
    if (isResolverType(thing)) return {};
    return (
      thing?.code &&
      any([thing.code.node.typeAnnotation, thing.code.node.constraint], thing.code.scope)
    );
  }
}
