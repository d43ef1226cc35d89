/**
 * Wiring in, findings out. `survey/` finds the resolvers and what is done with them, `lists/` compares each list
 * with its constructor, and `graph/` judges the registrations as a whole. Nothing here prints or writes.
 */

import { Neighbours } from '../source/neighbours.js';
import type { Project } from '../source/project.js';
import { Lists } from './lists/index.js';
import { Survey } from './survey/survey.js';

export type { Finding, FindingCode } from './findings.js';
export type { ListOptions } from './lists/index.js';

export interface Analysis {
  survey: Survey;
  lists: Lists;
}

/** `named` are the wiring files, if the user has named any. The packages of those and of `others` are read. */
export function analyse(project: Project, named: string[], others: string[] = []): Analysis {
  const files = named.map((path) => project.read(path));
  const survey = new Survey(project, files, new Neighbours(project, [...named, ...others]));
  return { survey, lists: new Lists(survey) };
}
