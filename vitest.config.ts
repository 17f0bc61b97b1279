import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: { alias: { '#host': fileURLToPath(new URL('ts/engine/hosts/node.ts', import.meta.url)) } },
  // No test depends on timing: these limits only end a hang.
  test: { include: ['test/**/*.test.ts'], testTimeout: 300_000, hookTimeout: 300_000, maxWorkers: 2 },
});
