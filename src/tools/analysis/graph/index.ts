/**
 * Finds faults in the dependency graph, such as cycles and missing registrations. history.ts puts
 * each resolver's changes in order, model.ts repeats the certain ones on a real resolver, and
 * `validate` checks that resolver. Nothing is reported unless it is certain.
 */

import { groupBy } from '../../source/collections.js';
import { type Finding, findingAt } from '../findings.js';
import type { Survey } from '../survey/survey.js';
import { lookupFindings } from './lookups.js';
import { problemFindings } from './problems.js';
import { Program } from './program.js';
import type { Doubt } from './replay.js';
import { waitingFindings } from './waiting.js';

const CONSEQUENCES = {
  names: 'Missing registrations on this resolver cannot be found',
  everything: 'This resolver cannot be checked',
  part: 'This part of the wiring cannot be checked',
};

/**
 * The findings for `no-opaque-wiring`: code that cannot be followed, and so limits the other
 * checks.
 */
function opaqueFindings({ survey, losses, models, names }: Program): Finding[] {
  const unnamedValues = survey.namesInValues().filter((each) => !names.at(each));
  const saying = (hides: keyof typeof CONSEQUENCES, { at, why }: Doubt): Finding =>
    findingAt(at, 'opaque', `${CONSEQUENCES[hides]}, because ${why}.`);
  const [unread] = survey.unread.values();
  const roots = survey.receivers.all.flatMap(
    ({ kind, at }) => (unread && kind === 'root' && at) || [],
  );
  const doubts = models.flatMap(({ doubts, replays }) => [
    ...doubts,
    ...[...replays.values()].flat().flatMap((each) => each.doubts),
  ]);
  const all = [
    ...roots.map((at) => saying('everything', { at, why: unread as string })),
    ...losses.map((loss) => saying(loss.hides, loss)),
    ...unnamedValues.map((at) => saying('names', { at, why: 'these values are not written out' })),
    ...doubts.map((doubt) => saying('part', doubt)),
  ];
  const byPlace = groupBy(all, ({ file, range }) => `${file.path} ${range.start}`);
  return [...byPlace.values()].map(([first]) => first as Finding);
}

export function graphFindings(survey: Survey): Finding[] {
  const program = new Program(survey);
  return [problemFindings, lookupFindings, waitingFindings, opaqueFindings].flatMap((find) =>
    find(program),
  );
}
