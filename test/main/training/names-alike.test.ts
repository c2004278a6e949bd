import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openProject } from '../../support/backend';
import { cliJson } from '../../support/cli';
import { readCsv } from '../../support/files';
import { installRealReader, realReader, SHAPE_NAMES, shapeFolder } from '../../support/networks';

test.skipIf(!realReader)(
  'two names for one look are reported, and a saved model is as unsure of them as the run',
  async () => {
    installRealReader();
    const { add, call, fit, rows, exportAs, folder } = await openProject();
    await add(await shapeFolder(12));
    await call('classes.name', { names: ['red circle', 'red disc', 'blue square', 'green triangle'] });
    const { namesAlike, predicts } = await fit();
    const nameOf = (id: number) => predicts.find(({ classId }) => classId === id).name;
    expect(namesAlike.map((pair) => pair.map(nameOf).sort())).toEqual([['red circle', 'red disc']]);

    const out = join(folder, 'new.csv');
    cliJson('predict', await exportAs('model'), await shapeFolder(1), '--out', out);
    const fitted = await rows();
    const confidenceOf = (table, shape: string) =>
      Number(table.find(({ path }) => path.endsWith(`${shape}/0.png`)).confidence);
    expect(confidenceOf(fitted, 'red circle')).toBeLessThan(confidenceOf(fitted, 'blue square'));
    for (const shape of SHAPE_NAMES)
      expect(confidenceOf(readCsv(out), shape)).toBeCloseTo(confidenceOf(fitted, shape), 2);
  },
);
