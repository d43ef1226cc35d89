/**
 * Checks whether adding an import to a file would reorder set-up code and the modules that may
 * depend on it. For example, `./db` must not start to load before `dotenv.config()` has run.
 * effects.ts defines "set-up code" and "runs code".
 */

import type { Components } from './components.js';
import {
  hasSetUp,
  isFile,
  isHoisted,
  type Module,
  moduleAt,
  modulesLoadedBy,
  runsCode,
  type Step,
  stepsOf,
} from './effects.js';
import { countBelow } from './files.js';
import {
  entriesOf,
  everLoadedBy,
  graphOf,
  importsFirst,
  inTextOrder,
  nameOf,
  type Program,
  programsFrom,
  setUpAt,
} from './programs.js';
import type { SourceFile } from './project.js';
import type { Node } from './syntax.js';

/** Searches the modules that `from` loads, directly or indirectly. */
type Finder = (from: Module) => Module | undefined;

/**
 * Simulating a program takes a pass over all its modules. With more entry files than this, as in an
 * app with a file for each route, it is faster to first drop the entries without set-up code.
 */
const FEW_ENTRIES = 4;

export class LoadOrder {
  readonly #file: SourceFile;
  readonly #hoists: boolean;
  readonly #graph: Components<Module>;
  /** The time at which the file loads each module. See `#timeOf`. */
  readonly #times = new Map<Module, number>();
  /** The steps that run set-up code or load a module that does, in the order in which they run. */
  readonly #setUps: Step[] = [];
  readonly #lastLoaded: Finder;
  readonly #lastSetUp: Finder;
  readonly #notLoaded: Finder;
  #loadedElsewhere: Finder | undefined;
  #programs: Program[] | undefined;

  /**
   * `hoists` is true for a file with `import` statements. Depending on the compiler, imports run
   * either before all other statements or where they are written, so a new import has to be safe in
   * both cases.
   */
  constructor(file: SourceFile, hoists: boolean) {
    this.#file = file;
    this.#hoists = hoists;
    this.#graph = graphOf(file.project);
    for (const step of hoists ? importsFirst(file) : inTextOrder(file)) {
      const found = new Set(step.module && this.#isNew(step.module) ? [step.module] : []);
      for (const module of found) {
        this.#times.set(module, this.#timeOf(step));
        for (const each of modulesLoadedBy(module)) if (this.#isNew(each)) found.add(each);
      }
      if (!step.module || [...found].some(hasSetUp)) this.#setUps.push(step);
    }
    this.#lastLoaded = this.#graph.highest(
      (each) => (runsCode(each) && this.#times.get(each)) || 0,
    );
    this.#lastSetUp = this.#graph.highest((each) => (hasSetUp(each) ? this.#loadTime(each) : 0));
    this.#notLoaded = this.#graph.highest((each) => +(this.#isNew(each) && runsCode(each)));
  }

  #isNew(module: Module): boolean {
    return module !== this.#file && !this.#times.has(module);
  }

  #loadTime(module: Module): number {
    return this.#times.get(module) ?? Infinity;
  }

  /**
   * When a step runs, expressed as an offset in the text. If imports are hoisted, the text's length
   * is added for all other statements, so that they sort after every import.
   */
  #timeOf({ statement }: Step): number {
    const waits = this.#hoists && !isHoisted(statement);
    return statement.end + (waits ? this.#file.text.length : 0);
  }

  #firstSetUpAfter(time: number): Step | undefined {
    return this.#setUps[countBelow(this.#setUps, (step) => this.#timeOf(step) <= time)];
  }

  /** The last statement above `use` that loads a module or is set-up code. */
  lastStepAbove(use: Node): Node | undefined {
    const steps = inTextOrder(this.#file);
    return steps[countBelow(steps, ({ statement }) => statement.end <= use.start) - 1]?.statement;
  }

  /**
   * Whether `statement` runs set-up code, or is the first in the file to load a module that does.
   */
  loadsSetUp(statement: Node): boolean {
    return this.#firstSetUpAfter(statement.start)?.statement === statement;
  }

  /**
   * Describes what would run too early if `specifier` were imported at `offset`, or returns
   * `undefined` if that is safe. `use` is the code that needs the import.
   */
  riskOf(specifier: string, offset: number, use: Node): string | undefined {
    const target = moduleAt(this.#file, specifier);
    if (!target) return undefined;
    return (
      this.#riskToLoaded(target, offset) ??
      this.#riskOfSetUp(target, offset, use) ??
      this.#riskToNew(target, offset, use)
    );
  }

  /**
   * The set-up steps that an import at `offset` would run ahead of: the next one in order, and the
   * first one that the import would be hoisted above.
   */
  #setUpsAfter(offset: number): Step[] {
    return [offset, this.#file.text.length].flatMap((time) => this.#firstSetUpAfter(time) ?? []);
  }

  /**
   * A module that the file already loads further down must still run after the same set-up code.
   */
  #riskToLoaded(target: Module, offset: number): string | undefined {
    const module = this.#lastLoaded(target);
    if (!module || this.#loadTime(module) <= offset) return undefined;
    const step = this.#setUpsAfter(offset).find(
      ({ statement }) => statement.end <= this.#loadTime(module),
    );
    return step && `${nameOf(module)} would run before ${setUpAt(step)}`;
  }

  /** Set-up code that the new import loads must not run before the file's other imports. */
  #riskOfSetUp(target: Module, offset: number, use: Node): string | undefined {
    const module = this.#lastSetUp(target);
    if (!module || this.#loadTime(module) <= offset) return undefined;
    return offset < (this.lastStepAbove(use)?.end ?? 0)
      ? `the set-up code in ${nameOf(module)} would run before this file's other imports`
      : undefined;
  }

  /**
   * A module that the file does not load yet must run after the set-up code above `use`, and after
   * all the set-up code that precedes it elsewhere in the program today.
   */
  #riskToNew(target: Module, offset: number, use: Node): string | undefined {
    const module = this.#notLoaded(target);
    if (!module) return undefined;
    const step = this.#setUpsAfter(offset).find(
      ({ statement }) =>
        statement.end <= use.start || isHoisted(statement) || this.#isLoadedElsewhere(target),
    );
    if (step) return `${nameOf(module)} would run before ${setUpAt(step)}`;
    for (const program of this.#programsWithSetUp()) {
      const risk = program.riskOf(this.#file, target);
      if (risk) return risk;
    }
    return undefined;
  }

  #isLoadedElsewhere(target: Module): boolean {
    if (!this.#loadedElsewhere) {
      const loaded = new Set<Module>(entriesOf(this.#file));
      for (const module of loaded) {
        for (const each of isFile(module) ? everLoadedBy(module) : []) loaded.add(each);
      }
      this.#loadedElsewhere = this.#graph.highest(
        (each) => +(this.#isNew(each) && loaded.has(each) && runsCode(each)),
      );
    }
    return !!this.#loadedElsewhere(target);
  }

  /** The programs in which set-up code runs after this file. */
  #programsWithSetUp(): Program[] {
    if (this.#programs) return this.#programs;
    const entries = entriesOf(this.#file);
    const maySetUp = this.#graph.highest(
      (each) =>
        +(
          this.#isNew(each) &&
          (hasSetUp(each) || (isFile(each) && stepsOf(each).later.length > 0))
        ),
    );
    this.#programs = (entries.length > FEW_ENTRIES ? entries.filter(maySetUp) : entries)
      .flatMap(programsFrom)
      .filter((program) => program.setsUpAfter(this.#file));
    return this.#programs;
  }
}
