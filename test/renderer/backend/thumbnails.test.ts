import { expect, onTestFinished, test, vi } from 'vitest';
import { requestThumbnail } from '../../../src/renderer/backend/thumbnails';

const shown = (id: number) => new Promise((show) => requestThumbnail({ contents: 'project', id, show }));

test('a thumbnail that fails is shown as empty, and is asked for again next time', async () => {
  onTestFinished(() => void vi.unstubAllGlobals());
  const fetch = vi
    .fn()
    .mockResolvedValueOnce(new Response('data:one\n'))
    .mockRejectedValueOnce(new Error('stopped'))
    .mockResolvedValueOnce(new Response('data:two'));
  vi.stubGlobal('fetch', fetch);
  expect(await Promise.all([shown(1), shown(2)])).toEqual(['data:one', '']);
  expect(await shown(2)).toBe('');
  expect(await Promise.all([shown(1), shown(2)])).toEqual(['data:one', 'data:two']);
  expect(fetch.mock.calls.flat()).toEqual(['/thumbnails/1,2', '/thumbnails/2', '/thumbnails/2']);
});
