/**
 * Turns lookups into parameters: the factory `(c) => new Api(c.resolve(Db))` becomes
 * `(db) => new Api(db)`.
 */

import { type Need, orUnclear, type Provider } from '../../analysis/old-containers/model.js';
import { scopeIn } from '../../source/scopes.js';
import type { Node } from '../../source/syntax.js';
import { isMention, walk } from '../../source/walking.js';
import type { Copier } from './copier.js';
import type { Names } from './names.js';

/**
 * A parameter name for a need. `Auth_Logger` and `AUTH_LOGGER` become `authLogger`, or
 * `getAuthLogger` for a deferred lookup.
 */
function wishFor({ name: { name }, runs }: Need): string {
  const parts = name
    .split(/[^\p{L}\p{N}]+/u)
    .map((part) => (part === part.toUpperCase() ? part.toLowerCase() : part));
  return [...(runs ? ['get'] : []), ...parts.filter(Boolean)]
    .map((part, index) =>
      part.replace(/^./, (first) => (index ? first.toUpperCase() : first.toLowerCase())),
    )
    .join('');
}

export function functionFor(
  provider: Extract<Provider, { kind: 'value' | 'factory' }>,
  { names, copier }: { names: Names; copier: Copier },
): string {
  const fn = provider.kind === 'factory' ? provider.fn : undefined;
  const body =
    provider.kind === 'value'
      ? provider.value
      : {
          ...provider.fn,
          node: provider.fn.node.body as Node,
          scope: scopeIn(provider.fn.node, provider.fn.scope),
        };
  const taken = new Set(
    walk(body)
      .filter(isMention)
      .map(({ node }) => node.name),
  );
  const parameters = provider.needs.map((need) => names.parameter(wishFor(need), taken));
  const edits = provider.needs.map(({ at: { node }, runs }, index) => ({
    start: node.start,
    end: node.end,
    text: parameters[index] + (runs ? '()' : ''),
  }));
  const text = copier.copy(body, 'value', { edits, isBody: !!fn });
  const isBlock = body.node.type === 'BlockStatement';
  const result =
    fn?.node.returnType &&
    orUnclear(() => copier.copy({ ...body, node: fn.node.returnType as Node }, 'type'));
  return `${fn?.node.async ? 'async ' : ''}(${parameters.join(', ')})${typeof result === 'string' ? result : ''} => ${text[0] === '{' && !isBlock ? `(${text})` : text}`;
}
