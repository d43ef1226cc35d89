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
  /** Any string is accepted, since that is what an imported JSON file has. */
  lifetime?: Lifetime | (string & {});
  eager?: boolean;
  tags?: readonly string[];
  init?: string | MethodCall;
  /** Makes the service eager. */
  start?: string | MethodCall;
  pause?: string | MethodCall;
  resume?: string | MethodCall;
  commit?: string | MethodCall;
  afterCommit?: string | MethodCall;
  /** `false` turns disposal off; an imported JSON file types that as `boolean`. */
  dispose?: string | MethodCall | boolean;
}

/** Wiring as plain data. */
export interface Config {
  $schema?: string;
  /** Registered as they are. */
  values?: Readonly<Record<string, unknown>>;
  services?: Readonly<Record<string, Service>>;
}

export interface ConfigOptions {
  /** The classes and functions that `class` and `factory` may name. */
  types?: object | undefined;
}
