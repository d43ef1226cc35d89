/**
 * Works out which of several bindings of one name the old container would use, when some are
 * conditional.
 */

import type { Arm } from '../../analysis/old-containers/model.js';
import type { Service } from './model.js';

/** Whether two bindings are on different sides of one `if`. */
export const excludeEachOther = ({ old: a }: Service, { old: b }: Service): boolean =>
  a.arms.some(
    ({ test, isElse }, depth) => test === b.arms[depth]?.test && isElse !== b.arms[depth].isElse,
  );

/** Whether at least one of the bindings is made, however the conditions turn out. */
export function isAlwaysBound(services: Service[], depth = 0): boolean {
  const armOf = ({ old }: Service): Arm | undefined => old.arms[depth];
  const isSideBound = ({ test }: Arm, isElse: boolean): boolean =>
    isAlwaysBound(
      services.filter((each) => armOf(each)?.test === test && armOf(each)?.isElse === isElse),
      depth + 1,
    );
  return services
    .map(armOf)
    .some((arm) => !arm || (isSideBound(arm, false) && isSideBound(arm, true)));
}

/**
 * The bindings that may answer a request for a single service. `undefined` if two would at once,
 * which is an error.
 */
export function answersAmong(services: Service[]): Service[] | undefined {
  let standing: Service[] = [];
  for (const service of services) {
    const { arms, overrides } = service.old;
    if (!overrides && !standing.every((each) => excludeEachOther(each, service))) return undefined;
    const isOverridden = ({ old }: Service): boolean =>
      arms.every((arm, depth) => arm === old.arms[depth]);
    standing = [...standing.filter((each) => !isOverridden(each)), service];
  }
  return standing;
}
