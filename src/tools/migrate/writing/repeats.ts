/** Finds code that would run twice: as a copy in the new file, and in an old file that the new one imports. */

import { basename } from 'node:path';
import type { OldContainer } from '../../analysis/old-containers/index.js';
import {
  type Entry,
  fileBehind,
  isStatement,
  type Source,
  Unclear,
} from '../../analysis/old-containers/model.js';
import { excerptOf } from '../../analysis/old-containers/sources.js';
import { acts } from '../../analysis/old-containers/statements.js';
import type { SourceFile } from '../../source/project.js';
import { enclosing } from '../../source/scopes.js';
import { isFunctionNode } from '../../source/syntax.js';
import type { Copier } from './copier.js';

/** The code of an entry that the new file runs while it loads, if that code has a side effect. */
function effectOf(entry: Entry, copier: Copier): Source | undefined {
  if (isStatement(entry)) {
    const { at } = entry;
    return copier.statements.get(at.node, at)?.text && acts(at) ? at : undefined;
  }
  if (entry.doubt || entry.provider?.kind !== 'value') return undefined;
  const { value, needs } = entry.provider;
  const lookups = needs.map(({ at }) => at.node);
  return acts(value, lookups) ? value : undefined;
}

export function repeatsIn(old: OldContainer, copier: Copier, loaded: Set<SourceFile>): Unclear[] {
  return old.entries.flatMap((entry) => {
    const code = effectOf(entry, copier);
    if (!code) return [];
    const file = enclosing(code.scope, isFunctionNode) ? fileBehind(code.frame) : code.scope.file;
    if (!file || !loaded.has(file)) return [];
    const text = `this would run twice, since the new file has a copy and also imports ${basename(file.path)}. Delete it there when you stop using the old container.`;
    return new Unclear(code, text, excerptOf(code));
  });
}
