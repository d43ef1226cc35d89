import { json, pgTable, serial, text } from 'drizzle-orm/pg-core';
import type { Note } from './note.js';

export const notes = pgTable('notes', {
  id: serial().primaryKey(),
  owner: text().notNull(),
  text: text().notNull(),
});

export const outbox = pgTable('outbox', {
  id: serial().primaryKey(),
  note: json().$type<Note>().notNull(),
});

/** A real application would run the migrations that drizzle-kit writes from the tables above. */
export const CREATE_TABLES = [
  'CREATE TABLE IF NOT EXISTS notes (id serial PRIMARY KEY, owner text NOT NULL, text text NOT NULL)',
  'CREATE TABLE IF NOT EXISTS outbox (id serial PRIMARY KEY, note json NOT NULL)',
];
