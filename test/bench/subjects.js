import { readdirSync } from 'node:fs';

/** The names of a folder's modules: one for each subject. */
export const subjectsIn = (folder) =>
  readdirSync(new URL(folder, import.meta.url)).map((name) => `./${folder}/${name}`);
