/** Whether one more import in a file would change the order of set-up code and the modules that may notice it. */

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

/** Finds a module among all that `from` loads. */
type Finder = (from: Module) => Module | undefined;

/** Following a program costs a pass over its modules. With more entries, as with a file for each route, it pays to sift them first. */
const FEW_ENTRIES = 4;

export class LoadOrder {
  readonly #file: SourceFile;
  readonly #hoists: boolean;
  readonly #graph: Components<Module>;
  /** When the file loads each module, as `#timeOf` counts. */
  readonly #times = new Map<Module, number>();
  /** The steps that are set-up code or load some, in the order in which they run. */
  readonly #setUps: Step[] = [];
  readonly #lastLoaded: Finder;
  readonly #lastSetUp: Finder;
  readonly #notLoaded: Finder;
  #loadedElsewhere: Finder | undefined;
  #programs: Program[] | undefined;

  /**
   * `hoists` is true for a file with `import` statements. Those may run before all other statements or in their
   * places, depending on the compiler, so a new one has to be safe in both cases.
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

  /** When a step runs, as an offset. A statement that imports are hoisted above comes after the end of the text. */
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

  /** Whether a statement is the first of the file to load some set-up code. */
  loadsSetUp(statement: Node): boolean {
    return this.#firstSetUpAfter(statement.start)?.statement === statement;
  }

  /** What would run too soon if an import that ends at `offset` loaded a module, for the code `use`. */
  riskOf(specifier: string, offset: number, use: Node): string | undefined {
    const target = moduleAt(this.#file, specifier);
    if (!target) return undefined;
    return (
      this.#riskToLoaded(target, offset) ??
      this.#riskOfSetUp(target, offset, use) ??
      this.#riskToNew(target, offset, use)
    );
  }

  /** The set-up code that would run after an import at `offset`: the next, and the first that it is hoisted above. */
  #setUpsAfter(offset: number): Step[] {
    return [offset, this.#file.text.length].flatMap((time) => this.#firstSetUpAfter(time) ?? []);
  }

  /** A module that the file loads further down has to wait for the same set-up code as before. */
  #riskToLoaded(target: Module, offset: number): string | undefined {
    const module = this.#lastLoaded(target);
    if (!module || this.#loadTime(module) <= offset) return undefined;
    const step = this.#setUpsAfter(offset).find(
      ({ statement }) => statement.end <= this.#loadTime(module),
    );
    return step && `${nameOf(module)} would run before ${setUpAt(step)}`;
  }

  /** Set-up code that an import brings along must not move above the file's other imports. */
  #riskOfSetUp(target: Module, offset: number, use: Node): string | undefined {
    const module = this.#lastSetUp(target);
    if (!module || this.#loadTime(module) <= offset) return undefined;
    return offset < (this.lastStepAbove(use)?.end ?? 0)
      ? `the set-up code in ${nameOf(module)} would run before this file's other imports`
      : undefined;
  }

  /** A module that the file does not load has to wait for the set-up code above its use, and for all that it waited for. */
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
