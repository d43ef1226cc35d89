/**
 * Works out which resolver an expression refers to, and tells resolvers from other objects that
 * have a `register` method.
 */

import { guarded } from '../../source/collections.js';
import { libraryOf } from '../../source/exports.js';
import { fieldAt, memberOfThis } from '../../source/fields.js';
import { type SourceFile, textOf } from '../../source/project.js';
import { type Code, lookUp, resultsOf, scopeIn } from '../../source/scopes.js';
import {
  type Ast,
  identifierIn,
  isFunctionNode,
  isMethodCall,
  keyOf,
  type MethodCall,
  methodOf,
  type Node,
  patternOf,
  propertyIn,
  unwrapped,
} from '../../source/syntax.js';
import { exported, ownExportOf, type Thing, thingAt } from '../../source/things.js';

/**
 * The object on which resolver methods are called: `app` in `app.register(Db)`. It is either a
 * resolver whose creation we have seen, or a `parameter`, which stands for all the resolvers that
 * are passed to it.
 */
export interface Receiver {
  kind: 'root' | 'child' | 'fork' | 'parameter';
  parent?: Receiver | undefined;
  /** Where it is created or declared. `undefined` for the default resolver. */
  at?: Code | undefined;
  /**
   * For a parameter: the receivers passed to it. `isConditional` is set if one of those calls may
   * not run.
   */
  sources: Set<Receiver>;
  isConditional?: boolean;
  /**
   * A parameter's type annotation. With `other`, it counts as a resolver only if we see one being
   * passed.
   */
  type?: 'resolver' | 'none' | 'other';
  /**
   * It could be any of the program's resolvers, like `'$resolver'` or the parent of `scopeOf()`.
   */
  isAny?: boolean;
  isSmall?: boolean;
  isStrict?: boolean;
  traits: Set<Trait>;
}

/**
 * Facts about a resolver that affect its lists:
 *
 * - `autowired`: autowiring may be on.
 * - `transformed`: it may have a name transformer.
 * - `ruled`: it has a default factory, so the user's code decides the arguments.
 * - `open`: code that we cannot follow may register on it.
 */
export type Trait = 'autowired' | 'transformed' | 'ruled' | 'open';

/** The methods that continue the registration begun by the last `register()` or `replace()`. */
export const STEP =
  /^(as|asFunction|asTransaction|instance|asAlias|fromScope|asSingleton|asScoped|eager|tag|setFactory|on(Init|Start|Pause|Resume|Commit|Dispose)|afterCommit|with(Constructor|Parameters|Properties)|param|prop|func|val|ref(Optional|Lazy|Tagged)?|compose)$/;
const GIVES_ITSELF =
  /^(register|replace|merge|decorate|use|autowired|intercept|inject|mock|setNameTransformer|setDefaultFactory)$/;
const OTHER_METHODS =
  /^(create|resolve(Async|All|Tagged|TaggedAsync)?|tryResolve|build|contains|names|unregister|getRegistration|getNameTransformer|getDefaultFactory|invoke(Async)?|partial|dependenciesOf|canInvoke|trace|start|pause|resume|commit|dispose(Async)?|then)$/;
const LOADERS = /^(configure|loadConfig|loadDirectory|registerModule)$/;
const COMMON_JS_EXPORT = /^(?:module\.exports$|(?:module\.)?exports\.([\w$]+)$)/;
const RESOLVER_TYPE = /^(I?Dependency|Declared)?Resolver$/;

export const isResolverType = (thing: Thing | undefined): boolean =>
  RESOLVER_TYPE.test(ownExportOf(thing));

export const isMethod = (name: string): boolean =>
  STEP.test(name) || GIVES_ITSELF.test(name) || OTHER_METHODS.test(name);

const isLink = (node: Node): node is MethodCall =>
  isMethodCall(node) && (STEP.test(methodOf(node)) || GIVES_ITSELF.test(methodOf(node)));

/** The value of a boolean option. `undefined` if it is known only at run time. */
export function flagIn(
  options: Node | undefined,
  key: string,
  fallback: boolean,
): boolean | undefined {
  const object = options && unwrapped(options);
  if (!object) return fallback;
  if (object.type !== 'ObjectExpression' || object.properties.some((each) => !keyOf(each)))
    return undefined;
  const value = propertyIn(object, key);
  if (!value) return fallback;
  return value.type === 'Literal' ? !!value.value : undefined;
}

export class Receivers {
  /** What is assigned to variables and fields that are declared without a value. */
  readonly assigned = new Map<Thing | undefined, Code>();
  /** The files in which a resolver was found to be created. */
  readonly homes = new Set<SourceFile>();
  readonly all: Receiver[] = [];
  readonly #known = new Map<object, Receiver | undefined>();
  readonly #starts = new Map<Node, Node>();
  readonly default = this.#make('root');

  #make(kind: Receiver['kind'], more: Partial<Receiver> = {}): Receiver {
    const receiver: Receiver = { kind, sources: new Set(), traits: new Set(), ...more };
    this.all.push(receiver);
    return receiver;
  }

  some(at: Code): Receiver {
    return this.#make('parameter', { at, type: 'resolver', isAny: true });
  }

  childOf(parent: Receiver, at: Code): Receiver {
    return this.#make('child', { parent, at });
  }

  #madeBy(callee: Thing, at: Code<Ast.CallExpression | Ast.NewExpression>): Receiver {
    const [options] = at.node.arguments;
    const isSmall = callee.library === 'fluent-di/lite';
    const root = this.#make('root', { at, isSmall, isStrict: !!flagIn(options, 'strict', true) });
    if (flagIn(options, 'autowired', false) !== false) root.traits.add('autowired');
    return root;
  }

  #remembered(key: object, find: () => Receiver | undefined): Receiver | undefined {
    if (!this.#known.has(key)) this.#known.set(key, guarded(key, find));
    return this.#known.get(key);
  }

  /**
   * The expression at the start of a chain. It loops, because thousands of steps are too many to
   * recurse.
   */
  startOf(outer: Node): Node {
    const links: Node[] = [];
    let node = unwrapped(outer);
    for (; !this.#starts.has(node) && isLink(node); node = unwrapped(node.callee.object))
      links.push(node);
    const start = this.#starts.get(node) ?? node;
    for (const link of links) this.#starts.set(link, start);
    return start;
  }

  at({ node, scope }: Code): Receiver | undefined {
    const start = this.startOf(node);
    const found = this.#remembered(start, () => this.#ofStart({ node: start, scope }));
    const cast = node.type === 'ParenthesizedExpression' ? node.expression : node;
    if (found || cast.type !== 'TSAsExpression') return found;
    return this.#remembered(cast, () => this.#ofType({ node: cast.typeAnnotation, scope }));
  }

  /** The variable, the parameter or the field that an expression names. */
  slotAt({ node, scope }: Code): Thing | undefined {
    if (node.type === 'TSParameterProperty') return thingAt({ node: patternOf(node), scope });
    if (node.type === 'PropertyDefinition') return fieldAt({ node, scope });
    if (node.type !== 'MemberExpression' || node.computed) return thingAt({ node, scope });
    if (node.object.type === 'ThisExpression') return memberOfThis(node, scope);
    const [isExport, name = '='] = COMMON_JS_EXPORT.exec(textOf(scope.file, node)) ?? [];
    return isExport ? exported(scope.file, name, 'value') : thingAt({ node, scope });
  }

  #ofStart({ node, scope }: Code): Receiver | undefined {
    const at = (each: Node | undefined): Receiver | undefined =>
      each && this.at({ node: each, scope });
    if (node.type === 'AwaitExpression') return at(node.argument);
    if (node.type !== 'CallExpression' && node.type !== 'NewExpression')
      return this.ofThing(this.slotAt({ node, scope }));
    const here = { node, scope };
    const parent = isMethodCall(node) && methodOf(node) === 'create' && at(node.callee.object);
    if (parent) return this.childOf(parent, here);
    const inline = unwrapped(node.callee);
    if (isFunctionNode(inline)) return this.resultOf({ node: inline, scope });
    const callee = thingAt({ node: node.callee, scope });
    if (callee?.kind === 'function') return this.resultOf(callee.code);
    const name = ownExportOf(callee);
    if (!name) return this.ofThing(thingAt(here));

    this.homes.add(scope.file);
    const given = (): Receiver => at(node.arguments[0]) ?? this.#make('parameter', { at: here });
    if (LOADERS.test(name)) return given();
    if (name === 'fork') return this.#make('fork', { parent: given(), at: here });
    if (name === 'scopeOf' || name === 'currentScope') return this.childOf(this.some(here), here);
    if (name === 'getDefaultDependencyResolver')
      return node.arguments.length ? this.#make('parameter', { at: here }) : this.default;
    if (name === 'createResolver') return this.#madeBy(callee as Thing, here);
    if (name !== 'DependencyResolver') return undefined;
    return node.arguments.length ? this.childOf(given(), here) : this.#make('root', { at: here });
  }

  ofThing(thing: Thing | undefined): Receiver | undefined {
    if (thing?.kind === 'module')
      return libraryOf(thing.name) === 'fluent-di' ? this.default : undefined;
    if (thing?.kind !== 'other') return undefined;
    return this.#remembered(thing, () => {
      const { annotation, binding } = thing;
      const value = thing.code ?? this.assigned.get(thing);
      const found = (value && this.at(value)) ?? this.#ofType(annotation);
      if (!binding?.isParameter) return found;
      // A parameter of type `typeof app` tells us which resolver it gets.
      const sources = new Set(found && found.kind !== 'parameter' ? [found] : []);
      if (binding.name === '$resolver') return this.some(binding);
      const unproven = annotation ? 'other' : 'none';
      const type = found ? 'resolver' : unproven;
      return this.#make('parameter', { at: binding, sources, type, isSmall: !!found?.isSmall });
    });
  }

  /** The resolver that a function returns, unless it only returns one of its own arguments. */
  returnedBy({ node, scope }: Code): Receiver | undefined {
    const fn = isFunctionNode(node) ? { node, scope } : this.slotAt({ node, scope })?.code;
    const result = this.resultOf(fn);
    const isArgument = result?.kind === 'parameter' && result.at?.scope.node === fn?.node;
    return isArgument ? undefined : result;
  }

  resultOf(fn: Code | undefined): Receiver | undefined {
    const { node, scope } = fn ?? {};
    if (!scope || !isFunctionNode(node)) return undefined;
    return this.#remembered(scopeIn(node, scope), () => {
      const results = resultsOf({ node, scope }).map((result) => this.at(result));
      const type = node.returnType && {
        node: node.returnType.typeAnnotation,
        scope: scopeIn(node, scope),
      };
      return (
        results.find((each) => each && each.type !== 'other') ?? this.#ofType(type ?? undefined)
      );
    });
  }

  #ofType(code: Code | undefined): Receiver | undefined {
    if (!code) return undefined;
    const { node, scope } = code;
    const any = (nodes: (Node | null)[], where = scope): Receiver | undefined =>
      nodes
        .map((each) => each && guarded(each, () => this.#ofType({ node: each, scope: where })))
        .find(Boolean) ?? undefined;
    switch (node.type) {
      case 'TSTypeQuery': {
        const thing = thingAt({ node: node.exprName, scope });
        return this.ofThing(thing) ?? this.resultOf(thing?.code);
      }
      case 'TSImportType': {
        const isOurs =
          libraryOf(node.source.value) === 'fluent-di' &&
          RESOLVER_TYPE.test(identifierIn(node.qualifier) ?? '');
        return isOurs ? this.#make('parameter', { at: code }) : undefined;
      }
      case 'TSUnionType':
      case 'TSIntersectionType':
        return any(node.types);
      case 'TSParenthesizedType':
        return any([node.typeAnnotation]);
      case 'TSTypeReference': {
        const name = identifierIn(node.typeName) ?? '';
        if (/^(ReturnType|Awaited|Promise)$/.test(name) && !lookUp(name, scope, 'type'))
          return any(node.typeArguments?.params ?? []);
        const thing = thingAt({ node: node.typeName, scope }, 'type');
        if (isResolverType(thing))
          return this.#make('parameter', {
            at: code,
            isSmall: thing?.library === 'fluent-di/lite',
          });
        const declaration = thing?.code;
        if (declaration?.node.type === 'TSTypeParameter')
          return any([declaration.node.constraint], declaration.scope);
        if (declaration?.node.type !== 'TSTypeAliasDeclaration') return undefined;
        return any([declaration.node.typeAnnotation], declaration.scope);
      }
      default:
        return undefined;
    }
  }
}
