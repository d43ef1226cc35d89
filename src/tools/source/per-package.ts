import { dirname } from 'node:path';
import { memoized } from './collections.js';
import type { Project, SourceFile } from './project.js';

/** Caches `compute` for each package of a project. It is called with the first file asked about. */
export function perPackage<T>(compute: (file: SourceFile) => T): (file: SourceFile) => T {
  const knownIn = memoized((_project: Project) => new Map<string, T>());
  return (file) => {
    const { project, path } = file;
    const [known, folder] = [
      knownIn(project),
      project.settings.packageOf(path)?.folder ?? dirname(path),
    ];
    if (!known.has(folder)) known.set(folder, compute(file));
    return known.get(folder) as T;
  };
}
