import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const PAGES = [
  'README.md',
  ...readdirSync('docs', { recursive: true })
    .filter((file) => file.endsWith('.md'))
    .map((file) => `docs/${file}`),
];

export function samplesOf(text) {
  return [...text.matchAll(/^```(\w*)\n(.*?)^```/gms)].map(([, language, code], index) => ({
    language,
    code,
    file: /^\/\/ (\S+\.\w+)\n/.exec(code)?.[1] ?? `sample${index + 1}.${language}`,
  }));
}

/** The samples of a page that have a name, as files. */
export const filesOf = (page) =>
  Object.fromEntries(
    samplesOf(readFileSync(page, 'utf8'))
      .filter(({ file }) => !file.startsWith('sample'))
      .map(({ file, code }) => [file, code]),
  );

const anchorsOf = (page) =>
  [...readFileSync(page, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

export function brokenLinksIn(page) {
  const links = [...readFileSync(page, 'utf8').matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)];
  const broken = links.filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  });
  return broken.map(([link]) => link);
}
