/** A minimal editor: just enough to get diagnostics from a language server over stdio. */

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

export class Editor {
  #cwd;
  #server;
  #ended;
  #unread = Buffer.alloc(0);
  #replies = new Map();
  #count = 0;

  constructor(cwd, ...args) {
    this.#cwd = cwd;
    this.#server = spawn(process.execPath, args, { cwd });
    let log = '';
    this.#server.stderr.on('data', (chunk) => {
      log += chunk;
    });
    this.#server.stdout.on('data', (chunk) => this.#read(chunk));
    this.#ended = once(this.#server, 'close').then(() => ({
      error: { message: `The server has ended. ${log}` },
    }));
  }

  #read(chunk) {
    this.#unread = Buffer.concat([this.#unread, chunk]);
    while (true) {
      const head = /^Content-Length: (\d+).*?\r\n\r\n/s.exec(this.#unread.toString('latin1'));
      const end = head && head[0].length + Number(head[1]);
      if (!head || this.#unread.length < end) return;
      const message = JSON.parse(this.#unread.subarray(head[0].length, end));
      this.#unread = this.#unread.subarray(end);
      if (!message.method) this.#replies.get(message.id)(message);
      else if ('id' in message) this.#send({ id: message.id, result: null });
    }
  }

  #send(message) {
    const body = JSON.stringify({ jsonrpc: '2.0', ...message });
    this.#server.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  }

  async #ask(method, params) {
    const id = ++this.#count;
    const reply = new Promise((resolve) => this.#replies.set(id, resolve));
    this.#send({ id, method, params });
    const { result, error } = await Promise.race([reply, this.#ended]);
    if (error) throw new Error(`${method}: ${error.message}`);
    return result;
  }

  #uriOf(file) {
    return pathToFileURL(join(this.#cwd, file)).href;
  }

  /**
   * Announces that the editor pulls diagnostics, as VS Code does, so that each answer belongs to a
   * known version of the text.
   */
  async start() {
    const uri = pathToFileURL(this.#cwd).href;
    await this.#ask('initialize', {
      processId: process.pid,
      rootUri: uri,
      workspaceFolders: [{ uri, name: 'project' }],
      capabilities: {
        textDocument: { diagnostic: {} },
        workspace: { diagnostics: { refreshSupport: true } },
      },
    });
    this.#send({ method: 'initialized', params: {} });
  }

  open(file) {
    const text = readFileSync(join(this.#cwd, file), 'utf8');
    const textDocument = { uri: this.#uriOf(file), languageId: 'typescript', version: 0, text };
    this.#send({ method: 'textDocument/didOpen', params: { textDocument } });
  }

  /** Changes the buffer, and not the file. */
  edit(file, text) {
    const textDocument = { uri: this.#uriOf(file), version: ++this.#count };
    const params = { textDocument, contentChanges: [{ text }] };
    this.#send({ method: 'textDocument/didChange', params });
  }

  close(file) {
    const textDocument = { uri: this.#uriOf(file) };
    this.#send({ method: 'textDocument/didClose', params: { textDocument } });
  }

  async diagnosticsOf(file) {
    const textDocument = { uri: this.#uriOf(file) };
    return (await this.#ask('textDocument/diagnostic', { textDocument })).items;
  }

  async quit() {
    this.#server.kill('SIGKILL');
    await this.#ended;
  }
}
