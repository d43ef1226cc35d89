/** What an old container holds, in words that suit both libraries. */

import type { Lifetime } from '../../../core.js';
import type { Parameter } from '../../source/parameters.js';
import type { Code } from '../../source/scopes.js';
import type { Node } from '../../source/syntax.js';
import type { Thing } from '../../source/things.js';
import type { Type } from '../../source/types.js';

/** Something that cannot be carried over for certain. It becomes a question. */
export class Unclear extends Error {
  readonly at: Code;

  constructor(at: Code, text: string) {
    super(text);
    this.at = at;
  }
}

/** Gives the doubt in place of the result. */
export function orUnclear<T>(action: () => T): T | Unclear {
  try {
    return action();
  } catch (error) {
    if (error instanceof Unclear) return error;
    throw error;
  }
}

/** One call of a function of the old set-up, or the top of a file. */
export interface Frame {
  fn: Node | undefined;
  args: Map<Thing | undefined, Source>;
  caller: Frame | undefined;
  /** The heading of its registrations. */
  title: string;
}

/** Code, with what its parameters stand for. */
export interface Source<N extends Node = Node> extends Code<N> {
  frame?: Frame | undefined;
}

/** What a parameter, a property or an alias asks for. */
export interface Need {
  name: Thing;
  /** The name in `@named`. */
  variant?: string | undefined;
  isMany?: boolean;
  isOptional?: boolean;
  /** The type that its user expects. */
  type?: Type;
  at: Code;
}

export interface Member {
  key: string;
  isPublic: boolean;
}

/** How the old container builds a class. */
export interface Recipe {
  parameters: Parameter[];
  /** For each parameter. `undefined` is passed for a gap. */
  args: (Need | undefined)[];
  properties: (Member & { need: Need })[];
  init: Member[];
  dispose: Member[];
}

export type Provider =
  | { kind: 'class'; type: Thing }
  | { kind: 'value'; value: Source }
  | { kind: 'alias'; target: Need }
  /** `ignored` is a parameter that the function does not use. */
  | { kind: 'factory'; fn: Source; needs: Need[]; ignored?: Node | undefined };

export interface OldBinding {
  at: Source;
  name?: Thing | undefined;
  /** It answers only those who ask for this variant; `null` is for those who ask for none. */
  variant?: string | null;
  /** The `T` of `bind<T>()`. */
  type?: Type | undefined;
  provider?: Provider;
  /** `request` is shared within one call of the container. */
  lifetime: Lifetime | 'request';
  /** Why it is not carried over. */
  doubt?: Unclear | undefined;
  /** Bindings of two runs are in no known order. */
  run: number;
}

/** A call of a method of the old container's, or of a step after `bind()`. */
export interface Call {
  method: string;
  at: Source;
  args: Source[];
  type: Type | undefined;
}

/** What the reader of a library may ask of, and tell, the run that it is part of. */
export interface Setup {
  readonly ledger: {
    add(at: Source, fill: (binding: OldBinding) => void): OldBinding;
    remove(at: Source, name: Thing): void;
  };
  /** Throws if running this code calls the container. */
  refuseContainerIn(source: Source): void;
  /** Runs a `ContainerModule`. */
  load(module: Source): void;
}

/** What differs between the libraries. */
export interface Dialect {
  readonly library: string;
  /** The methods that only ask the container for something. */
  readonly readers: RegExp;
  /** Takes the options of `new Container()`. */
  configure(options: Source | undefined): void;
  /** Gives the binding, if further steps may follow. */
  call(call: Call, setup: Setup): OldBinding | undefined;
  step(binding: OldBinding, call: Call, setup: Setup): void;
  /** A class is declared, and its decorators run. */
  declare(type: Thing, setup: Setup): void;
  recipeOf(type: Thing): Recipe;
  /** How long a class lives that nobody has bound. `undefined` if the container refuses to build it. */
  implicitLifetime(type: Thing): OldBinding['lifetime'] | undefined;
}
