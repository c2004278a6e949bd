import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { range } from '../../../../src/model/numeric/arrays';
import { cli, cliJson } from '../../../support/cli';
import { digitFolder, readCsv, readJson, scratchFolder, write } from '../../../support/files';
import { skewmix } from './in-process';

test('the commands keep their contract', () => {
  const folder = scratchFolder();
  const [project, out, model] = ['p.skewmix', 'out.csv', 'model.json'].map((name) => join(folder, name));
  const images = digitFolder({ one: 1, seven: 7 }, 40);
  expect(cliJson('import', project, images, '--folders', 'truth')).toMatchObject({
    imported: 80,
    unchanged: 0,
    skipped: [],
  });
  const table = write(
    join(folder, 'labels.csv'),
    `${range(10)
      .map((i) => `one-${i}.png,one\nseven-${i}.png,seven\n`)
      .join('')}absent.png,one`,
  );
  expect(cliJson('label', project, table)).toMatchObject({ labelled: 20, unmatched: 1 });
  const number = expect.any(Number);
  expect(cliJson('fit', project, '--recipe', 'paper', '--size', '6x8', '--family', 'vg')).toMatchObject({
    ...{
      run: 1,
      family: 'vg',
      groups: 2,
      logLikelihood: number,
      bic: number,
      icl: number,
      iterations: number,
      converged: true,
    },
    candidates: [{ family: 'vg' }],
    evaluation: {
      on: 'truth',
      count: 60,
      accuracy: number,
      ari: number,
      confusion: [
        [number, number],
        [number, number],
      ],
    },
  });
  expect(cliJson('info', project)).toMatchObject({
    items: 80,
    labelled: 20,
    classes: [{ name: 'one' }, { name: 'seven' }],
    runs: [{ run: 1 }],
  });
  cliJson('export', project, '--format', 'model', '--out', model);
  expect(readJson(model).components[0]).toMatchObject({
    class: 'one',
    weight: number,
    tail: { gamma: number },
    M: range(6).map(() => range(8).map(() => number)),
  });
  expect(cliJson('predict', model, images, '--out', out).predicted).toBe(80);
  expect(Object.keys(readCsv(out)[0]).join()).toBe(
    'path,label,label_source,truth,predicted,confidence,p_one,p_seven,class,class_source,truth_source,excluded,unfamiliar',
  );
  // Withheld truth is never offered for labelling, so these are all that can be.
  expect(cliJson('import', project, digitFolder({ later: 1 }, 4, 40))).toMatchObject({
    imported: 4,
    predicted: 4,
  });
  expect(cliJson('suggest', project, '--count', '4').items).toEqual(
    range(4).map(() => ({ path: expect.any(String), reason: expect.any(String) })),
  );
  expect(Object.keys(cliJson('audit', project))).toEqual([
    'suspectLabels',
    'outliers',
    'duplicates',
    'copiesInTest',
    'warnings',
  ]);
  expect(cliJson('remove', project, 'scans/one', 'scans/seven/seven-0.png')).toEqual({
    removed: 41,
    answers: { added: 0, replaced: 0, removed: 52 },
    warnings: [expect.objectContaining({ code: 'answers-removed' })],
  });
  expect(cliJson('undo', project)).toEqual({
    step: 'remove 41 items',
    answers: { added: 52, replaced: 0, removed: 0 },
    warnings: [],
  });
});

test.each([
  [['info', 'PROJECT'], 'There is no project'],
  [['import', 'PROJECT', 'no-such-folder'], 'does not exist'],
  [['fit', 'PROJECT', '--size', 'big'], 'such as 10x10'],
  [['fit', 'PROJECT', '--withhold', '2'], 'withhold'],
  [['predict', 'package.json', 'docs', '--out', 'PROJECT'], 'not a Skewmix model'],
  [['remove', 'PROJECT'], 'Say what to remove'],
  [['reproduce', 'mnist'], '--data'],
  [['fti'], 'neither a command nor a project'],
])('%j fails in one line, and leaves nothing behind', (args, message) => {
  const project = join(scratchFolder(), 'p.skewmix');
  const { status, stdout, stderr } = cli(...args.map((arg) => arg.replace('PROJECT', project)));
  expect({ status, stdout, lines: stderr.trim().split('\n') }).toEqual({
    status: 1,
    stdout: '',
    lines: [expect.stringContaining(message)],
  });
  expect(existsSync(project)).toBe(false);
});

test('an import says which command reads the annotations that it skipped', async () => {
  const images = digitFolder({ one: 1 }, 1);
  const shapes = [
    {
      label: 'stroke',
      shape_type: 'rectangle',
      points: [
        [4, 4],
        [20, 20],
      ],
    },
  ];
  write(join(images, 'one', 'one-0.json'), JSON.stringify({ imagePath: 'one-0.png', shapes }));
  const { stderr } = await skewmix(['import', join(scratchFolder(), 'p.skewmix'), images]);
  expect(stderr).toContain('"skewmix regions --from"');
});
