import {
  badArgument,
  checkOptions,
  containerFor,
  isObject,
  RESOLVER_NAME,
  Registration,
  withValue,
} from '../core.js';
import { beyondLimits } from './limits.js';
import { type ConfigProblem, Place } from './problems.js';
import { type Reader, readService } from './services.js';
import type { ConfigOptions } from './types.js';

export function createReader(method: string, resolver: unknown, options: ConfigOptions): Reader {
  const registry = containerFor(method, resolver);
  checkOptions(method, options, ['types']);
  const { types = {} } = options;
  if (!isObject(types)) throw badArgument(method, 'an object as types', types);
  return { registry, types };
}

/** Checks a whole document and makes its registrations, without adding them to the resolver. */
export function readDocument(
  document: unknown,
  reader: Reader,
): { registrations: Registration[]; problems: ConfigProblem[] } {
  const excess = beyondLimits(document);
  if (excess) return { registrations: [], problems: [excess] };

  const root = new Place([]);
  const { $schema, values, services } =
    root.object(document, ['$schema', 'values', 'services']) ?? {};
  if ($schema !== undefined) root.at('$schema').name($schema);

  const taken = new Set<string>();
  function claim(name: string, place: Place): string {
    if (name === RESOLVER_NAME) place.report('this name is reserved. Choose another.');
    if (taken.has(name)) place.report('this name is in "values" too. Keep one.');
    taken.add(name);
    return place.name(name) ?? '';
  }

  const registrations = [
    ...root.at('values').entries(values, (value, place, name): Registration => {
      if (value === undefined) place.expected('a value', value);
      const registration = new Registration(claim(name, place), reader.registry);
      registration.origin = 'config';
      return withValue(registration, value);
    }),
    ...root
      .at('services')
      .entries(services, (service, place, name) =>
        readService(claim(name, place), service, place, reader),
      ),
  ];
  return { registrations, problems: root.problems };
}
