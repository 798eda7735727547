import { readFileSync } from 'node:fs';

/** The blocks of the Angular pages that start with a file's name, as `[name, code]`. */
export const documentedFiles = ['docs/angular.md', 'docs/recipes/angular.md'].flatMap((page) =>
  [...readFileSync(page, 'utf8').matchAll(/^```ts\n\/\/ (\S+\.ts)\n(.*?)^```/gms)].map(([, name, code]) => [
    name,
    code,
  ]),
);
