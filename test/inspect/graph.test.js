import { instance as graphviz } from '@viz-js/viz';
import { expect } from 'chai';
import { createResolver } from '../../src/index.ts';
import { graph, toDot, toMermaid, toTree } from '../../src/inspect/index.ts';
import { box, boxWith, fails, loose } from '../support/helpers.js';
import { HOSTILE_NAMES } from '../support/hostile-names.js';

function sample() {
  const app = box(createResolver(), 'app', 'repo', 'alias', 'gone').asScoped();
  boxWith(app, 'repo', 'compose', (m) => [
    m.ref('db'),
    m.ref('db'),
    m.refLazy('app'),
    m.refOptional('nope'),
    m.refTagged('t'),
  ]);
  app
    .register('alias')
    .asAlias('repo')
    .register('db')
    .instance(1)
    .register('plugin')
    .fromScope()
    .tag('t');
  return box(box(app, 'x', 'y'), 'y')
    .withProperties()
    .prop('x')
    .refOptional('x');
}

describe('graph', () => {
  it('returns JSON-safe nodes and edges, and an order with dependencies first', () => {
    const data = graph(sample());
    expect(JSON.parse(JSON.stringify(data))).to.deep.equal(data);
    expect(data.order).to.deep.equal(['db', 'plugin', 'repo', 'alias', 'app', 'x', 'y']);
    expect(data.nodes.find(({ id }) => id === 'plugin')).to.deep.equal({
      id: 'plugin',
      name: 'plugin',
      kind: 'fromScope',
      lifetime: 'scoped',
      tags: ['t'],
      cycle: false,
    });
    expect(data.edges.at(-1)).to.deep.equal({
      from: 'y',
      to: 'x',
      kind: 'optional',
      member: true,
      cycle: true,
    });
  });

  it('covers only one service and its dependencies when given a name', () => {
    expect(graph(sample(), 'x').order).to.have.members(['x', 'y']);
    fails(() => graph(sample(), 'ap'), 'ERR_NOT_REGISTERED', { message: "mean 'app'" });
  });

  it('gives distinct ids to nodes that share a name', () => {
    const app = loose();
    for (const name of ['a', 'a#2', 'a', 'a', Symbol('s'), Symbol('s')])
      app.register(name).instance(1);
    const ids = graph(app).nodes.map(({ id }) => id);
    expect([new Set(ids).size, ids[0]]).to.deep.equal([6, 'a']);
  });

  it('toTree() lists the dependencies of each service only once', () => {
    expect(toTree(graph(sample())).split('\n')).to.deep.equal([
      'app (scoped)',
      '├─ repo (transient)',
      '│  ├─ db (value)',
      '│  ├─ app (scoped, lazy) see above',
      '│  └─ plugin (fromScope, tagged)',
      '├─ alias (alias)',
      '│  └─ repo (transient) see above',
      '└─ gone (missing)',
      'x (transient, cycle)',
      '└─ y (transient, cycle)',
      '   └─ x (transient, cycle, optional) see above',
      '',
    ]);
  });

  it('marks lazy edges, missing names and cycles in the diagrams', () => {
    const data = graph(sample());
    expect(toMermaid(data))
      .to.include('n1 -.->|lazy| n0')
      .and.include(':::missing')
      .and.include('linkStyle');
    expect(toDot(data))
      .to.include('n1 -> n0 [label="lazy", style=dashed]')
      .and.match(/n5 -> n6 .*color="#c62828"/);
    for (const print of [toTree, toDot, toMermaid])
      fails(() => print(sample()), 'ERR_INVALID_ARGUMENT', { message: 'graph()' });
  });

  describe('with hostile names', () => {
    const data = () => graph(box(createResolver(), 'top', ...HOSTILE_NAMES.map(([name]) => name)));

    it('toTree() keeps each name on one line', () => {
      const lines = toTree(data()).split('\n').slice(1, -1);
      expect(lines.map((line) => line.slice(3))).to.deep.equal(
        HOSTILE_NAMES.map(([, shown]) => `${shown} (missing)`),
      );
    });

    it('toDot() escapes each name, so that Graphviz shows it as text @evaluates', async () => {
      const svg = (await graphviz()).renderString(toDot(data()), { format: 'svg' });
      const entities = { lt: '<', gt: '>', amp: '&', quot: '"', '#39': "'", '#45': '-' };
      const labels = [...svg.matchAll(/<text[^>]*>(.*)<\/text>/g)].map(([, text]) =>
        text.replace(/&([#\w]+);/g, (_, name) => entities[name]),
      );
      expect(labels.slice(2)).to.deep.equal(
        HOSTILE_NAMES.flatMap(([, shown]) => [shown, 'missing']),
      );
    });
  });
});
