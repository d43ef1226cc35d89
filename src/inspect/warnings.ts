import {
  type AnyResolver,
  containerFor,
  find,
  fullResolver,
  GAP,
  injectionList,
  leavesOf,
  type Name,
  ONLY_IN_CHILD,
  type Parameter,
  PLACEHOLDER,
  parentOf,
  planOf,
  positionsOf,
  printable,
  quote,
  type Registry,
  type Source,
  signatureOf,
  signatureOwner,
  sourcesOf,
  targetsOf,
  typeOf,
  valueSource,
} from '../core.js';
import { type Traced, withoutRepeats } from './findings.js';
import { forwardingOf } from './forwarding.js';
import { knownCalls, type Service, wiringOf } from './wiring.js';

/** Wiring that is legal, but probably not what was meant. */
export interface Warning {
  code: 'WARN_UNFILLED' | 'WARN_EMPTY_TAG' | 'WARN_UNREADABLE';
  /** The service, and for an empty tag the tag. */
  path: Name[];
  message: string;
}

type Finding = [code: Warning['code'], text: string, ...further: Name[]];

const FILL_IT = 'Pass it, or value(undefined) if it may be left out.';

/** Outside strict mode, a parameter that names no service is given `null`. */
const isFilled = (home: Registry, source: Source | undefined): boolean =>
  source?.kind === 'ref'
    ? source.absent !== 'null' || !!(source.fallback ?? find(home, source.name))
    : !!source && source !== GAP && source !== PLACEHOLDER;

function* unfilledIn(
  home: Registry,
  parameters: Parameter[],
  args: Source[],
  of = '',
): Iterable<Finding> {
  for (const [position, { name, keys, optional }] of parameters.entries()) {
    const source = args[position];
    if (optional) continue;
    if (!isFilled(home, source)) {
      const what = name ? quote(name) : `at index ${position}`;
      yield ['WARN_UNFILLED', `nothing fills the parameter ${what}${of}. ${FILL_IT}`];
    } else if (source?.kind === 'structure' && source.keys) {
      for (const key of keys ?? []) {
        if (
          key.name &&
          !key.optional &&
          !isFilled(home, source.items[source.keys.indexOf(key.name)])
        ) {
          yield [
            'WARN_UNFILLED',
            `nothing fills the key ${quote(key.name)}${of}. Pass it, or give it a default.`,
          ];
        }
      }
    }
  }
}

function* parameterFindings({ home, registration }: Service): Iterable<Finding> {
  const type = typeOf(home, registration);
  // A registration with its own factory may get its arguments some other way.
  if (!type || registration.factory) return;
  const { args } = planOf(home, registration, type);
  // A fault is for `validate` to report.
  if (args.some(({ kind }) => kind === 'fault')) return;
  const owner = signatureOwner(type);
  const { parameters } = signatureOf(owner);
  // Base classes such as EventEmitter take options that their subclasses rarely mean to pass.
  const meant = parameters.map((each) =>
    owner !== type && /^opt(ion)?s$/.test(each.name ?? '') ? { optional: true } : each,
  );
  const { inner, listed } = registration;
  for (const [code, text] of unfilledIn(home, meant, args, inner && ' of its decorator'))
    yield [code, listed && !inner ? `${text} \`npx fluent-di wire\` can complete the list.` : text];

  const { takesAll, toSuperAt } = forwardingOf(owner);
  const parent = parentOf(owner);
  if (toSuperAt !== undefined && parent) {
    const inherited = signatureOf(parent).parameters.slice(toSuperAt);
    yield* unfilledIn(
      home,
      inherited,
      args.slice(parameters.length),
      ', which a rest passes on to super',
    );
  } else if (
    takesAll &&
    home.autowired &&
    !parameters.length &&
    !registration.params &&
    !injectionList(type)
  ) {
    yield [
      'WARN_UNREADABLE',
      'it takes only ...args or arguments, so autowiring passes nothing. Give it a list.',
    ];
  }
}

function* methodFindings(service: Service): Iterable<Finding> {
  for (const [{ key, params }, signature] of knownCalls(service)) {
    const positions = positionsOf(params, () => signature);
    if (!Array.isArray(positions)) continue;
    const args: Source[] = [];
    for (const position of positions) args[position] = valueSource(undefined);
    yield* unfilledIn(service.home, signature.parameters, args, ` of ${printable(key)}()`);
  }
}

function* tagFindings({ home, registration }: Service, asked: Registry): Iterable<Finding> {
  for (const leaf of sourcesOf(home, registration).flat().flatMap(leavesOf)) {
    if (leaf.kind === 'tagged' && !targetsOf(home, leaf).length) {
      const advice = targetsOf(asked, leaf).length ? ONLY_IN_CHILD : ' Check its spelling.';
      yield ['WARN_EMPTY_TAG', `nothing has the tag ${quote(leaf.name)}.${advice}`, leaf.name];
    }
  }
}

/**
 * Lists wiring that is legal but probably wrong: a parameter that gets no argument, a tag that no
 * service has, and a function whose parameters autowiring cannot read. No service is built.
 */
export function warnings(resolver: AnyResolver): Warning[] {
  return tracedWarnings(resolver).map(({ finding }) => finding);
}

export function tracedWarnings(resolver: AnyResolver): Traced<Warning>[] {
  const found: Traced<Warning>[] = [];
  const container = containerFor('warnings', fullResolver(resolver));
  for (const service of wiringOf(container)) {
    const { name } = service.registration;
    for (const find of [parameterFindings, methodFindings, tagFindings]) {
      for (const [code, text, ...further] of find(service, container)) {
        const message = `In ${quote(name)}, ${text}`;
        found.push({ finding: { code, path: [name, ...further], message }, trails: [[service]] });
      }
    }
  }
  // Remove duplicates, since a child and its parent may both build the same transient.
  const serialOf = ({ trails }: Traced<Warning>): number =>
    (trails[0] as [Service])[0].registration.serial;
  return withoutRepeats(found, (each) => serialOf(each) + each.finding.message);
}
