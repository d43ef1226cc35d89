/** What `wire` would write and ask. `adding`, `lists` and `repair` decide, and `changes` makes the edits. */

import { groupBy, memoized } from '../../source/collections.js';
import type { Project, SourceFile } from '../../source/project.js';
import type { Thing } from '../../source/things.js';
import type { Finding } from '../findings.js';
import type { Registration } from '../survey/registrations.js';
import { Resolvers, rootsOf } from '../survey/resolvers.js';
import type { Survey } from '../survey/survey.js';
import { Adder } from './adding.js';
import { Changes } from './changes.js';
import { Decider, type Decision } from './lists.js';

const fileOf = ({ first }: Registration): SourceFile => first.scope.file;

export class Lists {
  /** All that has a list: the registrations and the decorators. */
  readonly listed: Registration[];
  readonly #survey: Survey;
  readonly #resolvers: Resolvers;

  constructor(survey: Survey) {
    const registrations = survey.registrations();
    this.listed = [...registrations, ...survey.decorators()];
    this.#survey = survey;
    this.#resolvers = new Resolvers(survey, registrations);
  }

  /** Each class that a resolver lacks is asked about once. */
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
        // An item that the user has written may be for something that cannot be seen.
        const isTrusted = !isNew && !adder && resolvers.hasTrait(registration, 'open');
        if (isThere || isTrusted || reported.has(name)) continue;
        reported.add(name);
        questions.push({ kind: 'unregistered', name, obstacle: adder?.obstacles.get(name) });
      }
    }
    return decisions;
  }

  #in(files: Set<SourceFile>): [Registration[], (file: SourceFile) => Changes] {
    const own = this.listed.filter((each) => files.has(fileOf(each)));
    const byFile = groupBy(own, fileOf);
    const changesOf = memoized((file: SourceFile): Changes => {
      const registrations = byFile.get(file) ?? [];
      const isSmall = registrations
        .flatMap(({ receiver }) => rootsOf(receiver))
        .every((root) => root.isSmall);
      return new Changes(file, registrations, isSmall ? 'fluent-di/lite' : 'fluent-di');
    });
    return [own, changesOf];
  }

  findingsIn(files: Set<SourceFile>): Finding[] {
    const [own, changesOf] = this.#in(files);
    return findingsOf(this.decide(own), changesOf);
  }

  /** The same for `--add`. What it adds counts as registered from then on. */
  findingsWithAdditions(
    project: Project,
    files: Set<SourceFile>,
    singletons: boolean,
  ): { findings: Finding[]; hasMetOldContainer: boolean } {
    const [own, changesOf] = this.#in(files);
    const obstacleToNaming = (name: Thing, after: Registration): string | undefined =>
      changesOf(fileOf(after)).obstacleToNaming(name, after);
    const options = { singletons, obstacleToNaming };
    const adder = new Adder(project, this.#survey, this.#resolvers, options);
    const decisions = this.decide([...own, ...adder.additionsFor(own)], adder);
    const { hasMetOldContainer } = adder;
    return { findings: findingsOf(decisions, changesOf), hasMetOldContainer };
  }
}

function findingsOf(decisions: Decision[], changesOf: (file: SourceFile) => Changes): Finding[] {
  const byFile = groupBy(decisions, ({ registration }) => fileOf(registration));
  return [...byFile].flatMap(([file, own]) => changesOf(file).findingsFor(own));
}
