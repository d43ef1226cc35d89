/** Finds calls such as `scopeOf(c).resolve(X)` where nothing registers `X`. */

import { find, type Name, notRegistered, ref } from '../../../core.js';
import { type Finding, findingAt } from '../findings.js';
import { mayBeCaught } from '../survey/catching.js';
import type { Call } from '../survey/uses.js';
import type { Model } from './model.js';
import type { Program } from './program.js';

const LOOKUP = /^(resolve|resolveAsync|build|decorate|useService)$/;
const PROBE = /^(contains|tryResolve|getRegistration|names)$/;

export function lookupFindings(program: Program): Finding[] {
  const { calls } = program;
  const nameIn = ({ args }: Call): Name | undefined => program.names.at(args[0]);
  const probed = new Set(calls.filter(({ method }) => PROBE.test(method)).map(nameIn));

  return calls.flatMap((call) => {
    const name = LOOKUP.test(call.method) && nameIn(call);
    // `probed` contains `undefined` if the program calls `names()` or tests for a name that we
    // cannot read. Such a test might guard any conditional lookup.
    const mayBeGuarded = probed.has(undefined) && call.at.isConditional;
    if (!name || probed.has(name) || mayBeGuarded) return [];
    const { models, mayBeBelow } = program.candidatesFor(call.receiver) ?? {};
    const mayHave = (model: Model): boolean => {
      const { names, isOpen } = program.below(model);
      const isThere = find(model.registry, name);
      return !!isThere || program.isOpen(model) || isOpen || (!!mayBeBelow && names.has(name));
    };
    if (!models || models.some(mayHave) || mayBeCaught(call.at, program.survey)) return [];
    const { reason } = notRegistered((models[0] as Model).registry, ref(name));
    return findingAt(call.args[0] ?? call.at, 'unregistered', reason);
  });
}
