// Imported, because Jest's jsdom environment has no global TextDecoder.
import { TextDecoder } from 'node:util';

/** A fault in a file's text. Lines and columns count from 1. */
export class TextFault {
  constructor(
    readonly line: number,
    readonly column: number,
    readonly text: string,
  ) {}
}

function faultAfter(before: string, text: string): TextFault {
  const lines = before.split(/\r\n?|\n/);
  return new TextFault(lines.length, (lines.at(-1) as string).length + 1, text);
}

/**
 * Detects the encoding. JSON starts with an ASCII character, so UTF-16 without a byte-order mark
 * has a zero in one of its first two bytes.
 */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return 'utf-8';
}

export function decode(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  function attempt(length: number, stream: boolean): string | undefined {
    try {
      const decoder = new TextDecoder(encoding, { fatal: true });
      return decoder.decode(bytes.subarray(0, length), { stream });
    } catch {
      return undefined;
    }
  }

  const text = attempt(bytes.length, false);
  if (text?.slice(0, 2).includes('\0')) {
    throw faultAfter('', 'this is UTF-32, or not text. Save the file as UTF-8.');
  }
  if (text !== undefined) return text;

  // The decoder does not say where it failed, so look for the longest start that it accepts.
  let [good, bad] = [0, bytes.length + 1];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    if (attempt(middle, true) === undefined) bad = middle;
    else good = middle;
  }
  throw faultAfter(
    attempt(good, true) as string,
    `these bytes are not valid ${encoding.toUpperCase()}. Save the file as UTF-8.`,
  );
}
