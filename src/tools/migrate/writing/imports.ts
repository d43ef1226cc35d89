/**
 * Finds the files that make up the old set-up, and which of their imports the new file must keep,
 * in which order.
 */

import type { OldContainer } from '../../analysis/old-containers/index.js';
import { isStatement } from '../../analysis/old-containers/model.js';
import { acts } from '../../analysis/old-containers/statements.js';
import { addTo } from '../../source/collections.js';
import { hasSetUp } from '../../source/effects.js';
import { filesLoadedBy, type Load, loadsOf } from '../../source/loading.js';
import type { SourceFile } from '../../source/project.js';
import { topScope } from '../../source/scopes.js';
import { declaredBy } from '../../source/syntax.js';

export const isMetadata = (specifier: string): boolean =>
  /^reflect-metadata|reflection$/.test(specifier);

/** Whether a module is imported only for its side effects, as in `import 'dotenv/config'`. */
const isBare = ({ statement }: Load): boolean =>
  statement.type === 'ExpressionStatement' ||
  (statement.type === 'ImportDeclaration' && !statement.specifiers.length);

/** The files in `some`, and those in `all` that load one of them, directly or indirectly. */
function withImporters(some: SourceFile[], all: SourceFile[]): Set<SourceFile> {
  const importers = new Map<SourceFile, SourceFile[]>();
  for (const file of all) for (const loaded of filesLoadedBy(file)) addTo(importers, loaded, file);
  const found = new Set(some);
  for (const file of found) for (const importer of importers.get(file) ?? []) found.add(importer);
  return found;
}

export interface OldImports {
  /** The files whose statements are part of the set-up. */
  setUpFiles: Set<SourceFile>;
  /** The imports to keep for their side effects, such as `dotenv/config` and `reflect-metadata`. */
  effects: Load[];
  /** The order in which modules began to load, by file path or package specifier. */
  order: Map<string, number>;
}

function orderOf({ firstFiles }: OldContainer): Map<string, number> {
  const order = new Map<string, number>();
  const waiting: (SourceFile | string)[] = firstFiles.toReversed();
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const key = typeof next === 'string' ? next : next.path;
    if (order.has(key)) continue;
    order.set(key, order.size);
    const loads = typeof next === 'string' ? [] : loadsOf(next);
    for (const { file, specifier } of loads.toReversed()) waiting.push(file ?? specifier);
  }
  return order;
}

export function importsOf(old: OldContainer): OldImports {
  const { entries, files, named } = old;
  const places = entries.filter((entry) =>
    isStatement(entry)
      ? entry.at.frame?.node
      : entry.provider && entry.at.node.type !== 'Decorator',
  );
  const binding = [
    ...places.map(({ at }) => at.scope.file),
    ...files.filter(({ program }) => old.binds(program)),
  ];
  const setUpFiles = new Set([...named, ...binding]);
  const leadToBinding = withImporters(binding, files);
  const hasEffect = (file: SourceFile): boolean =>
    hasSetUp(file) ||
    loadsOf(file).some((load) => !load.file && isBare(load) && !isMetadata(load.specifier));
  // An import that no binding needs may still start a timer or add a listener.
  const actsOnLoad = (file: SourceFile): boolean =>
    file.program.body.some((node) => acts({ node: declaredBy(node), scope: topScope(file) }));
  const leadToEffect = withImporters(
    files.filter((file) => hasEffect(file) || actsOnLoad(file)),
    files,
  );

  const effects = files.flatMap(loadsOf).filter(({ specifier }) => isMetadata(specifier));
  for (const from of setUpFiles) {
    for (const load of loadsOf(from)) {
      const { file } = load;
      if (!isBare(load) && !(file && leadToEffect.has(file))) continue;
      // Importing a file that leads to a binding would run the old set-up, so ask about its
      // statements instead.
      if (!file || !leadToBinding.has(file)) effects.push(load);
      else if (isBare(load) || hasEffect(file)) setUpFiles.add(file);
    }
  }
  return { setUpFiles, effects, order: orderOf(old) };
}
