/**
 * Reads a parameter of type `UnitOfWork<[A, B]>`. `A` and `B` are then treated like parameters,
 * except that only plain names can fill them.
 */

import { memoized } from '../../source/collections.js';
import type { Parameter } from '../../source/parameters.js';
import { textOf } from '../../source/project.js';
import { isUnitType, type Type, unfolded } from '../../source/types.js';

/**
 * Whether a parameter has the type `UnitOfWork`. Never true for an element, as units cannot be
 * nested.
 */
export const takesUnit = ({ type, unit }: Parameter): boolean =>
  !unit && isUnitType(unfolded(type));

function elementOf(unit: Parameter, type: Type): Parameter {
  const { label = '', code } = type;
  const written = code ? textOf(code.scope.file, code.node).replace(/\s+/g, ' ') : 'any';
  return {
    node: unit.node,
    scope: unit.scope,
    name: label,
    text: label ? `${label}: ${written}` : written,
    type,
    optional: false,
    hasDefault: false,
    mayLack: false,
    keys: undefined,
    decorators: [],
    unit,
  };
}

/**
 * A `Parameter` for each of `A` and `B` in `UnitOfWork<[A, B]>`. `undefined` if there is no such
 * tuple.
 */
export const elementsOf = memoized((parameter: Parameter): Parameter[] | undefined => {
  const [services] = takesUnit(parameter) ? unfolded(parameter.type).args : [];
  const tuple = services && unfolded(services);
  return tuple?.kind === 'tuple' ? tuple.args.map((each) => elementOf(parameter, each)) : undefined;
});
