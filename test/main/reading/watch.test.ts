import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { writtenState } from '../../../src/main/reading/unwritten';
import { settledFiles } from '../../../src/main/reading/watch';
import { scratchFolder, write } from '../../support/files';
import { thingsOn, tray } from '../../support/trays';

const halfOf = (bytes: Buffer) => Buffer.from(bytes).fill(0, bytes.length >> 1);

test('a file that has its size but not its bytes is told from a whole one', async () => {
  const stateOf = (bytes: Buffer) => writtenState(write(join(scratchFolder(), 'a'), bytes));
  const image = sharp(await tray(thingsOn(1)).png().toBuffer());
  for (const [format, half] of [
    ['jpeg', 'unwritten'],
    ['png', 'unwritten'],
    ['tiff', 'doubtful'],
    ['webp', 'doubtful'],
  ] as const) {
    const bytes = await image.toFormat(format).toBuffer();
    expect([format, stateOf(bytes), stateOf(halfOf(bytes))]).toEqual([format, 'written', half]);
  }
  expect(stateOf(Buffer.concat([await image.jpeg().toBuffer(), Buffer.alloc(100_000)]))).toBe('written');
  expect(stateOf(Buffer.alloc(5000))).toBe('doubtful');
});

test('a half-filled file waits, and a folder is missed once and welcomed back', async () => {
  const folder = join(scratchFolder(), 'camera');
  const photo = await tray(thingsOn(1)).jpeg().toBuffer();
  write(join(folder, 'half.jpg'), halfOf(photo));
  write(join(folder, 'whole.jpg'), photo);
  const told: string[] = [];
  const came: string[] = [];
  const looks = settledFiles([folder], new AbortController().signal, (message) => told.push(message));
  async function lookUntil(isDone: () => boolean) {
    while (!isDone()) came.push(...(await looks.next()).value.map(({ below }) => below));
  }
  await lookUntil(() => came.length > 0);
  expect(came).toEqual(['whole.jpg']);

  renameSync(folder, `${folder}-away`);
  await lookUntil(() => told.length > 0);
  await looks.next();
  renameSync(`${folder}-away`, folder);
  writeFileSync(join(folder, 'half.jpg'), photo);
  await lookUntil(() => came.length > 1);
  expect(came).toEqual(['whole.jpg', 'half.jpg']);
  expect(told).toEqual([
    expect.stringContaining('is lost: it does not exist'),
    expect.stringContaining('is back'),
  ]);
});
