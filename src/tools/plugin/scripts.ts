/** Finds the scripts in a file. */

export interface Script {
  /** Where it starts in the file. */
  offset: number;
  code: string;
  lang: 'ts' | 'tsx' | 'jsx';
}

/** A script by its path, or by the end of its query, as Vite marks the parts of other files. */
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
