import { type AnyResolver, install } from '../core.js';
import { createReader, readDocument } from './document.js';
import { configError, showProblem } from './problems.js';
import type { Config, ConfigOptions } from './types.js';

export type { Config } from './types.js';

/**
 * Registers the values and services that a config describes. If the config has any problem, nothing
 * is registered and an `ERR_CONFIG` error lists all problems. A later config replaces these
 * registrations, and a `register()` in code takes precedence over them.
 */
export function configure<R extends AnyResolver>(
  resolver: R,
  config: Config,
  options: ConfigOptions = {},
): R {
  const reader = createReader('configure', resolver, options);
  const { registrations, problems } = readDocument(config, reader);
  if (problems.length) throw configError(problems.map(showProblem));
  install(reader.registry, 'configure', registrations);
  return resolver;
}
