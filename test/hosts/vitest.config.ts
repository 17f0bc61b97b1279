import { defineConfig } from 'vitest/config';
import usual from '../../vitest.config.js';

// No test depends on timing: these limits only end a hang.
export default defineConfig({
  resolve: usual.resolve,
  test: {
    include: ['test/hosts/*.{hosts,rebuild}.ts'],
    testTimeout: 900_000,
    hookTimeout: 900_000,
    maxWorkers: 2,
  },
});
