/** The current view is stored in the URL's hash, so that links, Back and reloading work. */

export type View =
  | { kind: 'all' | 'timeline' }
  /** With `isWhole`, the picture goes beyond the service's nearest neighbours. */
  | { kind: 'service'; label: string; isWhole: boolean };

/** Replaces lone surrogates, which cannot be encoded in a URL. */
export const addressable = (label: string): string => label.replace(/\p{Cs}/gu, '\ufffd');

export const linkTo = (label: string, isWhole = false): string =>
  `#service=${encodeURIComponent(addressable(label))}${isWhole ? '&whole' : ''}`;

export function viewAt(hash: string, hasTimeline: boolean): View {
  const fields = new URLSearchParams(hash.slice(1).replaceAll('+', '%2B'));
  const label = fields.get('service');
  if (label !== null) return { kind: 'service', label, isWhole: fields.has('whole') };
  return { kind: hasTimeline && !fields.has('all') ? 'timeline' : 'all' };
}
