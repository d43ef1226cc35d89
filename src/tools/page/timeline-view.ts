import { type Bar, remarksOn, showTime, type Timeline } from '../drawing/picture.js';
import { type Child, h, serviceLink } from './dom.js';
import { failuresOf } from './findings.js';
import type { Shown } from './graph-view.js';

const MAX_SLOWEST = 5;

const KEY =
  'Own is the time in a service’s own code and hooks, and Waited the time until what it needs was ready. Builds that overlap count once.';

function row(bar: Bar, total: number): HTMLElement {
  const { label, start, waited, own, critical, failure, isSkipped } = bar;
  const share = (time: number): string => `${(time / (total || 1)) * 100}%`;
  const remarks = [...remarksOn(bar), ...(critical && !isSkipped ? ['critical'] : [])];
  const kind = failure === undefined ? (critical ? 'critical' : '') : 'failed';
  return h(
    'tr',
    { class: kind },
    h('th', { scope: 'row' }, serviceLink(label), ...remarks.map((text) => h('small', {}, text))),
    h('td', {}, isSkipped ? '–' : showTime(own)),
    h('td', {}, showTime(waited)),
    h(
      'td',
      { class: 'bars', title: `from ${showTime(start)}` },
      h('i', { class: 'waited', style: `margin-left: ${share(start)}; width: ${share(waited)}` }),
      !isSkipped && h('i', { class: 'own', style: `width: ${share(own)}` }),
    ),
  );
}

function slowestOf(bars: Bar[]): Child {
  const slowest = bars
    .filter(({ isSkipped }) => !isSkipped)
    .sort((a, b) => b.own - a.own)
    .slice(0, MAX_SLOWEST)
    .map(({ label, own }) => h('span', {}, serviceLink(label), ` ${showTime(own)}`));
  return slowest.length > 0 && h('div', { class: 'slowest' }, 'Slowest: ', ...slowest);
}

export function timelineView(timeline: Timeline): Shown {
  const { total, bars, criticalPath, failure } = timeline;
  const title =
    failure === undefined
      ? `Start-up: ${showTime(total)}`
      : `Start-up failed after ${showTime(total)}`;
  const header = [
    h('h2', failure === undefined ? {} : { class: 'problem' }, title),
    ...failuresOf(timeline),
    slowestOf(bars),
    h('p', {}, `Critical path, which decided the total: ${criticalPath.join(' → ') || 'none'}`),
    h(
      'p',
      {},
      bars.length ? KEY : 'start() built nothing. It builds what is eager(), or has a start hook.',
    ),
  ];
  const heads = ['Service', 'Own', 'Waited', `0 to ${showTime(total)}`];
  const table = h(
    'table',
    {},
    h('thead', {}, h('tr', {}, ...heads.map((text) => h('th', { scope: 'col' }, text)))),
    h('tbody', {}, ...bars.map((bar) => row(bar, total))),
  );
  return { title, header, body: bars.length ? h('div', { class: 'canvas' }, table) : undefined };
}
