import type { Box, PageData } from '../drawing/picture.js';
import { counted, h, linkTo } from './dom.js';

const weightOf = ({ faulty, findings }: Box): number => (faulty ? 2 : +(findings.length > 0));

function entry(box: Box): HTMLAnchorElement {
  const mark = [undefined, 'warning', 'problem'][weightOf(box)];
  // The list is one stop for the Tab key; the arrow keys move within it.
  const attributes = { href: linkTo(box.label), tabindex: '-1' };
  return h(
    'a',
    attributes,
    h('i', { class: `dot ${box.style}` }),
    h('span', {}, box.label),
    mark && h('small', { class: mark }, mark),
  );
}

/** The search field and the list of services, those with a problem first. */
export function sidebar({ boxes, timeline }: PageData): HTMLElement {
  const sorted = [...boxes].sort(
    (a, b) => weightOf(b) - weightOf(a) || a.label.localeCompare(b.label, 'en', { numeric: true }),
  );
  const entries = sorted.map((box) => ({
    link: entry(box),
    text: [box.label, ...box.tags].join('\n').toLowerCase(),
    label: box.label,
  }));
  const search = h('input', {
    type: 'search',
    placeholder: 'Search names and tags  ( / )',
    'aria-label': 'Search',
  });
  const status = h('p', { role: 'status' });
  const list = h('nav', { class: 'services', 'aria-label': 'Services' });

  function filter(): void {
    const query = search.value.trim().toLowerCase();
    const isExact = ({ label }: { label: string }): number => +(label.toLowerCase() === query);
    const found = entries
      .filter(({ text }) => text.includes(query))
      .sort((a, b) => isExact(b) - isExact(a));
    list.replaceChildren(...found.map(({ link }) => link));
    status.textContent = (query ? `${found.length} of ` : '') + counted(boxes.length, 'service');
  }
  filter();
  search.addEventListener('input', filter);

  const element = h(
    'aside',
    {},
    h('h1', {}, document.title),
    h(
      'nav',
      { class: 'views' },
      h('a', { href: '#all' }, 'All services'),
      timeline && h('a', { href: '#timeline' }, 'Timeline'),
    ),
    search,
    status,
    list,
  );

  element.addEventListener('keydown', (event) => {
    const from = event.target as Element;
    const moves: Record<string, Element | null> = {
      ArrowDown: from === search ? list.firstElementChild : from.nextElementSibling,
      ArrowUp: from.previousElementSibling?.closest('.services a') ?? search,
    };
    if (event.key === 'Enter' && from === search) list.querySelector('a')?.click();
    if (!(event.key in moves)) return;
    (moves[event.key] as HTMLElement | null)?.focus();
    event.preventDefault();
  });
  addEventListener('keydown', (event) => {
    if (event.key === 'Escape' && !search.value) location.hash = 'all';
    if (event.key !== '/' || event.target === search) return;
    search.select();
    search.focus();
    event.preventDefault();
  });
  return element;
}
