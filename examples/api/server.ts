import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Logger } from './logger.js';

export class Server {
  private readonly http = createServer();

  constructor(
    routes: RequestListener,
    private readonly port: number,
    private readonly logger: Logger,
  ) {
    this.http.on('request', (request, response) => {
      // Once the server is stopping, a connection that is kept alive would keep bringing work.
      response.on('close', () => this.http.listening || request.socket.end());
      // One that was already on its way could not be answered, so it must not take effect.
      if (request.socket.writableEnded) request.socket.destroy();
      else routes(request, response);
    });
  }

  get url(): string {
    return `http://127.0.0.1:${(this.http.address() as AddressInfo).port}/notes`;
  }

  async listen(): Promise<void> {
    await once(this.http.listen(this.port, '127.0.0.1'), 'listening');
    this.logger.info(`Listening on ${this.url}`);
  }

  /** Takes no more connections, and ends when the requests under way have been answered. */
  stop(): Promise<unknown> {
    return new Promise((done) => this.http.close(done));
  }
}
