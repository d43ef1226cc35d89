import { type ReactNode, useRef, useSyncExternalStore } from 'react';
import { Failure } from './failure';
import { Room } from './room';

function onHashChange(listener: () => void): () => void {
  addEventListener('hashchange', listener);
  return () => removeEventListener('hashchange', listener);
}

function currentRoom(): string {
  const name = location.hash.slice(1) || 'general';
  try {
    return decodeURIComponent(name);
  } catch {
    // A name such as "100%" is not valid percent-encoding, so take it as it was typed.
    return name;
  }
}

export function Routes(): ReactNode {
  const room = useSyncExternalStore(onHashChange, currentRoom);
  const heading = useRef<HTMLHeadingElement>(null);
  const link = (id: string, text: string): ReactNode => (
    <a href={`#${encodeURIComponent(id)}`} aria-current={id === room ? 'page' : undefined}>
      {text}
    </a>
  );
  return (
    <>
      <title>{`${room} – Rooms`}</title>
      <nav>
        {link('general', 'General')} {link('kitchen', 'Kitchen')}
      </nav>
      <main>
        <h1 ref={heading} tabIndex={-1}>
          {room}
        </h1>
        {/* The key drops the last room's error. A retry removes its button, so the focus must move. */}
        <Failure key={room} onRetry={() => heading.current?.focus()}>
          <Room id={room} />
        </Failure>
      </main>
    </>
  );
}
