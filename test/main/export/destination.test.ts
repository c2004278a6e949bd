import { spawnSync } from 'node:child_process';
import * as sync from 'node:fs';
import { rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { writeWhole, writeWholeFolder } from '../../../src/main/export/destination';
import { Project } from '../../../src/main/store/project/project';
import { scratchFolder, write } from '../../support/files';

// Windows's refusals are played by these.
vi.mock('node:fs/promises', { spy: true });
vi.mock('node:fs', { spy: true });
vi.mock('node:timers/promises', () => ({ setTimeout: async () => {} }));
afterEach(() => vi.resetAllMocks());

const { signal } = new AbortController();
const refusal = (code: string) => Object.assign(new Error(code), { code });
const contentsOf = (folder: string) =>
  Object.fromEntries(
    sync.readdirSync(folder).map((name) => [name, sync.readFileSync(join(folder, name), 'utf8')]),
  );

test('a file that is held for a moment is replaced once it is free', async () => {
  const folder = scratchFolder();
  vi.mocked(rename).mockRejectedValueOnce(refusal('EPERM')).mockRejectedValueOnce(refusal('EBUSY'));
  await writeWhole(write(join(folder, 'out.csv'), 'old'), ['new'], signal);
  expect(contentsOf(folder)).toEqual({ 'out.csv': 'new' });
});

test('where the target stays open elsewhere, the finished export is kept beside it, and the error says so', async () => {
  const folder = scratchFolder();
  const out = write(join(folder, 'out.csv'), 'old');
  write(join(folder, 'out (2).csv'), 'other');
  vi.mocked(rename).mockImplementation(async (from, to) =>
    to === out ? Promise.reject(refusal('EPERM')) : sync.renameSync(from, to),
  );
  await expect(writeWhole(out, ['new'], signal)).rejects.toThrow(
    /open in another program.*out \(3\)\.csv instead/,
  );
  expect(contentsOf(folder)).toEqual({ 'out.csv': 'old', 'out (2).csv': 'other', 'out (3).csv': 'new' });
});

test('where nothing can be renamed, the error names the hidden file that holds the export', async () => {
  vi.mocked(rename).mockRejectedValue(refusal('EBUSY'));
  const { message } = await writeWhole(join(scratchFolder(), 'out.csv'), ['new'], signal).catch(
    (error) => error,
  );
  expect(sync.readFileSync(/is at (.*) instead/.exec(message)?.[1] ?? '', 'utf8')).toBe('new');
});

test("a folder that is there is never made again, as Windows refuses that at a drive's root", async () => {
  const folder = scratchFolder();
  vi.mocked(sync.mkdirSync).mockClear();
  await writeWhole(join(folder, 'out.csv'), ['new'], signal);
  Project.open(join(folder, 'test.skewmix'), true).close();
  expect(sync.mkdirSync).not.toHaveBeenCalled();
  await writeWhole(join(folder, 'a', 'b', 'out.csv'), ['new'], signal);
  expect([vi.mocked(sync.mkdirSync).mock.calls.length, contentsOf(join(folder, 'a', 'b'))]).toEqual([
    1,
    { 'out.csv': 'new' },
  ]);
});

test('an empty folder is filled where it stands, and is empty again after a failure', async () => {
  const folder = scratchFolder();
  const { ino } = sync.statSync(folder);
  const fill = (staged: string) => writeFile(join(staged, 'a'), 'x');
  await expect(
    writeWholeFolder(folder, (staged) => fill(staged).then(() => Promise.reject(refusal('ENOSPC')))),
  ).rejects.toThrow('disk is full');
  expect(contentsOf(folder)).toEqual({});
  await writeWholeFolder(folder, fill);
  expect([sync.statSync(folder).ino, contentsOf(folder)]).toEqual([ino, { a: 'x' }]);
});

test("the next export clears away a killed one's partial file, and leaves a running one's", async () => {
  const folder = scratchFolder();
  const [killed, live] = [spawnSync(process.execPath, ['-v']).pid, process.pid].map(
    (pid) => `.out.csv.${pid}-0123abcd.partial`,
  );
  for (const name of [killed, live]) write(join(folder, name), 'half');
  await writeWhole(join(folder, 'out.csv'), ['new'], signal);
  expect(contentsOf(folder)).toEqual({ [live]: 'half', 'out.csv': 'new' });
});
