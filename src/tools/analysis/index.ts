/**
 * Analyses the user's wiring code and returns findings. `survey/` finds the resolvers and their
 * uses, `lists/` compares each dependency list with its constructor, and `graph/` checks the
 * dependency graph. Nothing here prints or writes.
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

/**
 * Analyses the packages that contain `named` and `others`. `named` are the wiring files that the
 * user gave, if any.
 */
export function analyse(project: Project, named: string[], others: string[] = []): Analysis {
  const files = named.map((path) => project.read(path));
  const survey = new Survey(project, files, new Neighbours(project, [...named, ...others]));
  return { survey, lists: new Lists(survey) };
}
