/** Decides when a service is compiled. */

import type { CallPlan } from '../../planning/calls.js';
import type { Registration, Source } from '../../registration/records.js';
import { structure } from '../../registration/sources.js';
import type { Evaluate } from '../building/stages.js';
import { state } from '../state.js';
import { toClosures } from './closures.js';
import { generate } from './generate.js';
import { createLinker } from './link.js';
import { Program } from './program.js';
import type { Step } from './steps.js';
import { belongsIn, type HotTable } from './tables.js';

/** Counts a use of a program, and gives it once it has been compiled from `source`. */
function count(
  table: HotTable,
  program: Program,
  source: Source,
  evaluate: Evaluate,
): Program | undefined {
  if (!program.run && program.hits++ >= state.hotAfter) {
    program.hits = -Infinity;
    const [step] = createLinker(table, program, evaluate).linkAll([source], 0) as [Step];
    // A service that is itself handed over gains nothing. What it needs has programs of its own.
    if (program.builds.size || source.kind === 'structure') {
      program.run =
        (table.base.options.codegen && generate(step, program)) || toClosures(step, program);
    }
  }
  return program.run && program;
}

/** Counts a build, and gives the service's program once it has one. */
export function warm(
  table: HotTable,
  registration: Registration,
  evaluate: Evaluate,
): Program | undefined {
  if (table.traced || !belongsIn(table, registration)) return undefined;
  const program = table.programs.get(registration) ?? new Program();
  if (!program.hits) table.programs.set(registration, program);
  return count(table, program, { kind: 'inline', registration }, evaluate);
}

/** Counts a call of a function. Its program gives an array of its arguments. */
export function warmCall(
  table: HotTable,
  target: object,
  plan: CallPlan,
  evaluate: Evaluate,
): void {
  table.calls ??= new WeakMap();
  const call = table.calls.get(target);
  // A function that is written in place is a new one each time, so the first call costs no program.
  if (!call) table.calls.set(target, { fn: plan.fn, program: undefined });
  else {
    call.program ??= new Program();
    count(table, call.program, structure(plan.args), evaluate);
  }
}
