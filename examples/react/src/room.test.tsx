import { ResolverProvider } from 'fluent-di/react';
import { fork } from 'fluent-di/testing';
import { act } from 'react';
import { createRoot } from 'react-dom/client';
import { expect, test } from 'vitest';
import { Api } from './api';
import { Room } from './room';
import { createApp } from './wiring';

Object.assign(globalThis, { IS_REACT_ACT_ENVIRONMENT: true });

test('a room shows its messages', async () => {
  const app = fork(createApp()).mock(Api, { messages: async (room) => [`Hello, ${room}`] });
  const element = document.createElement('div');
  const root = createRoot(element);
  await act(async () =>
    root.render(
      <ResolverProvider resolver={app}>
        <Room id="test" />
      </ResolverProvider>,
    ),
  );
  expect(element.querySelector('ul')?.textContent).toBe('Hello, test');
  act(() => root.unmount());
  await app.disposeAsync();
});
