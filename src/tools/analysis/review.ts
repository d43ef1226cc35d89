/** Gives the findings of an analysis one file at a time, which is how a linter asks for them. */

import { addTo, lazily } from '../source/collections.js';
import { isSource } from '../source/files.js';
import { Neighbours } from '../source/neighbours.js';
import { signatureOf } from '../source/parameters.js';
import type { SourceFile } from '../source/project.js';
import { homeOf } from '../source/things.js';
import { classLine, type Type } from '../source/types.js';
import { Draft } from './draft.js';
import type { Finding } from './findings.js';
import { graphFindings } from './graph/index.js';
import type { Analysis } from './index.js';
import { constructorFindings } from './lists/constructors.js';
import type { Lists } from './lists/index.js';
import type { Registration } from './survey/registrations.js';
import { Survey } from './survey/survey.js';

/**
 * A class and its base classes, up to the one that declares the constructor. Editing any of them
 * could change the constructor.
 */
function classesUpToConstructor(maker: Type): Type[] {
  const [line, signature] = [classLine(maker), signatureOf(maker)];
  const last = line.findIndex(
    ({ thing }) => signature.kind === 'known' && thing === signature.owner,
  );
  return last < 0 ? line : line.slice(0, last + 1);
}

export class Review {
  readonly #survey: Survey;
  readonly #lists: Lists;
  readonly #graphFindings = lazily(() => graphFindings(this.#survey));
  readonly #filesInWiring = lazily(() => this.#survey.filesInWiring());

  /** For each file, the registrations whose constructor depends on that file. */
  readonly #byConstructorFile = lazily(() => {
    const index = new Map<SourceFile | undefined, Registration[]>();
    for (const each of this.#lists.listed) {
      const classes = each.maker ? classesUpToConstructor(each.maker) : [];
      for (const file of new Set(classes.map(({ thing }) => thing && homeOf(thing))))
        addTo(index, file, each);
    }
    return index;
  });

  constructor({ survey, lists }: Analysis) {
    this.#survey = survey;
    this.#lists = lists;
  }

  /** The paths of the files that do something with a resolver. */
  wiringPaths(): Set<string> {
    return this.#filesInWiring();
  }

  /**
   * False if a file does not parse, because it might hold a registration that a list should name.
   */
  #areListsSure(): boolean {
    return ![...this.#survey.unread.keys()].some(isSource);
  }

  #atConstructors(file: SourceFile, registrations: Registration[]): Finding[] {
    return this.#lists
      .decide(registrations)
      .flatMap(constructorFindings)
      .filter((each) => each.file === file);
  }

  /** All findings in one saved file. */
  findingsIn(file: SourceFile): Finding[] {
    if (!this.#survey.neighbours.has(file.path)) return [];
    const graph = this.wiringPaths().has(file.path) ? this.#graphFindings() : [];
    const own = graph.filter((each) => each.file === file);
    if (!this.#areListsSure()) return own;
    return [
      ...this.#lists.findingsIn(new Set([file])).findings,
      ...this.#atConstructors(file, this.#byConstructorFile().get(file) ?? []),
      ...own,
    ];
  }

  /**
   * The findings for a file's unsaved text. Returns `undefined` if that needs a full new analysis.
   */
  findingsInDraft(path: string, text: string): Finding[] | undefined {
    const { project } = this.#survey;
    if (this.wiringPaths().has(path) || this.#survey.unread.has(path)) return undefined;
    const [saved, file] = [project.read(path), project.parse(path, text)];
    const draft = new Draft(saved, file);
    const alone = new Survey(project, [file], new Neighbours(project, []));
    if (alone.filesInWiring().has(path) || draft.isTangled()) return undefined;
    draft.link();
    const edited = (this.#byConstructorFile().get(saved) ?? []).map((each) => draft.edited(each));
    if (!edited.every((each) => !!each)) return undefined;
    return this.#areListsSure() ? this.#atConstructors(file, edited) : [];
  }
}
