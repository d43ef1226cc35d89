/** The data model of an old container, shared by tsyringe and InversifyJS. */

import type { Lifetime } from '../../../core.js';
import type { Parameter } from '../../source/parameters.js';
import type { SourceFile } from '../../source/project.js';
import type { Code } from '../../source/scopes.js';
import type { FunctionNode, Node } from '../../source/syntax.js';
import type { Thing } from '../../source/things.js';
import type { Type } from '../../source/types.js';

/** Thrown for code that cannot be migrated with certainty. It becomes a question for the user. */
export class Unclear extends Error {
  readonly at: Code;
  /**
   * What the question is about, such as a class or a call. Questions with the same text are
   * grouped.
   */
  readonly subject: string | undefined;

  constructor(at: Code, text: string, subject?: string) {
    super(text);
    this.at = at;
    this.subject = subject;
  }
}

/** Calls `action`. If that throws `Unclear`, returns the error instead of a result. */
export function orUnclear<T>(action: () => T): T | Unclear {
  try {
    return action();
  } catch (error) {
    if (error instanceof Unclear) return error;
    throw error;
  }
}

/**
 * A simulated stack frame of the old set-up: one function call, one loop iteration, or a file's top
 * level. For `bindAll(Db)`, `args` maps the parameter of `bindAll` to the expression `Db`.
 */
export interface Frame {
  /** The function or the loop. */
  node: Node | undefined;
  args: Map<Thing | undefined, Source>;
  caller: Frame | undefined;
  /** For a file's top level, that file. */
  file?: SourceFile;
  /** The heading under which this frame's registrations appear in the new file. */
  title: string;
}

/** `Code` together with its `Frame`, which tells what its parameters stand for. */
export interface Source<N extends Node = Node> extends Code<N> {
  frame?: Frame | undefined;
}

/** One branch of an `if` statement. Both branches share the same `test` object. */
export interface Arm {
  test: Source;
  isElse: boolean;
}

/**
 * One dependency that a parameter, a property, an alias or a lookup asks for. For example,
 * `@multiInject('plugin')` is a need for the name `'plugin'` with `isMany`.
 */
export interface Need {
  name: Thing;
  /** The name in `@named`. */
  variant?: string | undefined;
  isMany?: boolean;
  isOptional?: boolean;
  /**
   * For a lookup that is not simply run first. `maybe`: it is conditional, or follows other code.
   * `later`: it is in a nested function.
   */
  runs?: 'maybe' | 'later' | undefined;
  /** The type that the asking code expects. */
  type?: Type | undefined;
  at: Code;
}

export interface Member {
  key: string;
  isPublic: boolean;
}

/** How the old container builds a class. */
export interface Recipe {
  parameters: Parameter[];
  /** The need of each parameter. A parameter without one is passed `undefined`. */
  args: (Need | undefined)[];
  properties: (Member & { need: Need })[];
  init: Member[];
  dispose: Member[];
}

/**
 * How a binding produces its service. The `needs` of a `value` or a `factory` are the lookups
 * inside it, and those of a `function` are its arguments.
 */
export type Provider =
  | { kind: 'class'; type: Thing }
  | { kind: 'alias'; target: Need }
  | { kind: 'value'; value: Source; needs: Need[] }
  | { kind: 'factory'; fn: Source<FunctionNode>; needs: Need[] }
  | { kind: 'function'; fn: Source; needs: Need[] };

/** One registration in the old container, such as `bind(Db).toSelf().inSingletonScope()`. */
export interface OldBinding {
  at: Source;
  /** The `if` branches that enclose the binding, the outermost first. */
  arms: Arm[];
  name?: Thing | undefined;
  /**
   * The name in `whenNamed()`: only needs with this variant match. `null` matches only needs
   * without one.
   */
  variant?: string | null;
  /** The `T` of `bind<T>()`. */
  type?: Type | undefined;
  provider?: Provider;
  /** `request` means that one instance is shared within a single call of the container. */
  lifetime: Lifetime | 'request';
  /** The call of `instanceCachingFactory` or the like, which holds the instance. */
  cache?: Source;
  /** The binding replaces earlier ones of its name when a single service is asked for. */
  overrides?: boolean;
  /** Why the binding cannot be migrated automatically. */
  doubt?: Unclear | undefined;
  /** The number of the run that found it. The order of bindings from different runs is unknown. */
  run: number;
}

/** A statement of the set-up that binds nothing, or an argument passed to a function that binds. */
export interface Statement {
  at: Source;
  arms: Arm[];
  /**
   * `inert`: no side effect. `listed`: uses the container, so the user replaces it. `acting`: any
   * other side effect.
   */
  kind: 'inert' | 'listed' | 'acting';
}

export type Entry = OldBinding | Statement;

/**
 * The file whose loading led to a frame. `undefined` inside a function that the application calls.
 */
export const fileBehind = (frame: Frame | undefined): SourceFile | undefined =>
  frame?.caller ? fileBehind(frame.caller) : frame?.file;

export const isStatement = (entry: Entry): entry is Statement => 'kind' in entry;

/** A call of one of the old container's methods, or of a step after `bind()`. */
export interface Call {
  method: string;
  at: Source;
  args: Source[];
  type: Type | undefined;
}

/** The part of the `Runner` that a `Dialect` may use. */
export interface Setup {
  readonly ledger: {
    add(at: Source, fill: (binding: OldBinding) => void): OldBinding;
    /**
     * Removes the bindings of a name. Returns false, and keeps them, if the removal is conditional.
     */
    remove(at: Source, name: Thing): boolean;
  };
  /** The calls of the container in a value, or in the body of a factory. */
  lookupsIn(source: Source, factory?: FunctionNode): Need[];
  /** Runs a `ContainerModule`, and returns its callback. */
  load(module: Source): Source;
}

/** Everything that differs between tsyringe and InversifyJS. Each has one implementation. */
export interface Dialect {
  readonly library: string;
  /** Matches the container's methods that do not change any binding. */
  readonly readers: RegExp;
  /** Whether the container builds a class that was never bound. */
  readonly buildsUnbound: boolean;
  /** Reads the options of the `new Container()` calls that may have created the container. */
  configure(creations: Source[], at: Source): void;
  /** Handles a call that changes the bindings. Returns the binding if further steps may follow. */
  call(call: Call, setup: Setup): OldBinding | undefined;
  step(binding: OldBinding, call: Call, setup: Setup): void;
  /** The service that a call of one of the `readers` asks for, if any. */
  lookup(call: Call): Need | undefined;
  /** Handles a class declaration, whose decorators may register it. */
  declare(type: Thing, setup: Setup): void;
  recipeOf(type: Thing): Recipe;
  /** The lifetime of a class that was never bound explicitly. */
  implicitLifetime(type: Thing): OldBinding['lifetime'];
}
