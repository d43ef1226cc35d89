import type { Registration } from '../../registration/records.js';
import { interceptorsFor } from '../../registration/settings.js';
import type { Cell, Container, Frame } from '../model.js';

/** Whether a registration is a value that is handed out as it is, and so needs no cell. */
export const isPlainValue = ({ provider, hooks, owner, name }: Registration): boolean =>
  provider.kind === 'value' && !hooks?.init && !interceptorsFor(owner, name).length;

export function readCell(home: Container, registration: Registration): Cell | undefined {
  if (registration.lifetime === 'singleton') return registration.cell as Cell | undefined;
  return registration.slot < 0 ? undefined : home.cells?.[registration.slot];
}

/** Where every resolver of the family keeps its instance of a scoped service. */
export function slotOf({ options }: Container, registration: Registration): number {
  if (registration.slot < 0) registration.slot = options.slots++;
  return registration.slot;
}

export function cellsOf(container: Container): (Cell | undefined)[] {
  // Sized for the usual few, since growing an empty array costs more than the rest of a scope.
  container.cells ??= [undefined, undefined, undefined, undefined];
  return container.cells;
}

/** Puts an empty cell in place, so that whoever asks next finds the build under way. */
export function createCell(frame: Frame): Cell {
  const { container, registration } = frame;
  const cell: Cell = { ready: false, value: undefined, frame };
  if (registration.lifetime === 'singleton') registration.cell = cell;
  else cellsOf(container)[slotOf(container, registration)] = cell;
  return cell;
}

/** Takes away the cell of a failed build, unless a newer one has taken its place. */
export function dropCell(home: Container, registration: Registration, cell: Cell): void {
  if (registration.cell === cell) registration.cell = undefined;
  else if (home.cells?.[registration.slot] === cell) home.cells[registration.slot] = undefined;
}
