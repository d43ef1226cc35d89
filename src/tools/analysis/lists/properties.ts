import { distinct } from '../../source/collections.js';
import { decoratorsOf } from '../../source/decorators.js';
import { classLine } from '../../source/types.js';
import { membersOf } from '../old-containers/classes.js';
import { inversifyRecipe } from '../old-containers/inversify-classes.js';
import { orUnclear, Unclear } from '../old-containers/model.js';
import { classOf, type Registration } from '../survey/registrations.js';

/**
 * The properties with `@inject` that the registration does not set. `isFinished` means that the
 * registration already has its arguments. Then properties are left out if InversifyJS would not
 * have inherited them, or treats them as optional.
 */
export function unsetProperties(registration: Registration, isFinished: boolean): string[] {
  const type = classOf(registration);
  const unset = (type ? classLine(type) : []).flatMap(membersOf).flatMap((member) => {
    const decorator = decoratorsOf(member).find(({ name }) =>
      /^([iI]nject|multiInject|injectAll)$/.test(name),
    );
    return decorator && !registration.properties.includes(member.key)
      ? { ...decorator, key: member.key }
      : [];
  });
  const isInversify = unset.length && unset.every(({ library }) => library === 'inversify');
  const recipe =
    isFinished && isInversify && type?.thing
      ? orUnclear(inversifyRecipe.bind(null, type.thing))
      : undefined;
  const keys = distinct(unset.map(({ key }) => key));
  if (!recipe || recipe instanceof Unclear) return keys;
  return keys.filter((key) =>
    recipe.properties.some((each) => each.key === key && !each.need.isOptional),
  );
}

/** Whether the registration builds an abstract class itself, and leaves an abstract member unset. */
export function lacksAbstractMembers(registration: Registration): boolean {
  const type = classOf(registration);
  return (type ? membersOf(type) : []).some(
    ({ node, key }) => node.type.startsWith('TSAbstract') && !registration.properties.includes(key),
  );
}
