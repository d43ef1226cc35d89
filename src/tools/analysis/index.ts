/**
 * Wiring in, findings out. `survey/` finds the resolvers and what is done with them, `lists/` compares each list
 * with its constructor, and `graph/` judges the registrations as a whole. Nothing here prints or writes.
 */

import { addTo, lazily } from '../source/collections.js';
import { isSource } from '../source/files.js';
import { Neighbours } from '../source/neighbours.js';
import { signatureOf } from '../source/parameters.js';
import type { Project, SourceFile } from '../source/project.js';
import { homeOf } from '../source/things.js';
import { classLine, type Type } from '../source/types.js';
import { Draft } from './draft.js';
import type { Finding } from './findings.js';
import { graphFindings } from './graph/index.js';
import { constructorFindings } from './lists/constructors.js';
import { Lists } from './lists/index.js';
import type { Registration } from './survey/registrations.js';
import { Survey } from './survey/survey.js';

export type { Finding, FindingCode } from './findings.js';
export type { ListOptions } from './lists/index.js';

/** The classes from a registered one up to the base class that has its constructor. An edit of any may change that. */
function classesUpToConstructor(maker: Type): Type[] {
  const [line, signature] = [classLine(maker), signatureOf(maker)];
  const last = line.findIndex(
    ({ thing }) => signature.kind === 'known' && thing === signature.owner,
  );
  return last < 0 ? line : line.slice(0, last + 1);
}

export class Analysis {
  readonly project: Project;
  readonly survey: Survey;
  readonly lists: Lists;
  readonly #graphFindings = lazily(() => graphFindings(this.survey));
  readonly #filesInWiring = lazily(() => this.survey.filesInWiring());

  /** The registrations whose constructor is in each file. */
  readonly #byConstructorFile = lazily(() => {
    const index = new Map<SourceFile | undefined, Registration[]>();
    for (const each of this.lists.listed) {
      const classes = each.maker ? classesUpToConstructor(each.maker) : [];
      for (const file of new Set(classes.map(({ thing }) => thing && homeOf(thing))))
        addTo(index, file, each);
    }
    return index;
  });

  /** `named` are the wiring files, if the user has named any. The packages of those and of `others` are read. */
  constructor(project: Project, named: string[], others: string[] = []) {
    const files = named.map((path) => project.read(path));
    this.project = project;
    this.survey = new Survey(project, files, new Neighbours(project, [...named, ...others]));
    this.lists = new Lists(this.survey);
  }

  /** The paths of the files that do something with a resolver. */
  wiringPaths(): Set<string> {
    return this.#filesInWiring();
  }

  /** A file that does not parse may have the registration that a list should name. */
  #areListsSure(): boolean {
    return ![...this.survey.unread.keys()].some(isSource);
  }

  #atConstructors(file: SourceFile, registrations: Registration[]): Finding[] {
    return this.lists
      .decide(registrations)
      .flatMap(constructorFindings)
      .filter((each) => each.file === file);
  }

  /** All that there is to say about one file. */
  findingsIn(file: SourceFile): Finding[] {
    if (!this.survey.neighbours.has(file.path)) return [];
    const graph = this.wiringPaths().has(file.path) ? this.#graphFindings() : [];
    const own = graph.filter((each) => each.file === file);
    if (!this.#areListsSure()) return own;
    return [
      ...this.lists.findingsIn(new Set([file])).findings,
      ...this.#atConstructors(file, this.#byConstructorFile().get(file) ?? []),
      ...own,
    ];
  }

  /** The same for a text that is not saved. Gives nothing if it takes a new analysis to tell. */
  findingsInDraft(path: string, text: string): Finding[] | undefined {
    const { project } = this;
    if (this.wiringPaths().has(path) || this.survey.unread.has(path)) return undefined;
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
