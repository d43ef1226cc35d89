import {
  isPlainObject,
  quote,
  type Registration,
  ref,
  type Slot,
  type Source,
  structure,
  suggest,
  valueSource,
} from '../core.js';
import type { Place } from './problems.js';

/** Reads the service inside a `$new`. */
export type ReadInline = (definition: unknown, place: Place) => Registration;

const MARKERS = ['$ref', '$optional', '$lazy', '$tagged', '$new', '$value'];

function readMarker(marker: string, content: unknown, place: Place, inline: ReadInline): Source {
  if (marker === '$value') return valueSource(content);
  if (marker === '$new') return { kind: 'inline', registration: inline(content, place) };
  const name = place.name(content) ?? '';
  if (marker === '$lazy') return { kind: 'lazy', name };
  if (marker === '$tagged') return { kind: 'tagged', name };
  return ref(name, marker === '$optional' ? 'undefined' : 'error');
}

export function readSource(value: unknown, place: Place, inline: ReadInline): Source {
  const inner = (item: unknown, at: Place): Source => readSource(item, at, inline);
  if (Array.isArray(value)) return structure(place.items(value, inner));
  if (!isPlainObject(value)) return valueSource(value);
  const keys = Object.keys(value);
  const marker = keys.find((key) => key.startsWith('$'));
  if (!marker) return structure(place.entries(value, inner), keys);
  const at = place.at(marker);
  const literally = ' To pass the object as it is, wrap it in $value.';
  if (!MARKERS.includes(marker)) {
    at.report(`${quote(marker)} is not a marker.${suggest(marker, MARKERS)}${literally}`);
  } else if (keys.length > 1) at.report(`${marker} must be its object's only key.${literally}`);
  else return readMarker(marker, value[marker], at, inline);
  return valueSource(undefined);
}

/** Arguments in an array, or in an object keyed by parameter name. */
export function readArguments(args: unknown, place: Place, inline: ReadInline): Slot[] {
  if (isPlainObject(args)) {
    return place.entries(args, (item, at, key) => {
      if (MARKERS.includes(key)) at.report('a marker is not a parameter. Put it inside [ ].');
      return { key: at.name(key), source: readSource(item, at, inline) };
    });
  }
  if (args !== undefined && !Array.isArray(args)) {
    place.expected('an array, or an object keyed by parameter name', args);
    return [];
  }
  return place.items(args, (item, at) => ({
    key: undefined,
    source: readSource(item, at, inline),
  }));
}
