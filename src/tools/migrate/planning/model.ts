/** The plan for the new file: its registrations, and how they depend on each other. */

import { quote } from '../../../core.js';
import type { Need, OldBinding, Recipe, Unclear } from '../../analysis/old-containers/model.js';
import type { Thing } from '../../source/things.js';

/** A service name in the new file. Each `@named` variant of an old name gets its own key. */
export interface Key {
  name: Thing;
  variant: string | undefined;
  services: Service[];
  /** The needs that ask for this key. */
  links: Link[];
}

/** Connects a `Need` to the services that satisfy it. */
export interface Link {
  need: Need;
  /** The service that has the need. `undefined` if the need is a lookup by the application. */
  user: Service | undefined;
  key: Key;
  targets: Service[];
}

/** One registration in the new file, made from the binding `old`. */
export interface Service {
  old: OldBinding;
  key: Key | undefined;
  /**
   * The position among the old bindings. It is -1 for a class that was never bound, which sorts
   * first.
   */
  order: number;
  /**
   * How the service is registered under its key. `undefined` if it is reached only through a tag.
   */
  naming: 'register' | 'replace' | undefined;
  lifetime: OldBinding['lifetime'];
  tags: Set<Key>;
  recipe?: Recipe;
  links: Map<Need, Link>;
  doubt: Unclear | undefined;
}

export interface Plan {
  services: Service[];
  keys: Key[];
  /** The questions that do not stop any service from being written. */
  questions: Unclear[];
  /** These are asked only beside other questions, whose answers may add bindings. */
  followUps: Unclear[];
}

export const labelOf = ({ kind, name }: Thing): string => (kind === 'string' ? quote(name) : name);

export const targetsOf = ({ links }: Service): Service[] =>
  [...links.values()].flatMap(({ targets }) => targets);

/**
 * Whether a service is a value made from other services, like `new Api(c.resolve(Db))`. The old
 * set-up built it immediately.
 */
export const isBuiltAtOnce = ({ old: { provider } }: Service): boolean =>
  provider?.kind === 'value' && provider.needs.length > 0;
