import type { Box, Picture } from '../drawing/picture.js';
import { toSvg } from '../drawing/svg.js';
import { counted, h, linkTo } from './dom.js';
import { focusOn } from './focus.js';

/** Up to this many services are drawn all at once while none is selected. */
const MAX_OVERVIEW = 150;

/** The picture shrinks to fit, but no further than its text can be read. */
const MIN_SCALE = 0.62;

const KINDS = {
  singleton: 'singleton',
  scoped: 'scoped',
  transient: 'transient',
  other: 'value or alias',
  missing: 'missing',
};

const legend = (): HTMLElement =>
  h(
    'footer',
    {},
    ...Object.entries(KINDS).map(([style, text]) =>
      h('span', {}, h('i', { class: `dot ${style}` }), text),
    ),
    h('span', {}, 'Arrows point at what a service needs. “+ name” stands for an arrow.'),
  );

function canvas(picture: Picture, selected?: number): HTMLElement {
  const element = h('div', { class: 'canvas' });
  element.innerHTML = toSvg(picture, selected);
  const svg = element.firstElementChild as SVGSVGElement;
  const width = svg.viewBox.baseVal.width;
  svg.querySelector('title')?.remove();
  svg.setAttribute('aria-label', 'Services and what they need');
  Object.assign(svg.style, {
    width: '100%',
    height: 'auto',
    maxWidth: `${width}px`,
    minWidth: `${width * MIN_SCALE}px`,
  });

  for (const group of svg.querySelectorAll<SVGGElement>('.box')) {
    const index = Number(group.dataset.box);
    const { label, caption } = picture.boxes[index] as Box;
    const link = document.createElementNS(svg.namespaceURI, 'a');
    link.setAttribute('href', linkTo(label));
    link.setAttribute('aria-label', `${label}, ${caption}`);
    group.classList.toggle('selected', index === selected);
    group.replaceWith(link);
    link.append(group);
    for (const [event, lit] of Object.entries({
      pointerenter: true,
      focus: true,
      pointerleave: false,
      blur: false,
    })) {
      link.addEventListener(event, () => {
        for (const line of svg.querySelectorAll(`[data-from="${index}"], [data-to="${index}"]`))
          line.classList.toggle('lit', lit);
      });
    }
  }
  return element;
}

const findingsOf = (boxes: Box[]): HTMLElement[] =>
  boxes.flatMap(({ label, findings }) =>
    findings.map(({ code, message }) =>
      h(
        'p',
        { class: code.startsWith('ERR') ? 'finding problem' : 'finding' },
        h('a', { href: linkTo(label) }, code),
        ' ',
        message,
      ),
    ),
  );

export function overview(picture: Picture): HTMLElement[] {
  const { boxes, arrows } = picture;
  const fits = boxes.length <= MAX_OVERVIEW;
  const advice = fits
    ? 'Select one to see only what it needs and what needs it.'
    : 'That is too many for one picture. Search for one, or select it in the list.';
  const header = h(
    'header',
    {},
    h('h2', {}, 'All services'),
    h(
      'p',
      {},
      `${counted(boxes.length, 'service')}, with ${counted(arrows.length, 'link')}. ${advice}`,
    ),
    ...findingsOf(boxes).slice(0, fits ? 3 : 100),
  );
  return fits ? [header, canvas(picture), legend()] : [header];
}

export function serviceView(picture: Picture, index: number): HTMLElement[] {
  const box = picture.boxes[index] as Box;
  const focus = focusOn(picture, index);
  const nearest = focus.partial ? ' The nearest are shown.' : '';
  const linksTo = (title: string, indexes: number[]): HTMLElement | false =>
    focus.partial &&
    indexes.length > 0 &&
    h(
      'details',
      {},
      h('summary', {}, `${title} directly: ${indexes.length}`),
      ...indexes
        .map((each) => (picture.boxes[each] as Box).label)
        .map((label) => h('a', { href: linkTo(label) }, label)),
    );
  const header = h(
    'header',
    {},
    h(
      'h2',
      {},
      box.label,
      h('small', {}, box.caption),
      ...box.tags.map((tag) => h('small', {}, `tag: ${tag}`)),
    ),
    h(
      'p',
      {},
      `Needs ${counted(focus.needs, 'service')}, and is needed by ${focus.neededBy.toLocaleString('en')}.${nearest}`,
    ),
    linksTo(
      'Needs',
      picture.arrows.filter(({ from }) => from === index).map(({ to }) => to),
    ),
    linksTo(
      'Needed',
      picture.arrows.filter(({ to }) => to === index).map(({ from }) => from),
    ),
    ...findingsOf([box]),
  );
  return [header, canvas(focus, 0), legend()];
}
