/**
 * Runs the checks of `validate` on the models, and keeps the problems that are certain to exist in
 * the real program too. Problems with the same cause become one finding.
 */

import { cannotResolve, find, listNames, type Name, ONLY_IN_CHILD, quote } from '../../../core.js';
import { type Problem, problemsIn } from '../../../inspect/validate.js';
import { distinct, groupBy } from '../../source/collections.js';
import type { Code } from '../../source/scopes.js';
import { type Finding, findingAt } from '../findings.js';
import type { Model } from './model.js';
import type { Program } from './program.js';
import type { Replay } from './replay.js';

type Kind = 'unregistered' | 'cycle' | 'captive';

/** A problem that `validate` found in a model, with its place in the source. */
interface Fault extends Problem {
  model: Model;
  kind: Kind;
  /** Where the registration of the first service in `path` mentions the second. */
  at: Code;
}

const MAY_BE_ABSENT = /^(optional|tagged|refOptional|refTagged)$/;

function kindOf({ code, path }: Problem, model: Model): Kind | undefined {
  if (code === 'ERR_CYCLE') return 'cycle';
  if (code === 'ERR_LIFETIME') return 'captive';
  if (code !== 'ERR_NOT_REGISTERED' || path.length < 2) return undefined;
  // If the model has the name, it is declared with `fromScope()`, and a child's singleton depends
  // on it.
  return model.has(path.at(-1) as Name) ? 'captive' : 'unregistered';
}

/**
 * Where the registration of `first` mentions `next`. With autowiring or tags there is no mention,
 * so this falls back to the registered name.
 */
function placeOf(model: Model, [first, next]: Name[]): Code | undefined {
  const replays = model.replaysOf(first as Name);
  const mention = replays.map(({ mentions }) => mentions.get(next as Name)).find(Boolean);
  return mention?.at ?? replays[0]?.change.args[0];
}

/**
 * Whether the fault arises only if two files or functions both run, although each works alone. They
 * may belong to different entry points, so such a fault is not certain.
 */
function needsTwoPlaces({ model, path }: Fault): boolean {
  const replays = path.flatMap((name) => model.replaysOf(name));
  const isDispensable = ({ change, mentions }: Replay): boolean =>
    change.method !== 'register' || [...mentions.values()].some(({ by }) => MAY_BE_ABSENT.test(by));
  return (
    distinct(replays.flatMap(({ change }) => change.place ?? [])).length > 1 &&
    replays.some(isDispensable)
  );
}

/** Whether the missing name may be available after all by the time that its dependant is built. */
function mayBeSupplied(program: Program, { model, path }: Fault): boolean {
  const [service, name] = path as [Name, Name];
  const replays = model.replaysOf(service);
  const isInUnit = replays.some(({ mentions }) => mentions.get(name)?.by === 'unitOfWork');
  const isSingleton = find(model.registry, service)?.lifetime === 'singleton';
  const { names, isOpen } = program.below(model);
  const isBuiltByHand = replays.some(({ change }) =>
    program.survey.calls.built.has(change.registration?.name),
  );
  const isForAutowiring = !replays.some(({ mentions }) => mentions.has(name));
  return (
    program.isOpen(model) ||
    (isBuiltByHand && isForAutowiring) ||
    ((isInUnit || !isSingleton) && (isOpen || names.has(name)))
  );
}

function isSure(program: Program, fault: Fault): boolean {
  const { model, kind, path } = fault;
  const suspects = kind === 'cycle' ? path : path.slice(0, 1);
  // A parent's faults are reported by the parent's model. And a scope may override a faulty service
  // with a working one.
  if (!suspects.some((name) => model.replays.has(name))) return false;
  if (suspects.some((name) => program.below(model).names.has(name))) return false;
  if (model.parent && program.isOpen(model)) return false;
  return !needsTwoPlaces(fault) && !(kind === 'unregistered' && mayBeSupplied(program, fault));
}

/**
 * Corrects the advice for a name that only scopes register. `validate` cannot see those scopes, and
 * would tell the user to register the name.
 */
function withAdvice(program: Program, fault: Fault): Fault {
  const { kind, code, path, model } = fault;
  if (kind !== 'unregistered' || !program.below(model).names.has(path[1])) return fault;
  const reason = `${quote(path[1])} is not registered.${ONLY_IN_CHILD}`;
  return { ...fault, message: cannotResolve({ code, reason }, path).message };
}

function faultsOf(program: Program, model: Model): Fault[] {
  return problemsIn(model.services(), model.registry)
    .flatMap((problem): Fault[] => {
      const [kind, at] = [kindOf(problem, model), placeOf(model, problem.path)];
      return kind && at ? [{ ...problem, model, kind, at }] : [];
    })
    .filter((fault) => isSure(program, fault))
    .map((fault) => withAdvice(program, fault));
}

/**
 * Groups faults, so that a missing name is reported once in each file, and a scoped service once
 * for all the singletons that depend on it.
 */
function byCause(faults: Fault[]): Fault[][] {
  const causeOf = ({ kind, path, at }: Fault): unknown =>
    kind === 'cycle' || path.length < 2 ? at.node : path.at(-1);
  const regionOf = ({ kind, at }: Fault): unknown =>
    kind === 'unregistered' ? at.scope.file : kind;
  return [...groupBy(faults, regionOf).values()].flatMap((region) => [
    ...groupBy(region, causeOf).values(),
  ]);
}

function findingFor(faults: Fault[]): Finding {
  const inOrder = faults.toSorted((a, b) => a.at.node.start - b.at.node.start);
  const { model, kind, path, at, message } = inOrder[0] as Fault;
  const others = distinct(inOrder.map((each) => each.path[0] as Name)).slice(1);
  if (!others.length || kind === 'cycle') return findingAt(at, kind, message);
  // If several singletons need one scoped service, its own lifetime is the likelier mistake.
  const cause = kind === 'captive' && model.replaysOf(path.at(-1) as Name)[0]?.lifetimeAt;
  return findingAt(cause || at, kind, `${message} The same goes for ${listNames(others)}.`);
}

export const problemFindings = (program: Program): Finding[] =>
  byCause(program.models.flatMap((model) => faultsOf(program, model))).map(findingFor);
