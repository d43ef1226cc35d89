/** Finds the lifetime that a class has in an old container, so that `wire --add` can keep it. */

import { groupBy } from '../../source/collections.js';
import { attempt } from '../../source/files.js';
import { isTest } from '../../source/own.js';
import type { Project, SourceFile } from '../../source/project.js';
import type { Thing } from '../../source/things.js';
import { importsLibrary, readOldContainer } from './index.js';
import { isStatement, type OldBinding } from './model.js';

/**
 * Returns a function that gives a class's bindings in any old container in the packages of `near`.
 */
export function oldBindingsNear(
  project: Project,
  near: SourceFile[],
): (type: Thing) => OldBinding[] {
  const files = project.search(near, /tsyringe|inversify|\.(bind|register\w+)\s*[(<]/);
  const usesOne = files.some(
    (file) => importsLibrary(file, 'tsyringe') || importsLibrary(file, 'inversify'),
  );
  const old = usesOne
    ? attempt(() =>
        readOldContainer(
          project,
          files.filter((file) => !isTest(file)),
        ),
      )
    : undefined;
  const bindings = (old?.entries ?? []).flatMap((entry) => (isStatement(entry) ? [] : entry));
  const byClass = groupBy(bindings, ({ provider, name }) =>
    provider?.kind === 'class' ? provider.type : name,
  );
  // A binding whose name is unknown, as in a loop, may be of any class.
  const nameless = bindings.filter(({ name }) => !name);
  return (type) => byClass.get(type) ?? nameless;
}
