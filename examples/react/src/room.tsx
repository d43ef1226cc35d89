import { Scope, useService } from 'fluent-di/react';
import { type ReactNode, type SyntheticEvent, useSyncExternalStore } from 'react';
import { Chat, ROOM_ID } from './chat';

function Messages(): ReactNode {
  const chat = useService(Chat);
  const messages = useSyncExternalStore(chat.subscribe, chat.messages, chat.messages);
  const items = messages.map((text, index) => <li key={index}>{text}</li>);
  return (
    <div role="log" aria-label={`Messages in ${chat.room}`}>
      {items.length > 0 ? <ul>{items}</ul> : <p>No messages yet.</p>}
    </div>
  );
}

function Composer(): ReactNode {
  const chat = useService(Chat);
  const draft = useSyncExternalStore(chat.subscribe, chat.draft, chat.draft);

  function send(event: SyntheticEvent): void {
    event.preventDefault();
    chat.send();
  }

  return (
    <form onSubmit={send}>
      <label>
        Message{' '}
        <input required value={draft} onChange={({ target }) => chat.setDraft(target.value)} />
      </label>{' '}
      <button type="submit">Send</button>
    </form>
  );
}

/** A route. Its components share one Chat, which is disposed when the user leaves. */
export function Room({ id }: { id: string }): ReactNode {
  return (
    <Scope values={[[ROOM_ID, id]]} fallback={<p role="status">Loading…</p>}>
      <Messages />
      <Composer />
    </Scope>
  );
}
