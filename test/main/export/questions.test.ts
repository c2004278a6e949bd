import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cliJson } from '../../support/cli';
import { readCsv, readJson } from '../../support/files';
import { evenly, simulatedProject } from '../estimates/collection';

test('a table of every question is the same whichever is open, gives each source, and warns of each', async () => {
  const project = await simulatedProject(evenly(40, 2), { gap: 5 });
  const { call, folder, nameOf } = project;
  const give = (ids: number[]) => call('labels.fix', { fixes: ids.map((id) => ({ id, name: nameOf(id) })) });
  await call('questions.add', { name: 'species' });
  await give([1, 2, 3, 4, 37, 38, 39, 40]);
  await project.fit();
  await call('questions.add', { name: 'condition' });
  await give([5, 6, 7, 8, 33, 34, 35, 36]);
  await project.fit();
  await give([9]);
  await call('questions.add', { name: 'size' });
  await give([1]);
  await project.addField('size_source', () => 'ruler');

  const texts = new Set<string>();
  const out = join(folder, 'table.csv');
  for (const name of ['species', 'condition', 'size']) {
    await call('questions.choose', { name });
    const { warnings } = await call('export.write', { format: 'csv', out, everyQuestion: true });
    texts.add(readFileSync(out, 'utf8'));
    expect(warnings).toEqual([
      {
        code: 'unclassified',
        message: expect.stringContaining('Not classified yet: “size” (39 empty cells).'),
      },
      { code: 'stale-run', message: expect.stringContaining('Out of date: “condition”.') },
    ]);
  }
  expect(texts.size).toBe(1);
  const rows = readCsv(out);
  expect(Object.keys(rows[0]).slice(-9).join()).toBe(
    'unfamiliar,species,condition,size,size_source,species_source,condition_source,question_size_source,in_sample',
  );
  expect(Object.values(rows[0]).slice(-4, -1)).toEqual(['person', 'predicted', 'person']);
  expect(Object.values(rows[4]).slice(-4, -1)).toEqual(['predicted', 'person', '']);

  // The command line's table is still of the question that it names.
  expect(
    cliJson('export', project.file, '--format', 'csv', '--question', 'size', '--out', out).warnings,
  ).toEqual([]);
  expect(readCsv(out).filter((row) => row.class)).toHaveLength(1);
  expect(readJson(await project.exportAs('json')).items[4].answerSources).toEqual({
    species: 'predicted',
    condition: 'person',
    size: null,
  });
});
