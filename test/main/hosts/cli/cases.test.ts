import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cameraTrap, TRAP_PATTERN } from '../../../support/cases';
import { readCsv, scratchFolder, write } from '../../../support/files';
import { skewmix } from './in-process';

test('cases go with a second question, from the fit to new files', async () => {
  const folder = scratchFolder();
  const [project, model, out] = ['p.skewmix', 'model.json', 'out.csv'].map((name) => join(folder, name));
  const trap = cameraTrap(18);
  const frames = trap.visits.flatMap((visit) => visit.frames);
  const rows = frames.map(({ path, shown }) => `${path},${shown},${shown === 'heron' ? 'yes' : 'no'}`);
  const table = write(join(folder, 'labels.csv'), ['path,species,bird', ...rows].join('\n'));
  await skewmix(['import', project, await trap.write()]);
  const ofCameras = write(join(folder, 'cameras.csv'), 'camera,habitat\nnorth,marsh\nsouth,wood');
  expect((await skewmix(['fields', project, ofCameras])).stderr).toMatch(/with --pattern ".*<camera>/);
  await skewmix(['fields', project, '--pattern', TRAP_PATTERN]);
  expect((await skewmix(['cases', project])).stdout).toContain('--events 30min --within "camera"');
  for (const [question, background] of Object.entries({ species: 'empty', bird: 'no' })) {
    await skewmix(['label', project, table, '--question', question, '--label-column', question]);
    const rule = ['--events', '30min', '--within', 'camera'];
    await skewmix(['cases', project, ...rule, '--question', question, '--background', background]);
  }

  const quick = ['--recipe', 'plain', '--size', '6x6', '--family', 'normal', '--folds', '2'];
  const fitted = await skewmix(['fit', project, '--question', 'all', ...quick]);
  expect(fitted.stdout).toMatch(/^species: .*visits.*\nbird: .*visits/);

  await skewmix(['export', project, '--question', 'all', '--format', 'model', '--out', model]);
  await skewmix(['predict', model, trap.folder, '--cases', '--out', out]);
  const predicted = readCsv(out);
  expect(new Set(predicted.map(({ bird }) => bird))).toEqual(new Set(['yes', 'no']));
  for (const question of ['species', 'bird']) {
    await skewmix(['export', project, '--question', question, '--format', 'model', '--out', model]);
    await skewmix(['predict', model, trap.folder, '--cases', '--out', out]);
    expect(Object.fromEntries(predicted.map((row) => [row.case, row[question]]))).toEqual(
      Object.fromEntries(readCsv(out).map((row) => [row.case, row.predicted])),
    );
  }

  const ofAll = await skewmix(['export', project, '--question', 'all', '--format', 'cases', '--out', out]);
  expect(ofAll.stderr).toContain('this is for “species”');
  expect((await skewmix(['fields', project, '--delete', 'camera'])).stderr).toContain('now has none');
});

test.each([
  ['', 'it is empty'],
  ['camera,label\n', 'a header, and no rows'],
  ['camera,label\nwest,heron', 'one row reads "west, heron"'],
])('a table %j that is joined on a field is refused with its cause', async (text, cause) => {
  const project = join(scratchFolder(), 'p.skewmix');
  await skewmix(['import', project, await cameraTrap(1).write()]);
  await skewmix(['fields', project, '--pattern', TRAP_PATTERN]);
  const table = write(join(scratchFolder(), 'table.csv'), text);
  expect((await skewmix(['label', project, table, '--on', 'camera'])).stderr).toContain(cause);
});
