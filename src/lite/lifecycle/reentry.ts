import { attachedTo, type Container } from '../container.js';
import type { Asker } from '../resolution/build.js';
import { askersTo } from '../resolution/path.js';
import { isDisposing } from './lifecycle.js';

/**
 * Whether the call comes from a build or a disposer that the container's disposal would wait for.
 * Such a caller must not wait for the disposal in turn, or both would hang.
 */
export const isInside = (container: Container, asker: Asker | undefined): boolean =>
  askersTo(asker).some(
    (each) =>
      each.container === container && (each.registration ?? isDisposing(container.lifecycle)),
  ) || attachedTo(container).some((child) => isInside(child, asker));
