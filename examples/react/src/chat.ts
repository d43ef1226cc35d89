import { token } from 'fluent-di/lite';
import type { Api } from './api';

export const ROOM_ID = token<string>('roomId');

/** What the user has typed and not sent. It lasts as long as the application. */
export class Drafts {
  readonly byRoom = new Map<string, string>();
}

/** One room, for as long as its route is shown. */
export class Chat {
  #messages: string[] = [];
  readonly #listeners = new Set<() => void>();

  constructor(
    readonly room: string,
    private readonly api: Api,
    private readonly drafts: Drafts,
    private readonly signal: AbortSignal,
  ) {}

  readonly messages = (): string[] => this.#messages;

  readonly draft = (): string => this.drafts.byRoom.get(this.room) ?? '';

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  async load(): Promise<void> {
    this.#messages = await this.api.messages(this.room, this.signal);
  }

  setDraft(text: string): void {
    this.drafts.byRoom.set(this.room, text);
    for (const listener of this.#listeners) listener();
  }

  send(): void {
    const text = this.draft().trim();
    if (text) this.#messages = [...this.#messages, text];
    this.setDraft('');
  }

  /** A real chat would close its socket here. */
  dispose(): void {
    console.info(`Left ${this.room}`);
  }
}
