/**
 * Works out what `wire` would write and ask. A *list* is the array of dependencies in
 * `register(Car, [Engine, lazy(Radio)])`, and an *item* is one of its elements. adding.ts, lists.ts
 * and repair.ts make the decisions, and changes.ts turns them into edits.
 */

import { groupBy, memoized } from '../../source/collections.js';
import type { SourceFile } from '../../source/project.js';
import type { Thing } from '../../source/things.js';
import type { Finding } from '../findings.js';
import type { Registration } from '../survey/registrations.js';
import { Resolvers, rootsOf } from '../survey/resolvers.js';
import type { Survey } from '../survey/survey.js';
import { Adder } from './adding.js';
import { Changes } from './changes.js';
import { keepChoices } from './choices.js';
import { Decider, type Decision } from './lists.js';
import { RegisteringFiles } from './registering-files.js';

const fileOf = ({ first }: Registration): SourceFile => first.scope.file;

export interface ListOptions {
  add?: boolean | undefined;
  singletons?: boolean | undefined;
  /** Ask rather than drop an item that `wire` could not restore. See choices.ts. */
  keepsChoices?: boolean | undefined;
}

interface ListFindings {
  findings: Finding[];
  /** A class that `--add` considered has decorators or bindings of tsyringe or InversifyJS. */
  hasMetOldContainer: boolean;
}

export class Lists {
  /** Everything that can have a list: the registrations and the calls of `decorate`. */
  readonly listed: Registration[];
  readonly #survey: Survey;
  readonly #resolvers: Resolvers;
  readonly #registering: RegisteringFiles;

  constructor(survey: Survey) {
    const registrations = survey.registrations();
    this.listed = [...registrations, ...survey.decorators()];
    this.#survey = survey;
    this.#resolvers = new Resolvers(survey, registrations);
    this.#registering = new RegisteringFiles(
      registrations.filter(({ first }) => !survey.tests.has(first.scope.file.path)),
    );
  }

  /** Decides each registration's list. An unregistered class is reported only once. */
  decide(registrations: Registration[], adder?: Adder): Decision[] {
    const resolvers = this.#resolvers;
    const decisions = registrations.map((each) =>
      new Decider(each, resolvers, this.#survey).decide(),
    );
    const reported = new Set<Thing>();
    for (const { registration, needs, questions } of decisions) {
      for (const { name, isNew } of needs) {
        const isThere = resolvers
          .targetsOf(registration)
          .every((each) => resolvers.supplies(each, name));
        // Trust an item that the user wrote, if code that we cannot follow might register it.
        const isTrusted = !isNew && !adder && resolvers.hasTrait(registration, 'open');
        if (isThere || isTrusted || reported.has(name)) continue;
        reported.add(name);
        questions.push({ kind: 'unregistered', name, obstacle: adder?.obstacles.get(name) });
      }
    }
    return decisions;
  }

  /**
   * The findings for `files`. With `add`, the added classes count as registered in later calls too.
   */
  findingsIn(
    files: Set<SourceFile>,
    { add, singletons = false, keepsChoices }: ListOptions = {},
  ): ListFindings {
    const own = this.listed.filter((each) => files.has(fileOf(each)));
    const byFile = groupBy(own, fileOf);
    const changesOf = memoized((file: SourceFile): Changes => {
      const registrations = byFile.get(file) ?? [];
      const isSmall = registrations
        .flatMap(({ receiver }) => rootsOf(receiver))
        .every((root) => root.isSmall);
      const library = isSmall ? 'fluent-di/lite' : 'fluent-di';
      return new Changes(file, registrations, library, this.#registering);
    });
    const obstacleToNaming = (name: Thing, after: Registration): string | undefined =>
      changesOf(fileOf(after)).obstacleToNaming(name, after);
    const survey = this.#survey;
    const adder = add
      ? new Adder(survey.project, survey, this.#resolvers, { singletons, obstacleToNaming })
      : undefined;
    const decisions = this.decide([...own, ...(adder?.additionsFor(own) ?? [])], adder);
    if (keepsChoices) for (const each of decisions) keepChoices(each, this.#resolvers);
    const findings = [...groupBy(decisions, ({ registration }) => fileOf(registration))].flatMap(
      ([file, ofFile]) => changesOf(file).findingsFor(ofFile),
    );
    return { findings, hasMetOldContainer: !!adder?.hasMetOldContainer };
  }
}
