import { existsSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Reader } from 'protobufjs/minimal';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { version } from '../../../package.json';
import { range } from '../../../src/model/numeric/arrays';
import { createRandom } from '../../../src/model/numeric/random';
import { openProject } from '../../support/backend';
import { cli } from '../../support/cli';
import { digitFolder, npy, readCsv, write } from '../../support/files';
import { bytes, floats, largestGap, openGraph } from '../../support/graphs';
import { listItems } from '../../support/items';
import {
  gridNetwork,
  installRealReader,
  installRealWeights,
  realReader,
  realWeights,
  SHAPE_NAMES,
  shapeFolder,
} from '../../support/networks';
import { washerFolder } from '../../support/parts';

type Opened = Awaited<ReturnType<typeof openProject>>;

/** Field 14 of the file, each a key and a value. */
function metadataOf(file: Buffer): Record<string, string> {
  const metadata: Record<string, string> = {};
  for (const reader = Reader.create(file); reader.pos < reader.len; ) {
    const tag = reader.uint32();
    if (tag >>> 3 !== 14) reader.skipType(tag & 7);
    else {
      const entry = Reader.create(reader.bytes());
      const [key, value] = range(2).map(() => entry.skip(1).string());
      metadata[key] = value;
    }
  }
  return metadata;
}

async function exportOnnx({ call, folder }: Opened, options = {}) {
  const exported = await call('export.write', {
    format: 'onnx',
    out: join(folder, 'model.onnx'),
    ...options,
  });
  const file = readFileSync(exported.out);
  expect(file.includes('com.microsoft')).toBe(false);
  return { ...exported, metadata: metadataOf(file), run: await openGraph(file) };
}

/** What Skewmix says of a folder of images of one size, and those images as one batch. */
async function predicted({ call, folder, exportAs }: Opened, source: string, options = {}) {
  const out = join(folder, 'new.csv');
  await call('export.predictions', { model: await exportAs('model', options), sources: [source], out });
  const rows = readCsv(out);
  const images = await Promise.all(
    rows.map(({ path }) =>
      sharp(join(dirname(source), path))
        .toColourspace('srgb')
        .removeAlpha()
        .raw()
        .toBuffer({ resolveWithObject: true }),
    ),
  );
  const { height, width } = images[0].info;
  return { rows, image: bytes(Buffer.concat(images.map(({ data }) => data)), rows.length, height, width, 3) };
}

const probabilitiesIn = (rows: Record<string, string>[], classes: string[]) =>
  rows.flatMap((row) => classes.map((name) => Number(row[`p_${name}`])));

const DIGITS = { three: 3, five: 5, eight: 8 };
const QUICK = { recipe: 'paper', size: { rows: 6, cols: 6 }, maxIterations: 5, starts: 1, folds: 2 };

test('the file of a paper run gives Skewmix’s answers for a batch of new images, and follows a kept threshold', async () => {
  const project = await openProject();
  await project.add(digitFolder(DIGITS, 40), 'label');
  const { run: fitted } = await project.fit(QUICK);
  const fresh = digitFolder(DIGITS, 10, 40);

  const { run, metadata, ...exported } = await exportOnnx(project);
  expect(exported).toMatchObject({ agreement: 1, compared: 100, warnings: [] });
  expect(metadata).toEqual({ classes: '["eight","five","three"]', release: version, licences: '[]' });
  const classes = JSON.parse(metadata.classes);
  const { rows, image } = await predicted(project, fresh);
  const found = await run({ image });
  expect(largestGap(found.probabilities, probabilitiesIn(rows, classes))).toBeLessThan(1e-3);
  expect(found.predicted.map((c) => classes[c])).toEqual(rows.map((row) => row.predicted));

  await project.call('threshold.keep', { run: fitted, group: 1, threshold: 0.1 });
  const kept = await exportOnnx(project);
  expect(kept.warnings.map(({ code }) => code)).toContain('onnx-keeps-threshold');
  const decided = (await kept.run({ image })).predicted;
  expect(decided).not.toEqual(found.predicted);
  expect(decided.map((c) => classes[c])).toEqual(
    (await predicted(project, fresh)).rows.map((row) => row.predicted),
  );
});

test('a model for several questions has outputs for each', async () => {
  const project = await openProject();
  const { call, session } = project;
  await project.add(digitFolder(DIGITS, 20), 'label');
  await project.fit(QUICK);
  await call('questions.rename', { id: session.project.question, name: 'digit' });
  await call('questions.add', { name: 'größe' });
  await call('labels.fix', {
    fixes: listItems(session.project).map(({ id, path }) => ({
      id,
      name: path.includes('eight') ? 'big' : 'small',
    })),
  });
  await project.fit({ ...QUICK, recipe: 'plain', families: ['nig'] });

  const { run, metadata, agreement } = await exportOnnx(project, { everyQuestion: true });
  const questions: string[] = JSON.parse(metadata.questions);
  expect(questions).toEqual(['größe', 'digit']);
  expect(agreement).toBe(1);
  const { rows, image } = await predicted(project, digitFolder(DIGITS, 4, 20), { everyQuestion: true });
  const found = await run({ image });
  expect(found.probabilities).toEqual(found['probabilities:größe']);
  for (const question of questions) {
    const classes = JSON.parse(metadata[`classes:${question}`]);
    expect(found[`predicted:${question}`].map((c) => classes[c])).toEqual(rows.map((row) => row[question]));
  }
});

test('a model of matrices takes matrices', async () => {
  const project = await openProject();
  const { normal } = createRandom(1);
  const values = Float64Array.from(range(60 * 6), (at) => normal() + (at < 30 * 6 ? 0 : 2.5));
  await project.add(write(join(project.folder, 'x.npy'), npy('<f8', [60, 2, 3], values)));
  await project.fit({ cluster: true, groups: { from: 2, to: 2 }, starts: 1, maxIterations: 5 });
  const { run, metadata, agreement, compared } = await exportOnnx(project);
  expect({ agreement, compared }).toEqual({ agreement: 1, compared: 60 });
  const { probabilities } = await run({ matrix: floats(values, 60, 2, 3) });
  expect(
    largestGap(probabilities, probabilitiesIn(await project.rows(), JSON.parse(metadata.classes))),
  ).toBeLessThan(1e-3);
});

test('the file is still written when the originals are gone, and says that it was not tried', async () => {
  const project = await openProject();
  const source = await washerFolder('large', 6, 6, 0, 140);
  await project.add(source, 'label');
  await project.fit({ ...QUICK, folds: 0 });
  expect(await exportOnnx(project)).toMatchObject({ agreement: 1, compared: 12 });
  rmSync(source, { recursive: true });
  const { agreement, warnings } = await exportOnnx(project);
  expect(agreement).toBeNull();
  expect(warnings.map(({ code }) => code)).toContain('onnx-untried');
});

test('what cannot go in the file is named, with the way out', async () => {
  const project = await openProject();
  const { call, fit, folder, file } = project;
  await project.add(digitFolder({ one: 1, seven: 7 }, 6), 'label');
  const { run } = await fit({ pretrained: 'none', folds: 0 });
  expect((await call('export.obstacle', { run }))?.message).toContain('the built-in features');
  const { status, stderr } = cli('export', file, '--format', 'onnx', '--out', join(folder, 'model.onnx'));
  expect(status).toBe(1);
  expect(stderr).toMatch(/built-in features.*fit --portable/);
  expect(existsSync(join(folder, 'model.onnx'))).toBe(false);

  const own = gridNetwork();
  await fit({ pretrained: own, folds: 0 });
  await expect(exportOnnx(project)).rejects.toThrow('a network of your own');
  await expect(fit({ portable: true, pretrained: own })).rejects.toThrow('cannot hold a network of your own');
  await expect(fit({ portable: true, descriptor: 'shape' })).rejects.toThrow(
    'cannot hold the built-in features',
  );
  await expect(fit({ portable: true })).rejects.toThrow('skewmix pretrained install');
  await expect(fit({ portable: true, good: 'one' })).rejects.toThrow('skewmix pretrained install');
});

// Where a processor's sums cannot be matched, the networks' rounding differs, so these two ask less than the tests of each stage.
test.skipIf(!realWeights || !realReader)(
  'a model of both networks and the classes’ names is whole in its file',
  async () => {
    installRealWeights();
    installRealReader();
    const project = await openProject();
    await project.add(await shapeFolder(3));
    for (const name of SHAPE_NAMES) await project.call('classes.add', { name });
    expect((await project.fit({ portable: true })).namesWeight).toBe(1);

    const { run, metadata, agreement } = await exportOnnx(project);
    expect(agreement).toBe(1);
    expect(JSON.parse(metadata.licences)).toMatchObject([
      { network: 'dinov2-small', licence: 'Apache 2.0' },
      { network: 'siglip-base', licence: 'Apache 2.0' },
    ]);
    const { rows, image } = await predicted(project, await shapeFolder(1, 3));
    const found = await run({ image });
    expect(largestGap(found.probabilities, probabilitiesIn(rows, JSON.parse(metadata.classes)))).toBeLessThan(
      0.05,
    );
  },
);

test.skipIf(!realWeights)(
  'an inspection gives the anomaly, and a heat map that is hottest at the fault',
  async () => {
    installRealWeights();
    const project = await openProject();
    await project.add(await washerFolder('line', 4, 0));
    await project.call('labels.fix', {
      fixes: listItems(project.session.project).map(({ id }) => ({ id, name: 'good' })),
    });
    await project.fit({ portable: true, good: 'good' });
    const { run } = await exportOnnx(project);
    const { rows, image } = await predicted(project, await washerFolder('new', 0, 1, 10));
    const { anomaly, heatmap, unfamiliar } = await run({ image });
    expect(anomaly[0] / Number(rows[0].anomaly)).toBeCloseTo(1, 1);
    expect(unfamiliar).toEqual([1]);
    const hottest = heatmap.indexOf(Math.max(...heatmap));
    expect(hottest % 16).toBeGreaterThanOrEqual(8);
    expect(Math.floor(hottest / 16)).toBeLessThan(8);
  },
);
