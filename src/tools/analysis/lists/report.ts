/** The messages for registrations whose lists `wire` could not complete. */

import { shown } from '../../source/files.js';
import { standIns } from '../../source/fitting.js';
import type { Parameter } from '../../source/parameters.js';
import { textOf } from '../../source/project.js';
import type { Range } from '../../source/syntax.js';
import type { Thing } from '../../source/things.js';
import { ANY, isPromiseType, isUnitType, type Type, unfolded } from '../../source/types.js';
import type { Registration } from '../survey/registrations.js';
import { isAddable } from './adding.js';
import { asksForUnit, type Item, injectedBy, isComputed, strangeDecoratorOf } from './items.js';
import { isPlainSymbol } from './known-names.js';
import type { Question } from './lists.js';

export function labelOf({ kind, name, holder }: Thing): string {
  if (kind === 'string') return `'${name}'`;
  // Name a class without its namespace, because that is how it is usually imported.
  return holder && kind !== 'class' ? `${labelOf(holder)}.${name}` : name || 'an anonymous class';
}

/** The class or function that a message is about. An inline function is named after its service. */
export function subjectOf({ maker, name }: Registration): string {
  const thing = maker?.thing;
  if (thing?.kind !== 'function' || thing.name) return thing ? labelOf(thing) : '';
  return name?.name ? labelOf(name) : 'an inline function';
}

const quoted = ({ text, unit }: Parameter): string =>
  unit ? `\`${text}\` in \`${unit.text}\`` : `\`${text}\``;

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

type ParameterQuestion = Extract<Question, { kind: 'parameter' }>;

/**
 * Advice on registering a name so that the compiler accepts it in a list. `isLearnt` is true if the
 * resolver's type knows strings and symbols only from its chain or its service map.
 */
function howToRegister(name: Thing | string, isLearnt: boolean): string {
  const label = typeof name === 'string' ? `'${name}'` : labelOf(name);
  if (!isLearnt || (typeof name !== 'string' && name.kind !== 'string' && !isPlainSymbol(name)))
    return `Register ${label}`;
  if (typeof name !== 'string' && isPlainSymbol(name))
    return `Make ${label} with token<Type>(…) in place of Symbol(…), and register it`;
  return `Register ${label} in the chain that begins with createResolver(), or declare it in createResolver<Services>() and register it anywhere`;
}

/** A type as it is written, with its type arguments. */
function spellingOf({ kind, code }: Type): string {
  return code && kind !== 'any' ? textOf(code.scope.file, code.node).replace(/\s+/g, ' ') : 'T';
}

/** Advice on what to register for a named or computed type. `byHand` is the end of the sentence. */
function adviceForType(type: Type, byHand: string): string | undefined {
  if (!type.thing && !isComputed(type)) return undefined;
  const source = standIns(type).at(-1) as Type;
  const { thing } = source;
  const [result] = source.args;
  if (thing?.kind === 'missing')
    return `The module of ${thing.name} cannot be found. Check the import, ${byHand}`;
  if (thing?.kind === 'class' || isUnitType(source))
    return `Register a token of that very type, ${byHand}`;
  if (isPromiseType(source) && result)
    return `An async service is awaited before it is passed. Make the type ${spellingOf(result)}, or register a token<${spellingOf(type)}> with instance(), ${byHand}`;
  const isImplementable =
    thing?.kind === 'interface' ||
    /^TS(TypeLiteral|IntersectionType)$/.test(source.code?.node.type ?? '');
  // For `Pick<Mailer, 'send'>`, suggest `Mailer`, which can serve other parameters too.
  const own = standIns(type).find((each) => each.thing && each.thing.kind !== 'builtin');
  const label = spellingOf((isImplementable && own) || type);
  const orClass = isImplementable ? ` or a class that implements ${label}` : '';
  return `Register a token<${label}>${orClass}, ${byHand}`;
}

/** Advice for an element of `UnitOfWork<[…]>`, where only a plain name is allowed. */
function adviceInUnit({ name, type }: Parameter, isLearnt: boolean): string {
  const byHand = 'or write unitOfWork(…) in the list.';
  if (type.kind === 'array' || type.kind === 'getter')
    return `A unit of work takes no tagged() or lazy(). Register a token of that type, and write unitOfWork(…) in the list.`;
  const advice = adviceForType(type, byHand);
  if (advice) return advice;
  return name
    ? `${howToRegister(name, isLearnt)}, ${byHand}`
    : `Label it with a registered string, as in UnitOfWork<[url: string]>, ${byHand}`;
}

function adviceFor({ parameter, isSmall, isLearnt }: ParameterQuestion): string {
  if (parameter.unit) return adviceInUnit(parameter, isLearnt);
  if (asksForUnit(parameter))
    return 'Its type does not list the services one by one. Make it UnitOfWork<[A, B]>, or write unitOfWork(…) in the list.';
  const { name, type, keys, optional, hasDefault, scope } = parameter;
  const { kind } = type;
  const [inner = ANY] = type.args;
  const strange = strangeDecoratorOf(parameter);
  if (strange)
    return `It has ${textOf(scope.file, strange.node)}, which is not read. Write the item in the list, or see fluent-di migrate.`;
  const injected = injectedBy(parameter);
  if (injected?.wrapper)
    return `Give its services tag(${labelOf(injected.name)}), or write value([]) in the list.`;
  if (injected) return `${howToRegister(injected.name, isLearnt)}.`;
  if (keys && isSmall)
    return "The small resolver has no '$services'. Write value({ … }) in the list, or use asFunction().";
  if (keys) return 'Register each of its keys as a string, or write value({ … }) in the list.';
  if (optional || hasDefault) return 'Write value(undefined) in the list, to leave it out.';
  if (kind === 'array')
    return `Tag its services with a token<${spellingOf(inner)}>, or write tagged(tag) or value([ … ]) in the list.`;
  const advice = adviceForType(kind === 'getter' ? inner : type, 'or write the item in the list.');
  if (advice && unfolded(type).kind !== 'primitive') return advice;
  return `${howToRegister(name, isLearnt)}, or write a token or value(…) in the list.`;
}

function unregistered(name: Thing, obstacle: string | undefined): string {
  const label = labelOf(name);
  const start = `it needs ${label}, which is not registered.`;
  if (obstacle)
    return `${start} It was not added, as ${obstacle.replace(/\.$/, '')}. Write register(${label}) where it belongs.`;
  return `${start} Write register(${label}), ${isAddable(name) ? 'or run with --add' : 'with as(), asFunction() or instance()'}.`;
}

/** `sourceOf` gives the text of a node in the wiring file. */
export function wording(question: Question, sourceOf: (node: Range) => string): string {
  switch (question.kind) {
    case 'parameter': {
      const { parameter, answers } = question;
      const subject = `the ${parameter.unit ? 'service' : 'parameter'} ${quoted(parameter)}`;
      if (!answers.length) return `nothing fits ${subject}. ${adviceFor(question)}`;
      const others = asksForUnit(parameter) ? ', unitOfWork(…)' : '';
      const where = parameter.unit ? 'unitOfWork(…)' : 'the list';
      return `${subject} could take ${candidates(answers)}${others}. Write the one that you mean in ${where}.`;
    }
    case 'unclear': {
      const places = question.places.map(quoted).join(' or ') || 'any parameter';
      return `it is unclear whether ${sourceOf(question.item.node)} is for ${places}. Put the list right by hand.`;
    }
    case 'signature':
      return `its parameters cannot be read, as ${question.why}. Write the list by hand.`;
    case 'property':
      return `nothing sets its property ${question.key}, which has @inject. Add withProperties().prop(…).ref(…), or see fluent-di migrate.`;
    case 'abstract':
      return 'it would be built without its abstract members. Add as(), asFunction() or instance() to say what to build.';
    case 'autowired':
      return `autowiring passes null for \`${question.parameter.text}\`. Register '${question.parameter.name}', or write the list by hand.`;
    case 'choice':
      return `no parameter takes ${sourceOf(question.item.node)} any more. Remove it, or run wire without --watch.`;
    case 'untyped':
      return `the compiler would not know ${labelOf(question.name)} here. ${howToRegister(question.name, true)}.`;
    case 'unregistered':
      return unregistered(question.name, question.obstacle);
  }
}
