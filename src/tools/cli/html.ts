import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { printable } from '../../core.js';
import type { PageData } from '../drawing/picture.js';
import { asText } from '../drawing/svg.js';

function built(file: string): string {
  const root = dirname(createRequire(import.meta.url).resolve('fluent-di/package.json'));
  return readFileSync(join(root, 'dist', file), 'utf8');
}

/** A self-contained HTML page. Its Content Security Policy forbids loading anything else. */
export const toHtml = (title: string, data: PageData): string => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>${asText(printable(title))}</title>
<style>${built('page.css')}</style>
<body>
<script type="application/json" id="data">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>
<script>${built('page.js')}</script>
</body>
</html>
`;
