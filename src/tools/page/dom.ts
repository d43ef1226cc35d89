import type { Bar } from '../drawing/picture.js';
import { linkTo } from './address.js';

export type Child = Node | string | false | undefined;

/** Creates an element. A string child always becomes text, and is never parsed as HTML. */
export function h<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Record<string, string> = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.filter((child): child is Node | string => !!child));
  return element;
}

export const serviceLink = (label: string): HTMLElement => h('a', { href: linkTo(label) }, label);

export const barLink = ({ label, hasBox }: Bar): Child => (hasBox ? serviceLink(label) : label);

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

/**
 * Renders the first `most` items. The others go in an "and 7 more" fold, and are rendered when it
 * is opened.
 */
export function firstOf<T>(items: T[], most: number, show: (item: T) => Node): Node[] {
  const first = items.slice(0, most).map(show);
  if (items.length <= most) return first;
  const summary = h('summary', {}, `and ${(items.length - most).toLocaleString('en')} more`);
  const fold = h('details', {}, summary);
  const fill = (): void => fold.append(...items.slice(most).map(show));
  fold.addEventListener('toggle', fill, { once: true });
  return [...first, fold];
}
