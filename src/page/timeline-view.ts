import { type Bar, showTime, type Timeline } from '../drawing/picture.js';
import { h, linkTo } from './dom.js';

function row({ label, start, waited, own, critical }: Bar, total: number): HTMLElement {
  const share = (time: number): string => `${(time / (total || 1)) * 100}%`;
  return h(
    'tr',
    critical ? { class: 'critical' } : {},
    h(
      'th',
      { scope: 'row' },
      h('a', { href: linkTo(label) }, label),
      critical && h('small', {}, 'critical'),
    ),
    h('td', {}, showTime(own)),
    h('td', {}, showTime(waited)),
    h(
      'td',
      { class: 'bars', 'aria-label': `from ${showTime(start)}` },
      h('i', { class: 'waited', style: `margin-left: ${share(start)}; width: ${share(waited)}` }),
      h('i', { class: 'own', style: `width: ${share(own)}` }),
    ),
  );
}

export const timelineView = ({ total, bars, criticalPath }: Timeline): HTMLElement[] => [
  h(
    'header',
    {},
    h('h2', {}, `Start-up: ${showTime(total)}`),
    h('p', {}, `Critical path: ${criticalPath.join(' → ') || 'none'}`),
  ),
  h(
    'div',
    { class: 'canvas' },
    h(
      'table',
      {},
      h(
        'thead',
        {},
        h(
          'tr',
          {},
          ...['Service', 'Own', 'Waited', `0 to ${showTime(total)}`].map((text) =>
            h('th', {}, text),
          ),
        ),
      ),
      h('tbody', {}, ...bars.map((bar) => row(bar, total))),
    ),
  ),
];
