/**
 * Finds *spare* classes: decorated classes that nothing visibly asks for, but that the old
 * container would build on request.
 */

import { appliedTo, placeOfClass } from '../../analysis/old-containers/classes.js';
import type { OldContainer } from '../../analysis/old-containers/index.js';
import { type Need, orUnclear, Unclear } from '../../analysis/old-containers/model.js';
import { guarded, memoized } from '../../source/collections.js';
import { exportsOf } from '../../source/exports.js';
import { isClassNode } from '../../source/syntax.js';
import type { Thing } from '../../source/things.js';
import { classLine, named } from '../../source/types.js';

const hasDecorator = (type: Thing, names: RegExp): boolean =>
  appliedTo(placeOfClass(type)).some(({ library, name }) => library && names.test(name));

function isOffered(type: Thing): boolean {
  const { node, scope } = placeOfClass(type);
  const isExported = [...exportsOf(scope.file).named.values()]
    .flat()
    .some(({ local }) => local === type.name || local === node);
  return hasDecorator(type, /^injectable$/) && isExported && isClassNode(node) && !node.abstract;
}

export function spareClasses(
  old: OldContainer,
  built: Thing[],
  isBound: (name: Thing) => boolean,
): Thing[] {
  const classes = [...old.classes, ...old.otherClasses];
  const bases = classes
    .flatMap((type) => classLine(named(type)).slice(1))
    .map(({ thing }) => thing);
  const others = new Set(old.otherClasses);
  const used = new Set([...built, ...bases]);
  const isMet = ({ name, isOptional }: Need): boolean =>
    isBound(name) || (name.kind === 'class' ? isBuildable(name) : !!isOptional);
  const isBuildable = memoized((type: Thing): boolean => {
    const recipe = orUnclear(() => old.dialect.recipeOf(type));
    return (
      !(recipe instanceof Unclear) &&
      !!guarded(type, () => recipe.args.every((need) => !need || isMet(need)))
    );
  });
  // Include a class that cannot be built, and so ask about it, only if unreadable code might
  // request it.
  const isSpare = (type: Thing): boolean =>
    !used.has(type) && isOffered(type) && (old.isOpen || isBuildable(type));
  return classes.filter((type) =>
    hasDecorator(type, /^(singleton|scoped)$/) ? others.has(type) : isSpare(type),
  );
}
