import { mkdtemp, open, readFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Keeps one JSON record per line in a file, which stays open until shutdown. */
export default async function store(settings, logger) {
  const path = settings.file ?? join(await mkdtemp(join(tmpdir(), 'notes-')), 'notes.jsonl');
  const file = await open(path, 'a');
  logger.info(`Opened ${path}`);
  return {
    add: (record) => file.appendFile(`${JSON.stringify(record)}\n`),
    async all() {
      const lines = (await readFile(path, 'utf8')).split('\n');
      return lines.filter(Boolean).map((line) => JSON.parse(line));
    },
    async dispose() {
      await file.close();
      logger.info('Closed the store');
    },
  };
}
store['@eager'] = true;
