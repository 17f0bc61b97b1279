import { expect, test, vi } from 'vitest';
import { host } from '#host';
import { fit, forecast, simulate } from '../../ts/index.js';

vi.spyOn(host, 'cores').mockReturnValue(64);

test('64 threads give the bits of one, and their memory does not grow under them', async () => {
  const model = await fit('gjr', await simulate({ rows: 1000 }));
  const options = { method: 'simulation', paths: 200_000 } as const;
  const expected = await forecast(model, { ...options, threads: 1 });
  const [{ Memory }, memories] = [WebAssembly, [] as WebAssembly.Memory[]];
  vi.spyOn(WebAssembly, 'Memory').mockImplementation(function (descriptor) {
    memories.push(new Memory(descriptor));
    return memories[memories.length - 1];
  });
  // Growing by nothing gives the size as it is now, whichever thread changed it.
  const pages = (): number => memories[0].grow(0);
  const [sizes, spawn] = [[] as number[], host.spawn!];
  vi.spyOn(host, 'spawn').mockImplementation((...listeners) => (sizes.push(pages()), spawn(...listeners)));
  expect(await forecast(model, { ...options, threads: 64 })).toEqual(expected);
  // The trap needs a race to show, but it cannot happen unless the memory grows.
  expect(sizes).toEqual(Array(64).fill(pages()));
});
