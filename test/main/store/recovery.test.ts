import { closeSync, openSync, readFileSync, rmSync, statSync, truncateSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { expect, test } from 'vitest';
import { Damaged } from '../../../src/api/errors';
import { range } from '../../../src/model/numeric/arrays';
import { openProject } from '../../support/backend';
import { digitFolder, digitPng, scratchFolder, versionTwo, write } from '../../support/files';

const PAGE = 4096;

async function workedOn() {
  const project = await openProject();
  const images = digitFolder({ one: 1, seven: 7 }, 10);
  await project.add(images, 'label');
  await project.call('fields.add', { source: { kind: 'pattern', pattern: '(?<nth>\\d+)' } });
  await project.call('labels.fix', { fixes: [{ id: 1, name: 'odd' }] });
  await project.call('labels.set', { ids: [2], classId: 2, as: 'truth' });
  await project.call('labels.exclude', { ids: [1], excluded: true });
  await project.call('items.remove', { ids: [3] });
  await project.fit({ recipe: 'plain', size: { rows: 4, cols: 4 }, families: ['normal'] });
  const before = await project.rows();
  await project.call('project.close', {});
  async function recovered(file = project.file) {
    const recovery = await project.call('project.recover', {
      file,
      out: join(scratchFolder(), 'new.skewmix'),
    });
    await project.call('project.open', { file: recovery.out, remember: false });
    const rows = await project.rows();
    await project.call('project.close', {});
    return { ...recovery, rows, codes: recovery.warnings.map(({ code }) => code) };
  }
  const work = before.map(({ path, label, truth, excluded, nth }) => ({ path, label, truth, excluded, nth }));
  return { ...project, images, before, work, recovered, bytes: readFileSync(project.file) };
}

function wipe(file: string, page: number) {
  const handle = openSync(file, 'r+');
  writeSync(handle, Buffer.alloc(PAGE), 0, PAGE, page * PAGE);
  closeSync(handle);
}

test('whichever page is lost, and wherever the file is cut, all of the work comes back', async () => {
  const { call, file, bytes, work, before, recovered } = await workedOn();
  expect(await recovered()).toMatchObject({ rows: before, lost: 0, codes: ['lost-history'] });
  const damages = [
    ...range(bytes.length / PAGE).map((page) => () => wipe(file, page)),
    ...[0, 100, bytes.length / 2, bytes.length - PAGE, bytes.length - 100].map(
      (length) => () => truncateSync(file, length),
    ),
  ];
  for (const damage of damages) {
    write(file, bytes);
    damage();
    const damaged = readFileSync(file);
    expect(await recovered()).toMatchObject({ rows: work, items: 19, labelled: 18, lost: 0 });
    expect(readFileSync(file).equals(damaged)).toBe(true);
  }
  for (const length of [0, bytes.length - PAGE]) {
    write(file, bytes.subarray(0, length));
    await expect(call('project.open', { file })).rejects.toBeInstanceOf(Damaged);
  }
  // Under another name, the project's id leads to its safety copy.
  expect(await recovered(write(`${file}.copy`, bytes.subarray(0, -PAGE)))).toMatchObject({
    rows: work,
    lost: 0,
  });
});

test('an original that is gone or is another picture is reported as lost, and gives its label to no other', async () => {
  const { call, file, images, recovered } = await workedOn();
  truncateSync(file, 0);
  rmSync(join(images, 'one', 'one-4.png'));
  write(join(images, 'one', 'one-5.png'), digitPng(7, 50));
  const { warnings, ...recovery } = await recovered();
  expect(recovery).toMatchObject({ items: 17, lost: 2 });
  expect(warnings[0].message).toMatch(/^2 images with 2 labels .*one-4\.png, scans\/one\/one-5\.png\./);
  await expect(call('project.recover', { file, out: file })).rejects.toThrow('exists already');
  await expect(recovered(write(`${file}.txt`, 'hello'))).rejects.toThrow('Nothing can be read');
});

test('a project of format 2, which has no safety copy, gives up what can be read of it', async () => {
  const { recovered } = await workedOn();
  const whole = await recovered(versionTwo());
  const cut = versionTwo();
  const holed = versionTwo();
  truncateSync(cut, statSync(cut).size - PAGE);
  expect(await recovered(cut)).toMatchObject({ items: whole.items, labelled: whole.labelled, lost: 0 });
  const db = new Database(holed);
  const page = db
    .prepare("SELECT rootpage FROM sqlite_schema WHERE name = 'classes'")
    .pluck()
    .get() as number;
  db.close();
  wipe(holed, page - 1);
  expect(await recovered(holed)).toMatchObject({
    labelled: whole.labelled,
    codes: expect.arrayContaining(['lost-records']),
  });
});
