/** The script of the page that `fluent-di graph --format html` writes. */

import type { PageData } from '../drawing/picture.js';
import { h, linkTo } from './dom.js';
import { overview, serviceView } from './graph-view.js';
import { sidebar } from './sidebar.js';
import { timelineView } from './timeline-view.js';

const data: PageData = JSON.parse(document.getElementById('data')?.textContent ?? '');
const main = h('main');
document.body.append(sidebar(data), main);

function show(): void {
  const { boxes, timeline } = data;
  const hash = location.hash || (timeline ? '#timeline' : '#all');
  const index = boxes.findIndex(({ label }) => linkTo(label) === hash.replaceAll('%27', "'"));
  const hadFocus = main.contains(document.activeElement);
  if (index >= 0) main.replaceChildren(...serviceView(data, index));
  else
    main.replaceChildren(
      ...(timeline && hash === '#timeline' ? timelineView(timeline) : overview(data)),
    );

  document.querySelector('aside [aria-current]')?.removeAttribute('aria-current');
  const current = [...document.querySelectorAll<HTMLAnchorElement>('aside a')].find(
    (link) => link.hash === hash,
  );
  current?.setAttribute('aria-current', 'page');
  current?.scrollIntoView({ block: 'nearest' });
  const selected = main.querySelector('.selected');
  selected?.scrollIntoView({ block: 'center', inline: 'center' });
  if (hadFocus) selected?.closest('a')?.focus();
}

addEventListener('hashchange', show);
show();
