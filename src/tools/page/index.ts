/** The script of the page that `fluent-di graph --format html` writes. */

import type { PageData } from '../drawing/picture.js';
import { addressable, linkTo, type View, viewAt } from './address.js';
import { Canvas } from './canvas.js';
import { h } from './dom.js';
import { overview, type Shown, serviceView, unknownService } from './graph-view.js';
import { Sidebar } from './sidebar.js';
import { timelineView } from './timeline-view.js';

const data: PageData = JSON.parse(document.getElementById('data')?.textContent ?? '');
const file = document.title;
const main = h('main', { tabindex: '-1' });
const sidebar = new Sidebar(data, file, open);
let canvas: Canvas | undefined;

function shownIn(view: View): Shown {
  if (view.kind !== 'service')
    return view.kind === 'timeline' && data.timeline ? timelineView(data.timeline) : overview(data);
  const index = data.boxes.findIndex(({ label }) => addressable(label) === view.label);
  return index < 0 ? unknownService(view.label) : serviceView(data, index, view.isWhole);
}

function show(isNavigation: boolean): void {
  const view = viewAt(location.hash, !!data.timeline);
  const { title, header, body } = shownIn(view);
  const hadFocus = main.contains(document.activeElement);
  canvas = body instanceof Canvas ? body : undefined;
  // A long header scrolls, so it must be focusable for keyboard users to scroll it.
  main.replaceChildren(h('header', { tabindex: '0' }, ...header));
  if (body) main.append(...(body instanceof Canvas ? body.elements : [body]));
  document.title = `${title} – ${file}`;
  sidebar.select(view.kind === 'service' ? linkTo(view.label) : `#${view.kind}`);
  // In a narrow window the view stands below the list.
  if (isNavigation) main.scrollIntoView({ block: 'nearest' });
  if (hadFocus)
    (main.querySelector('.selected')?.closest('a') ?? main).focus({ preventScroll: true });
  canvas?.open();
}

/**
 * Goes to a view, and moves the focus out of the search field so that keyboard shortcuts work
 * again.
 */
function open(hash: string): void {
  main.focus();
  location.hash = hash;
}

function onKey(event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key === 'Escape') {
    sidebar.clearSearch();
    open('#all');
  }
  if (event.target instanceof HTMLInputElement) return;
  if (event.key === '/') {
    event.preventDefault();
    sidebar.focusSearch();
  } else canvas?.press(event.key);
}

document.body.append(sidebar.element, main);
addEventListener('keydown', onKey);
addEventListener('hashchange', () => show(true));
addEventListener('resize', () => canvas?.reveal());
show(false);
