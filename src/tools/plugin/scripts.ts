/**
 * Finds the scripts in a file: the whole file, or the `<script>` blocks of a Vue or Svelte
 * component.
 */

export interface Script {
  /** The offset of `code` in the file. */
  offset: number;
  code: string;
  lang: 'ts' | 'tsx' | 'jsx';
}

/**
 * Matches a script by its extension, or by the end of its query, which is how Vite marks a part of
 * a component.
 */
export const SCRIPT = /^[^?]*\.[cm]?([jt]sx?)(?:\?|$)|\?.*\.([jt]sx?)$/;
export const COMPONENT = /^[^?]*\.(?:vue|svelte)(?:\?|$)/;

const SCRIPT_BLOCK = /<!--.*?-->|(<script\b(?:[^>"']|"[^"]*"|'[^']*')*>)(.*?)<\/script\s*>/gs;

const langOf = (extension = ''): Script['lang'] =>
  extension === 'ts' || extension === 'tsx' ? extension : 'jsx';

export function scriptsIn(code: string, id: string): Script[] {
  if (COMPONENT.test(id) && /^\s*<script\b/m.test(code)) {
    return [...code.matchAll(SCRIPT_BLOCK)].flatMap(({ 1: tag, 2: content, index }) =>
      tag && !/\btype=["'](?!module|text\/[jt])/.test(tag)
        ? {
            offset: index + tag.length,
            code: content as string,
            lang: langOf(/\blang=["']?(\w+)/.exec(tag)?.[1]),
          }
        : [],
    );
  }
  const match = SCRIPT.exec(id);
  return match ? [{ offset: 0, code, lang: langOf(match[1] ?? match[2]) }] : [];
}
