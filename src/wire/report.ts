/** What the command says about the registrations that it could not finish. */

import type { Item } from './items.js';
import { isAddable, type Question } from './lists.js';
import type { Parameter } from './parameters.js';
import { shown } from './reading/project.js';
import type { Thing } from './reading/things.js';
import { unfolded } from './reading/types.js';

export function labelOf({ kind, name, holder }: Thing): string {
  if (kind === 'string') return `'${name}'`;
  // A class can be imported out of its namespace, and mostly is.
  return holder && kind !== 'class' ? `${labelOf(holder)}.${name}` : name || 'an anonymous class';
}

function candidates(items: Item[]): string {
  const labels = items.map(({ name }) => labelOf(name));
  const texts = items.map(({ name, wrapper }, index) => {
    const label = labels[index] as string;
    const file = labels.indexOf(label) !== labels.lastIndexOf(label) && name.code?.scope.file.path;
    return (wrapper ? `${wrapper}(${label})` : label) + (file ? ` of ${shown(file)}` : '');
  });
  return (
    texts.slice(0, 10).join(', ') + (texts.length > 10 ? ` and ${texts.length - 10} more` : '')
  );
}

function adviceFor({ name, type, keys, optional, injects }: Parameter): string {
  const { kind, thing, args } = type;
  if (injects) return `Register ${labelOf(injects)}.`;
  if (keys) return 'Register each of its keys as a string, or write value({ … }) in the list.';
  if (optional) return 'Write value(undefined) in the list, to leave it out.';
  if (kind === 'array')
    return `Tag its services with a token<${args[0]?.thing?.name ?? 'T'}>, or write tagged(tag) or value([ … ]) in the list.`;
  const needed = kind === 'getter' ? args[0]?.thing : thing;
  if (needed?.kind === 'missing')
    return `The module of ${needed.name} cannot be found. Check the import, or write the item in the list.`;
  if (needed && unfolded(type).kind !== 'primitive')
    return `Register a token<${needed.name}> or a class that implements ${needed.name}, or write the item in the list.`;
  return `Register '${name}', or write a token or value(…) in the list.`;
}

/** `textOf` gives the source of a node. */
export function wording(
  question: Question,
  textOf: (node: { start: number; end: number }) => string,
): string {
  switch (question.kind) {
    case 'parameter': {
      const { parameter, answers } = question;
      return answers.length
        ? `the parameter \`${parameter.text}\` could take ${candidates(answers)}. Write the one that you mean in the list.`
        : `nothing fits the parameter \`${parameter.text}\`. ${adviceFor(parameter)}`;
    }
    case 'unclear': {
      const places =
        question.places.map(({ text }) => `\`${text}\``).join(' or ') || 'the rest parameter';
      return `it is unclear whether ${textOf(question.item.node)} is for ${places}. Put the list right by hand.`;
    }
    case 'signature':
      return `its parameters cannot be read, as ${question.why}. Write the list by hand.`;
    case 'unregistered': {
      const label = labelOf(question.name);
      const advice = isAddable(question.name)
        ? `Write register(${label}), or run with --add.`
        : `Write register(${label}), with as(), asFunction() or instance().`;
      return `it needs ${label}, which is not registered. ${advice}`;
    }
  }
}
