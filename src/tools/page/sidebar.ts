/** The search field and the list of services, those with a problem first. */

import { type Box, isProblem, isToBlame, type PageData } from '../drawing/picture.js';
import { linkTo } from './address.js';
import { counted, h } from './dom.js';
import { countOf } from './findings.js';

interface Entry {
  link: HTMLAnchorElement;
  label: string;
  /** The label and the tags, in lower case. */
  text: string;
}

/** The marks of the list's entries, from least to most severe. `weightOf` gives the index. */
const MARKS = [undefined, 'warning', 'problem', 'unfinished', 'failed'];

function entryOf({ label, style, tags }: Box, mark: string | undefined): Entry {
  const link = h(
    'a',
    { href: linkTo(label), tabindex: '-1' },
    h('i', { class: `dot ${style}` }),
    h('span', {}, label),
    mark && h('small', { class: mark === 'warning' ? mark : 'problem' }, mark),
  );
  return { link, label, text: [label, ...tags].join('\n').toLowerCase() };
}

function entriesOf({ boxes, timeline }: PageData): Entry[] {
  const blamed = new Map(timeline?.bars.filter(isToBlame).map((bar) => [bar.label, bar]));
  function weightOf({ label, faulty, findings }: Box): number {
    const bar = blamed.get(label);
    if (bar) return bar.failure === undefined ? 3 : 4;
    return faulty ? 2 : Number(findings.length > 0);
  }
  const { compare } = new Intl.Collator('en', { numeric: true });
  return [...boxes]
    .sort((a, b) => weightOf(b) - weightOf(a) || compare(a.label, b.label))
    .map((box) => entryOf(box, MARKS[weightOf(box)]));
}

export class Sidebar {
  readonly element: HTMLElement;
  readonly #entries: Entry[];
  readonly #views: HTMLAnchorElement[];
  readonly #search = h('input', {
    type: 'search',
    placeholder: 'Search names and tags  ( / )',
    'aria-label': 'Search',
  });
  readonly #status = h('p', { role: 'status' });
  readonly #list = h('nav', { class: 'services', 'aria-label': 'Services', tabindex: '-1' });
  #current: HTMLAnchorElement | undefined;
  /** The list is one stop for the Tab key, and the arrow keys move within it. */
  #tabStop: HTMLAnchorElement | undefined;

  /** `open` shows what a link leads to, and moves the focus there. */
  constructor(data: PageData, title: string, open: (hash: string) => void) {
    const { findings, timeline } = data;
    const hasFailed = timeline?.failure !== undefined;
    this.#entries = entriesOf(data);
    this.#views = [h('a', { href: '#all' }, 'All services')];
    if (timeline)
      this.#views.push(
        h(
          'a',
          { href: '#timeline' },
          hasFailed ? h('b', { class: 'problem' }, 'Start-up failed') : 'Timeline',
        ),
      );
    const tint = findings.some(isProblem) ? 'problem' : 'warning';
    this.element = h(
      'aside',
      {},
      h('h1', {}, title),
      h('nav', { class: 'views', 'aria-label': 'Views' }, ...this.#views),
      findings.length > 0 && h('p', { class: tint }, countOf(findings)),
      this.#search,
      this.#status,
      this.#list,
    );
    this.#filter();
    this.#search.addEventListener('input', () => this.#filter());
    this.#search.addEventListener('keydown', (event) => {
      const first = this.#list.querySelector('a');
      if (!first || (event.key !== 'Enter' && event.key !== 'ArrowDown')) return;
      event.preventDefault();
      if (event.key === 'Enter') open(first.hash);
      else this.#moveTo(first);
    });
    this.#list.addEventListener('keydown', (event) => this.#onListKey(event));
  }

  focusSearch(): void {
    this.#search.focus();
    this.#search.select();
  }

  clearSearch(): void {
    if (!this.#search.value) return;
    this.#search.value = '';
    this.#filter();
  }

  /** Marks the link to the current view with `aria-current`. */
  select(hash: string): void {
    this.#current?.removeAttribute('aria-current');
    const links = [...this.#views, ...this.#entries.map(({ link }) => link)];
    this.#current = links.find((link) => link.getAttribute('href') === hash);
    this.#current?.setAttribute('aria-current', 'page');
    if (!this.#current || !this.#list.contains(this.#current)) return;
    this.#setTabStop(this.#current);
    this.#current.scrollIntoView({ block: 'nearest' });
  }

  #filter(): void {
    const typed = this.#search.value.trim();
    const query = typed.toLowerCase();
    const fitOf = ({ label }: Entry): number =>
      Number(label === typed) + Number(label.toLowerCase() === query);
    const found = this.#entries
      .filter(({ text }) => text.includes(query))
      .sort((a, b) => fitOf(b) - fitOf(a));
    this.#list.replaceChildren(...found.map(({ link }) => link));
    this.#setTabStop(found[0]?.link);
    const all = counted(this.#entries.length, 'service');
    this.#status.textContent = query ? `${found.length} of ${all}` : all;
  }

  #setTabStop(link: HTMLAnchorElement | undefined): void {
    this.#tabStop?.setAttribute('tabindex', '-1');
    link?.setAttribute('tabindex', '0');
    this.#tabStop = link;
  }

  #moveTo(link: Element): void {
    this.#setTabStop(link as HTMLAnchorElement);
    this.#tabStop?.focus();
  }

  #onListKey(event: KeyboardEvent): void {
    const from = event.target as Element;
    const moves: Record<string, Element | null> = {
      ArrowDown: from.nextElementSibling,
      ArrowUp: from.previousElementSibling,
      Home: this.#list.firstElementChild,
      End: this.#list.lastElementChild,
    };
    if (!(event.key in moves)) return;
    event.preventDefault();
    const next = moves[event.key];
    if (next) this.#moveTo(next);
    else if (event.key === 'ArrowUp') this.#search.focus();
  }
}
