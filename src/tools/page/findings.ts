/** What is wrong, which every view shows first. */

import { type Finding, isProblem, type Timeline } from '../drawing/picture.js';
import { linkTo } from './address.js';
import { type Child, counted, firstOf, h, serviceLink } from './dom.js';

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
  const failed = timeline.bars.filter((bar) => bar.failure !== undefined);
  const isExplained = failed.some((bar) => bar.failure === timeline.failure);
  const { failure: why, disposalFailure } = timeline;
  return [
    why !== undefined && !isExplained && failure(`start() failed: ${why}`),
    ...firstOf(failed, MAX_LISTED, (bar) =>
      failure(serviceLink(bar.label), ` failed: ${bar.failure}`),
    ),
    disposalFailure !== undefined && failure(`Disposal failed: ${disposalFailure}`),
  ];
}
