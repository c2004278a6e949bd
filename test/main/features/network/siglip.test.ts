import { describe, expect, test } from 'vitest';
import { loadRuntime } from '../../../../src/main/features/network/runtime';
import { openSiglip, openTokenizer } from '../../../../src/main/features/network/siglip';
import { fixture, readJson } from '../../../support/files';
import { realReader, WITHOUT_READER } from '../../../support/networks';

if (!realReader) console.warn(WITHOUT_READER);

const cosine = (a, b) =>
  a.reduce((total, value, j) => total + value * b[j], 0) / Math.hypot(...a) / Math.hypot(...b);

describe.skipIf(!realReader)('beside PyTorch', () => {
  const expected = readJson(fixture('siglip-base.json'));

  test('texts become the same tokens, and a long one still ends', async () => {
    const tokenise = await openTokenizer(realReader);
    for (const { text, ids } of expected.texts) expect(tokenise(text)).toEqual(ids);
    const long = tokenise('a fox '.repeat(100));
    expect([long.length, long.indexOf(1)]).toEqual([64, 63]);
  });

  test('both towers give the same directions', async () => {
    const network = await openSiglip(await loadRuntime(), realReader);
    const rgb = new Uint8Array(224 * 224 * 3).map((_, at) => {
      const c = at % 3;
      const x = Math.floor(at / 3) % 224;
      const y = Math.floor(at / 3 / 224);
      return (x * (c + 1) + y * (3 - c) + 90 * ((Math.floor(x / 28) + Math.floor(y / 28)) % 2)) % 256;
    });
    expect(cosine([...(await network.describe({ rgb, key: 0 }))], expected.image)).toBeGreaterThan(0.99);
    for (const { text, output } of expected.texts)
      expect(cosine([...(await network.read(text))], output)).toBeGreaterThan(0.99);
    await network.release();
  });
});
