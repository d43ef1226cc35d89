import type { Lifetime } from '../core.js';

/** Arguments in order, or by parameter name. Markers such as `{ $ref }` work at any depth. */
type Arguments = readonly unknown[] | Readonly<Record<string, unknown>>;

export interface MethodCall {
  method: string;
  args?: Arguments;
}

/** A key or dotted path in `types`, or a reference to a registered class or function. */
type TypeName = string | { $ref: string };

export interface Service {
  class?: TypeName;
  factory?: TypeName;
  alias?: string;
  args?: Arguments;
  properties?: Readonly<Record<string, unknown>>;
  calls?: readonly MethodCall[];
  /**
   * Any string is accepted here, because TypeScript types the strings of an imported JSON file as
   * `string`.
   */
  lifetime?: Lifetime | (string & {});
  eager?: boolean;
  tags?: readonly string[];
  init?: string | MethodCall;
  /** The method that `start()` calls. This also makes the service eager. */
  start?: string | MethodCall;
  pause?: string | MethodCall;
  resume?: string | MethodCall;
  commit?: string | MethodCall;
  afterCommit?: string | MethodCall;
  /**
   * The method to call on disposal, or `false` for none. The type allows `boolean` because that is
   * how an imported JSON file types `false`.
   */
  dispose?: string | MethodCall | boolean;
}

/** Registrations written as plain data, for `configure()` and `loadConfig()`. */
export interface Config {
  $schema?: string;
  /** Values to register as they are. Markers such as `{ $ref }` have no meaning in them. */
  values?: Readonly<Record<string, unknown>>;
  services?: Readonly<Record<string, Service>>;
}

export interface ConfigOptions {
  /** The classes and functions that `class` and `factory` may name. */
  types?: object | undefined;
}
