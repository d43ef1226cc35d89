import { leavesOf, targetsOf } from '../../planning/edges.js';
import type { Bound } from '../../registration/sources.js';
import type { Container } from '../container.js';
import type { Instance } from '../instance.js';

/**
 * Creates a bound value, such as a `unitOfWork()`. `holder` then starts after the services that the value uses, and is
 * disposed before them.
 */
export function bind(container: Container, source: Bound, holder: Instance | undefined): unknown {
  if (holder) {
    for (const leaf of leavesOf(source))
      for (const target of targetsOf(container, leaf)) holder.dependOn(target);
  }
  return source.bindTo(container.host);
}
