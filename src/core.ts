/**
 * All that the other entries may use. It is built as one file that they all load, so a process has
 * one default resolver and one error class. The exports map keeps it out of users' reach.
 */

export * from './index.js';
export { default } from './index.js';
