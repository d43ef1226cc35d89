/** Renders the problems, warnings and failures that appear at the top of a view. */

import { type Finding, isProblem, isToBlame, showTime, type Timeline } from '../drawing/picture.js';
import { linkTo } from './address.js';
import { barLink, type Child, counted, firstOf, h } from './dom.js';

const MAX_LISTED = 50;

export function countOf(findings: Finding[]): string {
  const problems = findings.filter(isProblem).length;
  const warnings = findings.length - problems;
  const first = problems ? counted(problems, 'problem') : 'No problems';
  return warnings ? `${first} and ${counted(warnings, 'warning')}` : first;
}

function paragraphOf(finding: Finding & { label?: string | undefined }): HTMLElement {
  const { code, message, label } = finding;
  const title = label === undefined ? h('b', {}, code) : h('a', { href: linkTo(label) }, code);
  return h('p', { class: isProblem(finding) ? 'finding problem' : 'finding' }, title, ' ', message);
}

export const listOf = (findings: Finding[]): Node[] => firstOf(findings, MAX_LISTED, paragraphOf);

export const failure = (...text: Child[]): HTMLElement =>
  h('p', { class: 'finding problem' }, ...text);

/** Why the start-up or the disposal failed, if one did. */
export function failuresOf(timeline: Timeline | undefined): Child[] {
  if (!timeline) return [];
  const { bars, failure: why, isCutShort, disposalFailure } = timeline;
  const isExplained = bars.some((bar) => bar.failure === why);
  return [
    why !== undefined && !isExplained && failure(isCutShort ? why : `start() failed: ${why}`),
    ...firstOf(bars.filter(isToBlame), MAX_LISTED, (bar) =>
      failure(
        barLink(bar),
        bar.failure === undefined
          ? ` had not finished after ${showTime(bar.own)}.`
          : ` failed: ${bar.failure}`,
      ),
    ),
    disposalFailure !== undefined && failure(disposalFailure),
  ];
}
