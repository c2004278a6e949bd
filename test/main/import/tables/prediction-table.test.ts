import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { PredictionChoices } from '../../../../src/api/prediction-tables';
import { openProject } from '../../../support/backend';
import { digitFolder, npy, readCsv, scratchFolder, write } from '../../../support/files';

const table = (text: string | Uint8Array, name = 'table.csv') => write(join(scratchFolder(), name), text);

const FILES = ['cat-0.png', 'dog-0.png', 'sea lion-0.png'];
const SHARES = [
  [0.7, 0.2, 0.1],
  [0.5, 0.25, 0.25],
  [0.1, 0.3, 0.6],
];
const lines = (header: string, row: (shares: number[], i: number) => unknown, separator = ',') =>
  [header, ...SHARES.map((shares, i) => [FILES[i], row(shares, i)].flat().join(separator))]
    .filter(Boolean)
    .join('\n');
const NAMES = ['cat', 'dog', 'sea lion'];
const ranked = (shares: number[]) =>
  shares.map((score, c) => ({ label: NAMES[c], score })).sort((a, b) => b.score - a.score);

async function animals(classes: Record<string, number> = { cat: 1, dog: 7, 'sea lion': 3 }) {
  const project = await openProject();
  await project.add(digitFolder(classes, 1), 'truth');
  async function read(file: string, choices: PredictionChoices = {}) {
    const applied = await project.call('predictions.apply', { file, ...choices });
    const rows = (await project.rows()).sort((a, b) => a.path.localeCompare(b.path));
    const shares = rows.map((row) => Object.keys(classes).map((name) => Number(row[`p_${name}`])));
    return { ...applied, rows, shares, codes: applied.warnings.map(({ code }) => code) };
  }
  return { ...project, read };
}

const near = (rows: number[][]) => rows.map((row) => row.map((share) => expect.closeTo(share, 4)));

test('every layout of the same probabilities gives the same run, and no label', async () => {
  const { read, call } = await animals();
  const layouts: Record<string, string> = {
    bare: lines('file,cat,dog,sea lion', (shares) => shares),
    prefixed: lines('image,p_cat,p_dog,p_sea_lion,loss', (shares) => [...shares, 0.3]),
    besideTruth: lines('path,label,prob_Cat,prob_Dog,prob_Sea lion', (shares) => ['dog', ...shares]),
    suffixed: lines('path,cat_score,dog_score,sea lion_score', (shares) => shares),
    tidymodels: lines('path,.pred_cat,.pred_dog,.pred_sea.lion,.pred_class', (shares) => [
      ...shares,
      ranked(shares)[0].label,
    ]),
    logits: lines('path,logit_cat,logit_dog,logit_sea lion', (shares) => shares.map((p) => Math.log(p) + 5)),
    bareLogits: lines('path,cat,dog,sea lion', (shares) => shares.map((p) => Math.log(p) + 1)),
    percentages: lines('path,cat,dog,sea lion', (shares) => shares.map((p) => 100 * p)),
    european: lines(
      'path;cat;dog;sea lion',
      (shares) => shares.map((p) => `${(100 * p).toFixed(1).replace('.', ',')} %`),
      ';',
    ),
    topTwo: lines('path,top1,top1_prob,top2,top2_prob', (shares) =>
      ranked(shares).slice(0, 2).flatMap(Object.values),
    ),
    long: `path,class,probability\n${SHARES.flatMap((shares, i) => shares.map((p, c) => `${FILES[i]},${NAMES[c]},${p}`)).join('\n')}`,
    numbered: lines('path,0,1,2', (shares) => shares),
    headless: lines('', (shares) => shares),
    printed: lines('path,probs', (shares) => `"[${shares.join(', ')}]"`),
    trueAndPredicted: lines('path,y_true,y_pred,prob_0,prob_1,prob_2,correct', (shares) => [
      1,
      shares.indexOf(Math.max(...shares)),
      ...shares,
      'True',
    ]),
    pipeline: SHARES.map((shares, i) =>
      JSON.stringify({ image: FILES[i], predictions: ranked(shares) }),
    ).join('\n'),
    listed: JSON.stringify(SHARES.map((probs, i) => ({ file: FILES[i], probs }))),
    byPath: JSON.stringify(Object.fromEntries(SHARES.map((shares, i) => [FILES[i], shares]))),
    rankedRows: `image,rank,label,score\n${SHARES.flatMap((shares, i) => ranked(shares).map(({ label, score }, rank) => [FILES[i], rank + 1, label, score])).join('\n')}`,
    pandas: `,filename,cat,dog,sea lion,predicted,confidence\n${SHARES.map((shares, i) => [i, FILES[i], shares, Object.values(ranked(shares)[0])]).join('\n')}`,
    nested: JSON.stringify(
      SHARES.map((shares, i) => ({
        file: FILES[i],
        probs: Object.fromEntries(NAMES.map((name, c) => [name, shares[c]])),
      })),
    ),
  };
  for (const [layout, text] of Object.entries(layouts)) {
    const { shares, rows, predicted, unmatched } = await read(table(text)).catch((error) =>
      expect.fail(`${layout}: ${error}`),
    );
    expect(shares, layout).toEqual(near(SHARES));
    expect(
      rows.map((row) => [row.predicted, row.label]),
      layout,
    ).toEqual([
      ['cat', ''],
      ['cat', ''],
      ['sea lion', ''],
    ]);
    expect([predicted, unmatched]).toEqual([3, 0]);
  }
  expect(await call('runs.score', {})).toMatchObject({
    origin: 'table',
    tested: 3,
    evaluation: { accuracy: 2 / 3 },
  });
});

test('a predicted class needs no probabilities, and none are made up for it', async () => {
  const { read, exportAs, call } = await animals();
  const sure = await read(
    table(
      lines('path,label,prediction,confidence', (shares) => ['dog', ...Object.values(ranked(shares)[0])]),
    ),
  );
  expect(sure.shares).toEqual(
    near([
      [0.7, 0.15, 0.15],
      [0.5, 0.25, 0.25],
      [0.2, 0.2, 0.6],
    ]),
  );
  expect(sure.layout).toContain('shared evenly');

  const { rows, run } = await read(table(lines('path,y_pred', (_, i) => [2, 1, 0][i])), {
    classNames: ['sea lion', 'dog', 'cat'],
  });
  expect(rows.map((row) => [row.predicted, row.confidence, row.p_cat])).toEqual(
    NAMES.map((name) => [name, '', '']),
  );
  expect(readCsv(await exportAs('tested'))[0].p_cat).toBe('');
  await exportAs('report');
  expect(await call('runs.components', { run })).toEqual([]);
  await expect(exportAs('model')).rejects.toThrow('read from a table of predictions, so it has no model');
});

test('predictions are told from labels', async () => {
  const { call } = await openProject();
  const answers = {
    'path,label\na.png,cat': false,
    'path,cat,dog\na.png,1,0\nb.png,0,1': false,
    'path,label,weight,classificationProbability\na.png,cat,2.5,0.9': false,
    'path,label,label_source,predicted,confidence\na.png,cat,person,dog,0.9': false,
    'path,label,prediction\na.png,cat,dog': true,
    'path,class,confidence\na.png,cat,0.9': true,
    'path,cat,dog\na.png,0.25,0.75': true,
    'path,cat,dog\na.png,-1.25,2.75': true,
    'id,label\n1,0.25\n2,0.9': true,
  };
  for (const [text, expected] of Object.entries(answers))
    expect(await call('predictions.recognise', { file: table(text) }), text).toBe(expected);
});

test('one score serves for two classes', async () => {
  const { read } = await animals({ cat: 1, dog: 7 });
  const expected = near([
    [0.8, 0.2],
    [0.1, 0.9],
  ]);
  for (const text of [
    'path,p_dog\ncat-0.png,0.2\ndog-0.png,0.9',
    'path,label\ncat-0.png,0.2\ndog-0.png,0.9',
    'path,pred,score\ncat-0.png,cat,0.2\ndog-0.png,dog,0.9',
    'path,pred,score\ncat-0.png,cat,0.8\ndog-0.png,dog,0.9',
    `path,logit\ncat-0.png,${Math.log(1 / 4)}\ndog-0.png,${Math.log(9)}`,
  ])
    expect((await read(table(text))).shares, text).toEqual(expected);
});

test('a faulty table names its fault and changes nothing', async () => {
  const { read, summary, call } = await animals();
  const withRow = (row: string) =>
    table(`path,cat,dog,sea lion\ncat-0.png,0.7,0.2,0.1\ndog-0.png,${row}\nsea lion-0.png,0.1,0.3,0.6`);
  const faults = {
    '0.5,oops,0.25': 'row 3 has "oops" in "dog", where a number should be',
    '0.5,NaN,0.25': 'row 3 has "NaN"',
    '0.5,,0.25': 'row 3 has nothing in "dog"',
    '0.5,0.5,0.25': 'the probabilities of row 3 add up to 1.25',
    '1.5,-0.5,0': 'row 3 has -0.5, which is no probability',
    '0.5,0.25,0.25\ndog-0.png,0.25,0.5,0.25': 'rows 3 and 4 give "dog-0.png" different predictions',
  };
  for (const [row, fault] of Object.entries(faults)) await expect(read(withRow(row))).rejects.toThrow(fault);
  await expect(read(table('path,pred\ncat-0.png,car'))).rejects.toThrow('the project has no class "car"');
  await expect(read(table('path,pred\ncat-0.png,17'))).rejects.toThrow('give the names of the classes');
  expect(await summary()).toMatchObject({ runs: [], classes: { length: 3 } });

  const file = withRow('0.5,0.25,0.5');
  expect(await call('predictions.preview', { file })).toMatchObject({
    findings: null,
    assumptions: [{ name: 'scores', value: null }],
  });
  expect((await read(file, { assume: { scores: 'rescale' } })).shares[1]).toEqual(near([[0.4, 0.2, 0.4]])[0]);
  const partial = await read(table('path,pred\ncat-0.png,cat\ndog-0.png,wolf\nfox.png,cat'));
  expect(partial.codes).toEqual(['new-classes', 'unmatched-rows', 'not-predicted']);
  expect(partial).toMatchObject({
    predicted: 2,
    unmatched: 1,
    unpredictedPaths: [expect.stringContaining('sea lion-0.png')],
  });
});

test('an array gives the predictions of its stack, and labels test it only when vouched for', async () => {
  const { add, call, rows } = await openProject();
  await add(
    table(
      npy(
        '|u1',
        [3, 8, 8],
        Uint8Array.from({ length: 192 }, (_, i) => i),
      ),
      'images.npy',
    ),
  );
  await call('labels.table', {
    file: table('path,label\nimages.npy#0,cat\nimages.npy#1,dog'),
    as: 'label',
    apply: true,
  });
  const file = table(npy('<f4', [3, 3], Float32Array.from(SHARES.flat())), 'probs.npy');
  expect(await call('predictions.recognise', { file })).toBe(true);
  await call('predictions.apply', { file, classNames: NAMES });
  expect((await rows()).map((row) => row.predicted)).toEqual(['cat', 'cat', 'sea lion']);
  expect((await call('runs.score', {})).tested).toBe(0);
  await call('predictions.apply', { file, classNames: NAMES, unseen: true, name: 'ResNet' });
  expect(await call('runs.score', {})).toMatchObject({ name: 'ResNet', tested: 2 });

  const later = await add(digitFolder({ more: 2 }, 1));
  expect(later.warnings).toContainEqual({
    code: 'not-predicted',
    message: expect.stringContaining('read from a table'),
  });
});

test('a page is matched once, though an early cell spells its number', async () => {
  const { add, call } = await openProject();
  const pages = 520;
  await add(table(npy('|u1', [pages, 4, 4], new Uint8Array(16 * pages)), 'images.npy'));
  const rows = Array.from({ length: pages }, (_, page) => `images.npy#${page},0.512,0.488`);
  const file = table(['path,p_cat,p_dog', ...rows].join('\n'));
  expect(await call('predictions.apply', { file })).toMatchObject({ predicted: pages });
});
