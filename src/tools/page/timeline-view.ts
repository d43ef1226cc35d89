import type { Interval } from '../../inspect/intervals.js';
import { type Bar, isToBlame, remarksOn, showTime, type Timeline } from '../drawing/picture.js';
import { barLink, type Child, h } from './dom.js';
import { failuresOf } from './findings.js';
import type { Shown } from './graph-view.js';

const MAX_SLOWEST = 5;

const KEY =
  'Own is the time in a service’s own code and hooks, and Waited the time until what it needs was ready, until the thread was free, or until its start hook’s turn. Builds that overlap count once.';

function row(bar: Bar, total: number): HTMLElement {
  const { start, waited, own, underWay, work, critical, isSkipped } = bar;
  const share = (time: number): string => `${(time / (total || 1)) * 100}%`;
  const stretch = (kind: string, [from, to]: Interval): HTMLElement =>
    h('i', {
      class: kind,
      style: `left: min(${share(from)}, 100% - 2px); width: ${share(to - from)}`,
    });
  const remarks = [...remarksOn(bar), ...(critical && !isSkipped ? ['critical'] : [])];
  const kind = isToBlame(bar) ? 'failed' : critical ? 'critical' : '';
  return h(
    'tr',
    { class: kind },
    h('th', { scope: 'row' }, barLink(bar), ...remarks.map((text) => h('small', {}, text))),
    h('td', {}, isSkipped ? '–' : showTime(own)),
    h('td', {}, showTime(waited)),
    h(
      'td',
      { class: 'bars', title: `from ${showTime(start)}` },
      h(
        'div',
        {},
        ...underWay.map((each) => stretch('waited', each)),
        ...work.map((each) => stretch('own', each)),
      ),
    ),
  );
}

function slowestOf(bars: Bar[]): Child {
  const slowest = bars
    .filter(({ isSkipped }) => !isSkipped)
    .sort((a, b) => b.own - a.own)
    .slice(0, MAX_SLOWEST)
    .map((bar) => h('span', {}, barLink(bar), ` ${showTime(bar.own)}`));
  return slowest.length > 0 && h('div', { class: 'slowest' }, 'Slowest: ', ...slowest);
}

export function timelineView(timeline: Timeline): Shown {
  const { total, bars, criticalPath, failure, isCutShort } = timeline;
  const title =
    failure === undefined
      ? `Start-up: ${showTime(total)}`
      : `Start-up ${isCutShort ? 'was cut short' : 'failed'} after ${showTime(total)}`;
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
