/** Decides when a service is compiled. */

import type { Registration } from '../../registration/records.js';
import type { Evaluate } from '../building/stages.js';
import { state } from '../state.js';
import { toClosure } from './closures.js';
import { generate } from './generate.js';
import { createLinker } from './link.js';
import { Program } from './program.js';
import type { Step } from './steps.js';
import { belongsIn, type HotTable } from './tables.js';

/** Counts a build, and gives the service's program once it has one. */
export function warm(
  table: HotTable,
  registration: Registration,
  evaluate: Evaluate,
): Program | undefined {
  if (table.traced || !belongsIn(table, registration)) return undefined;
  let program = table.programs.get(registration);
  if (!program) {
    program = new Program();
    table.programs.set(registration, program);
  }
  if (!program.run && program.hits++ >= state.hotAfter) {
    program.hits = -Infinity;
    const [step] = createLinker(table, program, evaluate).linkAll(
      [{ kind: 'inline', registration }],
      0,
    ) as [Step];
    // A service that is itself handed over gains nothing. What it needs has programs of its own.
    if (program.builds.size) {
      program.run =
        (table.base.options.codegen && generate(step, program)) || toClosure(step, program);
    }
  }
  return program.run && program;
}
