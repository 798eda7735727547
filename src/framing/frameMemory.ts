import { KiB } from '../bytes/limits.js';
import { Page } from '../bytes/page.js';

const PAGE_SIZE = 64 * KiB;

/** Gives zeroed memory for frames. Small ones share a page, as an array of their own costs more than all the rest. */
export function frameAllocator(): (size: number) => Uint8Array {
  const page = new Page((size) => new Uint8Array(Math.min(size, PAGE_SIZE)));
  return (size) => {
    if (size > PAGE_SIZE / 8) return new Uint8Array(size);
    page.reserve(size);
    page.end += size;
    return page.take();
  };
}
