import { readdirSync, readFileSync } from 'node:fs';

export const pages = [
  'README.md',
  ...readdirSync('docs', { recursive: true })
    .filter((name) => name.endsWith('.md') && !name.startsWith('examples'))
    .map((name) => `docs/${name}`),
];

/** The TypeScript blocks of the docs that are whole programs: those that assert something. */
export function programs() {
  return pages.flatMap((page) => {
    const text = readFileSync(page, 'utf8');
    return [...text.matchAll(/^```ts\n(.*?)^```/gms)]
      .filter(([, code]) => /node:assert|rxjs-bytes\/testing/.test(code))
      .map(({ 1: code, index }, i) => ({
        name: `${page.replace(/\W/g, '-')}-${i}`,
        title: `${page}: ${text
          .slice(0, index)
          .match(/^#+ .*/gm)
          .at(-1)}`,
        code,
      }));
  });
}
