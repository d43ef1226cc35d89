import { token } from 'fluent-di/lite';

export const API_URL = token<string>('apiUrl');

const TIMEOUT = 10_000;

export class NoSuchRoom extends Error {
  constructor(room: string) {
    super(`There is no room named ${room}.`);
  }
}

// Vite, like many static hosts, answers for a missing file with index.html and status 200.
function isMissing({ ok, status, headers }: Response): boolean {
  const isPage = headers.get('content-type')?.startsWith('text/html') ?? false;
  return status === 404 || (ok && isPage);
}

function isMessages(body: unknown): body is string[] {
  return Array.isArray(body) && body.every((item) => typeof item === 'string');
}

export class Api {
  constructor(private readonly url: string) {}

  async messages(room: string, signal: AbortSignal): Promise<string[]> {
    const response = await this.#get(`rooms/${encodeURIComponent(room)}.json`, signal);
    if (isMissing(response)) throw new NoSuchRoom(room);
    if (!response.ok) throw new Error(`The server failed with status ${response.status}.`);
    const body: unknown = await response.json().catch(() => undefined);
    signal.throwIfAborted();
    if (!isMessages(body)) throw new Error("The server's answer could not be read.");
    return body;
  }

  async #get(path: string, signal: AbortSignal): Promise<Response> {
    const limited = AbortSignal.any([signal, AbortSignal.timeout(TIMEOUT)]);
    try {
      return await fetch(`${this.url}/${path}`, { signal: limited });
    } catch (cause) {
      // If the user has left, the server is not to blame.
      signal.throwIfAborted();
      throw new Error('The server did not answer.', { cause });
    }
  }
}
