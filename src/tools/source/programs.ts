/**
 * Finds the entry files that load a file, and simulates the order in which their modules and set-up
 * code run.
 */

import { memoized } from './collections.js';
import { Components } from './components.js';
import {
  isFile,
  isHoisted,
  type Module,
  modulesLoadedBy,
  runsCode,
  type Step,
  stepsOf,
} from './effects.js';
import { countBelow, shown } from './files.js';
import { Neighbours } from './neighbours.js';
import { isTest } from './own.js';
import { perPackage } from './per-package.js';
import { type Project, placeOf, type SourceFile } from './project.js';

export const graphOf = memoized((_project: Project) => new Components<Module>(modulesLoadedBy));

export const nameOf = (module: Module): string =>
  isFile(module) ? shown(module.path) : `'${module.specifier}'`;

export const setUpAt = ({ file, statement }: Step): string =>
  `the set-up code at ${placeOf(file, statement.start)}`;

const neighboursOf = perPackage(({ project, path }) => new Neighbours(project, [path]));

/**
 * The modules that a file loads directly, either while it loads or later from one of its functions.
 */
export const everLoadedBy = memoized((file: SourceFile) => {
  const { loading, later } = stepsOf(file);
  return new Set([...loading, ...later].flatMap(({ module }) => module ?? []));
});

/**
 * The entry files for `file`: those that load it, directly or indirectly, and that no other file
 * loads. Tests are ignored, because they have a load order of their own.
 */
export function entriesOf(file: SourceFile): SourceFile[] {
  const neighbours = neighboursOf(file);
  const reached = new Set([file]);
  const entries: SourceFile[] = [];
  for (const each of reached) {
    const loaders = neighbours
      .readImportersOf(each.path)
      .filter((other) => !isTest(other) && everLoadedBy(other).has(each));
    if (!loaders.length) entries.push(each);
    for (const loader of loaders) reached.add(loader);
  }
  return entries;
}

export const inTextOrder = (file: SourceFile): Step[] => stepsOf(file).loading;

export const importsFirst = (file: SourceFile): Step[] =>
  inTextOrder(file).toSorted((a, b) => +isHoisted(b.statement) - +isHoisted(a.statement));

/** A moment in a program's start: `module` runs, or, if `step` is set, set-up code in it runs. */
interface Event {
  time: number;
  module: Module;
  step?: Step;
}

const describe = ({ module, step }: Event): string => (step ? setUpAt(step) : nameOf(module));

/**
 * `riskOf` checks this many events for whether the new import loads them too, in which case they
 * keep their order. Any further event is assumed to be overtaken.
 */
const MAX_BROUGHT_ALONG = 10;

/** A simulated run of one entry file. Functions that load modules are assumed to be called last. */
export class Program {
  readonly #graph: Components<Module>;
  /** When each module has finished loading. */
  readonly #times = new Map<Module, number>();
  readonly #setUps: Event[] = [];
  /** The modules that run code, and so may depend on set-up code. */
  readonly #runs: Event[] = [];
  readonly #lastSetUp: (from: Module) => Event | undefined;
  readonly #lastRun: (from: Module) => Event | undefined;
  readonly #finderOf = memoized((module: Module) =>
    this.#graph.highest((each) => +(each === module)),
  );

  constructor(entry: SourceFile, order: (file: SourceFile) => Step[]) {
    this.#graph = graphOf(entry.project);
    this.#run(entry, order);
    this.#lastSetUp = this.#lastOf(this.#setUps);
    this.#lastRun = this.#lastOf(this.#runs);
  }

  #run(entry: SourceFile, order: (file: SourceFile) => Step[]): void {
    const begun = new Set<Module>();
    const calls: Step[] = [{ statement: entry.program, file: entry, module: entry }];
    let time = 0;
    for (const first of calls) {
      const waiting: (Step | { finished: Module })[] = [first];
      for (let next = waiting.pop(); next; next = waiting.pop()) {
        time++;
        if ('finished' in next) {
          this.#times.set(next.finished, time);
          if (runsCode(next.finished)) this.#runs.push({ time, module: next.finished });
          continue;
        }
        const { module, file } = next;
        if (!module) this.#setUps.push({ time, module: file, step: next });
        if (!module || begun.has(module)) continue;
        begun.add(module);
        waiting.push({ finished: module });
        if (isFile(module)) {
          waiting.push(...order(module).toReversed());
          calls.push(...stepsOf(module).later);
        } else if (module.isSetUp) this.#setUps.push({ time, module, step: next });
      }
    }
  }

  /** Returns a function that finds the latest of `events` among the modules that `from` loads. */
  #lastOf(events: Event[]): (from: Module) => Event | undefined {
    const byModule = new Map(events.map((event) => [event.module, event]));
    const find = this.#graph.highest((each) => byModule.get(each)?.time ?? 0);
    return (from) => byModule.get(find(from) as Module);
  }

  /** Whether any set-up code runs after a file has loaded. */
  setsUpAfter(file: SourceFile): boolean {
    return (this.#setUps.at(-1)?.time ?? 0) > (this.#times.get(file) ?? Infinity);
  }

  /**
   * Describes a module and set-up code that would swap order if `file` imported `target`, if any.
   */
  riskOf(file: SourceFile, target: Module): string | undefined {
    const start = this.#times.get(file) ?? Infinity;
    const passing = (moved: Event | undefined, others: Event[]): string | undefined => {
      if (!moved) return undefined;
      const first = countBelow(others, ({ time }) => time <= start);
      const passed = others
        .slice(first, first + MAX_BROUGHT_ALONG + 1)
        .filter(({ time }) => time < moved.time)
        .find(
          ({ module }, index) => index === MAX_BROUGHT_ALONG || !this.#finderOf(module)(target),
        );
      return passed && `${describe(moved)} would run before ${describe(passed)}`;
    };
    return (
      passing(this.#lastRun(target), this.#setUps) ?? passing(this.#lastSetUp(target), this.#runs)
    );
  }
}

/**
 * Simulates an entry file in both possible orders. Node and most compilers run a file's imports
 * before its other statements, but `tsc` leaves them in place when it emits CommonJS.
 */
export const programsFrom = memoized((entry: SourceFile): Program[] =>
  [importsFirst, inTextOrder].map((order) => new Program(entry, order)),
);
