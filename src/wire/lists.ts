/** Decides each registration's list, and what `--add` adds. No text is made here. */

import type { SyntaxNode } from '../plugin/syntax.js';
import { Catalogue, type Item } from './items.js';
import { decoratorOf, type Parameter, signatureOf } from './parameters.js';
import { DECLARATIONS, type Project } from './reading/project.js';
import { lookUp } from './reading/scopes.js';
import type { Thing } from './reading/things.js';
import type { Registration } from './registrations.js';
import { place, readItem, type Written, wrapperFor } from './repair.js';

/** An item that is new, or one that is there, with the wrapper that it is to have. */
export type Entry =
  | (Item & { was?: undefined })
  | { was: Written; name: Thing | undefined; wrapper: Written['wrapper'] };

export type Question =
  | { kind: 'parameter'; parameter: Parameter; answers: Item[] }
  | { kind: 'unclear'; item: Written; places: Parameter[] }
  | { kind: 'signature'; why: string }
  | { kind: 'unregistered'; name: Thing };

export interface Decision {
  registration: Registration;
  /** The array that is there, and its items. */
  array?: SyntaxNode | undefined;
  written: Written[];
  /** The list to have. Without one, the call stays as it is. */
  entries?: Entry[] | undefined;
  /** The classes that it cannot do without. */
  needs: Thing[];
  questions: Question[];
}

function decide(registration: Registration, catalogue: Catalogue, adding: boolean): Decision {
  const { call, maker, isWired, name } = registration;
  const array: SyntaxNode | undefined = call?.node.arguments[1];
  const decision: Decision = { registration, array, written: [], needs: [], questions: [] };
  const isLiteral =
    !array ||
    array.elements?.every((each: SyntaxNode | null) => each && each.type !== 'SpreadElement');
  if (!maker || isWired || !isLiteral) return decision;
  const written = (array?.elements ?? []).map((each: SyntaxNode) =>
    readItem(each, (call as NonNullable<typeof call>).scope, catalogue),
  ) as Written[];
  const need = (entries: (Entry | Written | undefined)[]): Thing[] =>
    entries.flatMap((each) =>
      each?.name?.kind === 'class' && (!each.wrapper || each.wrapper === 'lazy') ? each.name : [],
    );

  const signature = signatureOf(maker);
  if (signature.kind === 'unknown' && !array)
    decision.questions.push({ kind: 'signature', why: signature.why });
  if (signature.kind !== 'known') return { ...decision, needs: need(written) };
  const { parameters, hasRest } = signature;
  const answers = parameters.map((parameter) => catalogue.itemsFor(parameter, name, adding));
  // What a rest parameter takes cannot be told from the rest, and stays at the end.
  const own = hasRest ? written.slice(0, parameters.length) : written;
  const placement = place(own, parameters, answers);
  const surplus = written.slice(own.length);
  if ('unclear' in placement)
    return {
      ...decision,
      questions: [{ kind: 'unclear', item: placement.unclear, places: placement.places }],
    };
  const moved =
    hasRest &&
    own.find((item, at) => placement.placed[at] !== item && !placement.placed.includes(item));
  if (moved) return { ...decision, questions: [{ kind: 'unclear', item: moved, places: [] }] };

  const entries = parameters.map((parameter, at): Entry | undefined => {
    const [was, [answer, other] = []] = [placement.placed[at], answers[at]];
    if (was) return { was, name: was.name, wrapper: wrapperFor(was, parameter) };
    return other ? undefined : answer;
  });
  entries.push(...surplus.map((was) => ({ was, name: was.name, wrapper: was.wrapper })));
  for (
    let last = entries.length - 1;
    !entries[last] && parameters[last]?.optional && !answers[last]?.length;
    last--
  )
    entries.pop();
  decision.written = written;
  decision.needs = need(entries);
  entries.forEach((entry, at) => {
    if (!entry)
      decision.questions.push({
        kind: 'parameter',
        parameter: parameters[at] as Parameter,
        answers: answers[at] as Item[],
      });
  });
  // A parameter with only a `?` still counts in the function's length, for which the resolver wants a list.
  const needsList = array || entries.length || (parameters[0] && !parameters[0].hasDefault);
  if (needsList && !decision.questions.length) decision.entries = entries as Entry[];
  return decision;
}

/** Whether `--add` may register a class: it is the project's own, and can be built. */
export function isAddable({ code }: Thing): boolean {
  const path = code?.scope.file.path ?? '';
  const isHidden = code?.node.body.body.some(
    (each: SyntaxNode) => each.kind === 'constructor' && /^pr/.test(each.accessibility),
  );
  return (
    !code?.node.abstract &&
    !code?.node.declare &&
    !isHidden &&
    !DECLARATIONS.test(path) &&
    !/[\\/]node_modules[\\/]/.test(path)
  );
}

export function isTsyringeSingleton({ code }: Thing): boolean {
  const callee = code && decoratorOf(code, /^singleton$/)?.node.callee;
  return (
    !!callee &&
    lookUp((callee.object ?? callee).name, code.scope, 'value')?.from?.specifier === 'tsyringe'
  );
}

/** `mayAdd` is given for `--add`, and says whether a class can be named where a registration stands. */
export function decideAll(
  project: Project,
  found: Registration[],
  mayAdd?: (name: Thing, after: Registration) => boolean,
): Decision[] {
  const catalogue = new Catalogue(project);
  for (const each of found) catalogue.add(each);
  // What a root needs comes first, so that a class is not added to a child alone.
  const all = mayAdd ? found.toSorted((a, b) => +!!a.receiver.parent - +!!b.receiver.parent) : [];
  const lastOn = new Map(found.map((each) => [each.receiver, each]));
  for (const needer of all) {
    for (const name of decide(needer, catalogue, true).needs) {
      let after = needer.after ?? needer;
      for (let at = needer.receiver.parent; at; at = at.parent) after = lastOn.get(at) ?? after;
      if (catalogue.has(name) || !isAddable(name) || !mayAdd?.(name, after)) continue;
      const { receiver, first, last } = after;
      all.push({ name, maker: name, receiver, first, last, after, tags: [] });
      // Only by its name for now, so that the result does not depend on which class is met first.
      catalogue.addName(all.at(-1) as Registration);
    }
  }
  const added = all.slice(found.length);
  for (const each of added) catalogue.add(each);

  const reported = new Set<Thing>();
  return [...found, ...added].map((registration) => {
    const decision = decide(registration, catalogue, !!mayAdd);
    for (const name of decision.needs) {
      if (!catalogue.has(name) && !reported.has(name))
        decision.questions.push({ kind: 'unregistered', name });
      reported.add(name);
    }
    return decision;
  });
}
