import { readFileSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { missingSources, renderSources } from '../../../src/main/originals/source-views';
import { itemPath } from '../../../src/main/reading/item-paths';
import { readFiles } from '../../../src/main/reading/read-files';
import { findSources } from '../../../src/main/reading/sources';
import type { FoundFile } from '../../../src/main/reading/walk';
import { createRandom } from '../../../src/model/numeric/random';
import { openProject } from '../../support/backend';
import { digitPng, fixture, npy, scratchFolder, write } from '../../support/files';
import { listItems } from '../../support/items';

const view = { rows: 224, cols: 200 };

function noise(width: number, height: number, channels: 1 | 3 | 4, seed = 1) {
  const random = createRandom(seed);
  const data = Uint8Array.from({ length: width * height * channels }, () => 256 * random.uniform());
  return sharp(data, { raw: { width, height, channels } });
}

async function imported(files: Record<string, Uint8Array>, ...others: string[]) {
  const folder = join(scratchFolder(), 'mixed');
  for (const [name, bytes] of Object.entries(files)) write(join(folder, name), bytes);
  const { session, add } = await openProject();
  await add([folder, ...others]);
  const items = listItems(session.project);
  const ids = items.map(({ id }) => id);
  const views = async () => {
    const all = await session.quietly((job) => renderSources(job, session.project, ids, view));
    return Object.fromEntries(
      items.map(({ path }, i) => [path, all[i] && Buffer.from(all[i]).toString('base64')]),
    );
  };
  return { folder, session, views, missing: () => missingSources(session.project, ids) };
}

test('a fit and predict see the same bytes of every kind of image', async () => {
  const others = [fixture('awkward', 'same-picture'), fixture('awkward', 'twelve-bit')];
  const { folder, session, views } = await imported(
    {
      'large.jpg': await noise(900, 600, 3).jpeg().withMetadata({ orientation: 6 }).toBuffer(),
      'middling.jpg': await noise(300, 200, 3).jpeg().toBuffer(),
      'clear.png': await noise(200, 150, 4).png().toBuffer(),
      'deep.png': await noise(200, 150, 1).toColourspace('grey16').png().toBuffer(),
      'stack.npy': npy('|u1', [2, 140, 140, 3], await noise(140, 280, 3).raw().toBuffer()),
      'pack.zip': zipSync({ 'a.webp': await noise(150, 150, 3).webp().toBuffer(), 'b.png': digitPng(1, 1) }),
    },
    ...others,
  );
  const read: Record<string, string> = {};
  await session.quietly(async (job) => {
    for (const { name, location, chunks } of await findSources(job, [folder, ...others])) {
      const files: FoundFile[] = (await chunks().next()).value;
      const levels = { ...session.project.setting<object>('levels'), final: true };
      const refOf = (file: FoundFile) => ({ ...file, file: join(location, file.below) });
      for await (const pages of readFiles(job, files, { refOf, levels, view })) {
        for (const page of pages) {
          if (!('copy' in page)) throw new Error(page.reason);
          expect(page.view).toHaveLength(224 * 200 * 3);
          read[itemPath(name, page.source, page.page, page.pages)] = Buffer.from(page.view ?? []).toString(
            'base64',
          );
        }
      }
    }
  });
  const rendered = await views();
  expect(Object.keys(rendered).length).toBeGreaterThan(35);
  expect(Object.keys(rendered).filter((path) => rendered[path] !== read[path])).toEqual([]);
});

test('a source that is gone or changed has no view, and one that was only copied keeps it', async () => {
  const photo = (seed: number) => noise(200, 150, 3, seed).png({ compressionLevel: 0 }).toBuffer();
  const files = {
    'changed.png': await photo(1),
    'copied.png': await photo(2),
    'gone.png': await photo(3),
    'small.png': digitPng(2, 0),
  };
  const { folder, views, missing } = await imported(files);
  const before = await views();
  expect(missing()).toBe(0);
  write(join(folder, 'changed.png'), readFileSync(join(folder, 'gone.png')));
  utimesSync(join(folder, 'copied.png'), 1000, 1000);
  for (const name of ['gone.png', 'small.png']) rmSync(join(folder, name));
  expect(await views()).toEqual({ ...before, 'mixed/changed.png': null, 'mixed/gone.png': null });
  expect(missing()).toBe(1);
});
