import { badArgument, checkFunction, checkName } from '../errors.js';
import type { Name } from '../names.js';
import { addTo, type Callable } from '../values.js';
import { byOrder, nextOrder } from './clock.js';
import type { InterceptorRecord, Registration, Registry, Settings, Strategy } from './records.js';
import { changed, fromEachLevel } from './registry.js';

function ownSettings(registry: Registry): Settings {
  changed(registry);
  registry.settings ??= { listeners: [], interceptors: new Map() };
  return registry.settings;
}

/** The factory or transformer in force: the resolver's own, or else its nearest ancestor's. */
export function strategyOf<K extends Strategy>(registry: Registry, key: K): Settings[K] {
  let level: Registry | undefined = registry;
  while (level && !level.settings?.[key]) level = level.parent;
  return level?.settings?.[key];
}

export function setStrategy<K extends Strategy>(
  registry: Registry,
  key: K,
  strategy: Settings[K],
): void {
  ownSettings(registry)[key] = strategy;
}

export function setAutowired(registry: Registry, on: unknown): void {
  if (typeof on !== 'boolean') throw badArgument('autowired', 'true or false', on);
  registry.autowired = on;
  changed(registry);
}

export function addInterceptor(registry: Registry, name: unknown, run: unknown): void {
  const key = name === undefined ? name : checkName('intercept', name);
  const record = { run: checkFunction('intercept', run as Callable, key), serial: nextOrder() };
  const { interceptors } = ownSettings(registry);
  addTo(interceptors, key, record);
}

/** The interceptors that apply to a name, outermost first, or `undefined` if there are none. */
export function interceptorsFor(registry: Registry, name: Name): InterceptorRecord[] | undefined {
  let found: InterceptorRecord[] | undefined;
  for (let level: Registry | undefined = registry; level; level = level.parent) {
    if (!level.settings) continue;
    for (const key of [undefined, name]) {
      const more = level.settings.interceptors.get(key);
      if (more) found = found ? [...found, ...more].sort(byOrder) : more;
    }
  }
  return found;
}

/**
 * The interceptors for a registration. An alias or a decorator has none, because the service behind
 * it is intercepted instead.
 */
export const interceptorsOf = (
  registry: Registry,
  { name, provider, inner }: Registration,
): InterceptorRecord[] | undefined =>
  provider.kind === 'ref' || inner ? undefined : interceptorsFor(registry, name);

/** The trace listeners that apply, the parents' first. The array is a new copy. */
export const listenersOf = (registry: Registry): Callable[] =>
  fromEachLevel(registry, ({ settings }) => settings?.listeners ?? []);

export function addListener(registry: Registry, listener: Callable): () => void {
  checkFunction('trace', listener);
  // Wrap the listener, so that if it is added twice, each returned function removes only its own
  // entry.
  const entry = ((event: unknown) => listener(event)) as Callable;
  const settings = ownSettings(registry);
  settings.listeners.push(entry);
  return () => {
    settings.listeners = settings.listeners.filter((each) => each !== entry);
    changed(registry);
  };
}
