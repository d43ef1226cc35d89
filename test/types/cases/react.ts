import { createResolver, token } from 'fluent-di';
import { createResolver as createSmall, type Resolver as Small } from 'fluent-di/lite';
import { ResolverProvider, Scope, useService } from 'fluent-di/react';

class Chat {
  room = '';
}
const ROOM_ID = token<string>('roomId');
const PAGE = token<number>('page');

ResolverProvider({ resolver: createResolver().register(Chat), abandonAfter: 1 });
ResolverProvider({ resolver: createSmall().register(Chat), onError: () => {} });
// @ts-expect-error the value is not a resolver
ResolverProvider({ resolver: {} });

export const chat: Chat = useService(Chat);
export const id: string = useService(ROOM_ID);
export const named: Date = useService<Date>('now');
// @ts-expect-error the token says string
export const wrong: number = useService(ROOM_ID);
// @ts-expect-error a string name carries no type
export const unchecked: Date = useService('now').getTime();

Scope({
  values: [
    [ROOM_ID, 'a'],
    [PAGE, 1],
    [Chat, new Chat()],
    ['any', {}],
  ],
  setup: (scope) => scope.register(Chat).asSingleton(),
});
Scope({ setup: (scope: Small) => scope.register(Chat) });
// @ts-expect-error a number for a string
Scope({ values: [[ROOM_ID, 1]] });
const first = [ROOM_ID, 'a'] as const;
// @ts-expect-error each value goes with its own name
Scope({ values: [first, [PAGE, 'a']] });
// @ts-expect-error the value may be undefined
Scope({ values: [[ROOM_ID, undefined as string | undefined]] });
// @ts-expect-error the value is not a Chat
Scope({ values: [[Chat, {}]] });
// @ts-expect-error values must be a list of pairs
Scope({ values: [ROOM_ID, 'a'] });
