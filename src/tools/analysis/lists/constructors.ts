/**
 * Reports a faulty dependency list at its constructor or function too, where the user is editing.
 */

import { distinct } from '../../source/collections.js';
import type { Parameter } from '../../source/parameters.js';
import { placeOf, textOf } from '../../source/project.js';
import type { Code } from '../../source/scopes.js';
import { isClassNode, keyOf, offsetOf } from '../../source/syntax.js';
import type { Thing } from '../../source/things.js';
import { type Finding, findingAt } from '../findings.js';
import { listedSignatureOf } from '../survey/signatures.js';
import { isUnchanged } from './entries.js';
import type { Decision, Question } from './lists.js';
import { subjectOf, wording } from './report.js';

/** The word `constructor`, or else the name of the class or function. */
function headOf({ code, binding }: Thing): Code | undefined {
  const { node, scope } = code as Code;
  const member = isClassNode(node) && node.body.body.find((each) => keyOf(each) === 'constructor');
  if (member && 'key' in member) return { node: member.key, scope };
  return binding && 'id' in binding.node && binding.node.id
    ? { node: binding.node.id, scope }
    : undefined;
}

function parametersIn(question: Question): Parameter[] {
  if (question.kind === 'unclear') return question.places.slice(0, 1);
  return 'parameter' in question ? [question.parameter] : [];
}

/**
 * The index of the first parameter that gets a new item, or else of the first whose item changes.
 */
function firstChanged({ entries = [], written }: Decision): number {
  const added = entries.findIndex(({ was }) => !was);
  return added >= 0 ? added : entries.findIndex((entry, at) => !isUnchanged(entry, written[at]));
}

export function constructorFindings(decision: Decision): Finding[] {
  const { registration, entries, written, questions } = decision;
  const { maker, role, call, first } = registration;
  const signature = maker && listedSignatureOf(maker, role);
  // An inline function is right beside its list, which already gets a finding.
  if (signature?.kind !== 'known' || !maker?.thing?.name || !maker.thing.code) return [];
  const { node, scope } = call ?? first;
  const list = `The list of ${subjectOf(registration)} at ${placeOf(scope.file, offsetOf(node))}`;

  const findings = distinct(questions).flatMap((question) => {
    const text = wording(question, (range) => textOf(scope.file, range));
    return parametersIn(question).map((at) =>
      findingAt(at, 'question', `${list} cannot be finished: ${text}`),
    );
  });
  if (!entries || decision.isAutowired) return findings;
  const isShorter = entries.length < written.length && entries.every(({ was }) => was);
  const parameter = isShorter ? undefined : signature.parameters[firstChanged(decision)];
  const fault = parameter ? `has no fitting item for \`${parameter.text}\`` : 'has too many items';
  const at = parameter ?? headOf(signature.owner ?? maker.thing);
  const advice = 'Save this file, and see the report there or run fluent-di wire.';
  return at ? [...findings, findingAt(at, 'list', `${list} ${fault}. ${advice}`)] : findings;
}
