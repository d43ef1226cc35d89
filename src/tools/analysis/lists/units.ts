/** Reads the type `UnitOfWork<[A, B]>`. Its elements are filled as parameters are, but only by plain names. */

import { memoized } from '../../source/collections.js';
import type { Parameter } from '../../source/parameters.js';
import { textOf } from '../../source/project.js';
import { isUnitType, type Type, unfolded } from '../../source/types.js';

/** An element never does, since one unit of work cannot be a name of another. */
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

/** The services that a parameter's unit of work gives, if its type lists them one by one. */
export const elementsOf = memoized((parameter: Parameter): Parameter[] | undefined => {
  const [services] = takesUnit(parameter) ? unfolded(parameter.type).args : [];
  const tuple = services && unfolded(services);
  return tuple?.kind === 'tuple' ? tuple.args.map((each) => elementOf(parameter, each)) : undefined;
});
