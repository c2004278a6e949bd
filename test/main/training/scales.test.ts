import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fit, logDensity, sample } from '../../../src/model';
import { sum } from '../../../src/model/numeric/arrays';
import { openProject } from '../../support/backend';
import { cli, cliJson } from '../../support/cli';
import { digitFolder, npy, readJson, scratchFolder, write } from '../../support/files';
import { structuredModel } from '../../support/structured-models';

test('the command line chooses scales as the library does, and exports them in a file of the first version', () => {
  const folder = scratchFolder();
  const { matrices } = sample(structuredModel('normal', 'VEI', 'factors:1', 3, 5, 1), 200);
  const project = join(folder, 'scales.skewmix');
  const out = join(folder, 'model.json');
  cliJson(
    'import',
    project,
    write(join(folder, 'stack.npy'), npy('<f8', [200, 3, 5], Float64Array.from(matrices.flat(2)))),
  );
  const run = cliJson(
    'fit',
    project,
    ...'--cluster --groups 2 --family normal --row-scale auto --column-scale Factors:1'.split(' '),
  );
  const expected = fit(matrices, { family: 'normal', groups: 2, rowScale: 'auto', columnScale: 'factors:1' });
  expect(run).toMatchObject({ rowScale: 'VEI', columnScale: 'factors:1', parameters: expected.parameters });
  expect(run.logLikelihood).toBeCloseTo(expected.logLikelihood, 1);

  cliJson('export', project, '--format', 'model', '--out', out);
  const model = readJson(out);
  expect(model).toMatchObject({ version: 1, rowScale: 'VEI', columnScale: 'factors:1' });
  expect(model.components[0].PsiParts.loadings).toHaveLength(5);
  expect(sum(logDensity(model, matrices))).toBeCloseTo(run.logLikelihood, 5);

  expect(cli('fit', project, '--cluster', '--column-scale', 'VVV').stderr).toContain('Choose from II, EI');
  expect(cli('fit', project, '--cluster', '--row-scale', 'lags:3').stderr).toContain(
    'Ask for at most lags:2',
  );
});

test('the automatic recipe chooses a structure, and cross-validates with it', async () => {
  const project = await openProject();
  await project.add(digitFolder({ one: 1, seven: 7 }, 30), 'label');
  const settings = { descriptor: 'shape', dimensions: 6, perClass: 1, folds: 2 };
  const run = await project.fit({ ...settings, columnScale: 'auto' });
  expect(run.structures?.length).toBeGreaterThan(6);
  expect(run.bic).toBe(Math.max(...(run.structures ?? []).map(({ bic }) => bic)));
  expect(run.evaluation?.accuracy).toBeGreaterThan(0.9);
});

test('reproduce says which files it needs', () => {
  expect(cli('reproduce', 'landsat', '--data', scratchFolder()).stderr).toContain(
    'has no landsat.npy of 845 matrices',
  );
  expect(cli('reproduce', 'factors', '--data', scratchFolder()).stderr).toContain('has no train-images file');
});
