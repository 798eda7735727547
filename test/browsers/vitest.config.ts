import { defineConfig } from 'vitest/config';

// These tests run in Node and drive the browsers. A browser that goes silent is noticed long before this timeout.
export default defineConfig({
  test: { include: ['test/browsers/*.test.ts'], testTimeout: 900_000, maxConcurrency: 2, fileParallelism: false },
});
