import { readdirSync, readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { annotatedTrays } from '../../support/annotated';
import { openProject } from '../../support/backend';
import { digitFolder, digitPng, scratchFolder, write } from '../../support/files';
import { listItems } from '../../support/items';
import { thingsOn, tray, trayFolder } from '../../support/trays';

async function exporting() {
  const project = await openProject();
  let exports = 0;
  const exportTo = (format: string, options = {}) =>
    project.call('export.write', { format, out: join(project.folder, `set-${exports++}`), ...options });
  return { ...project, exportTo, items: () => listItems(project.session.project) };
}

const namesIn = (...folder: string[]) => readdirSync(join(...folder)).sort();
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

test('a split has each labelled image once, and never parts copies or a case', async () => {
  const { add, call, exportTo, folder } = await exporting();
  const images = digitFolder({ four: 4, zero: 0 }, 12);
  for (const nth of [0, 1, 2, 3]) {
    write(join(images, 'four', `four-${nth} again.png`), digitPng(4, nth));
    const larger = sharp(digitPng(0, nth)).resize(80).jpeg({ quality: 95 });
    write(join(images, 'zero', `zero-${nth} again.jpg`), await larger.toBuffer());
  }
  await add(images, 'label');
  await add(write(join(folder, 'unknown.png'), digitPng(2, 0)));
  const testedIn = (out: string) => ['four', 'zero'].flatMap((name) => namesIn(out, 'test', name));
  const seen = new Set<string>();
  for (const seed of [1, 2, 3]) {
    const exported = await exportTo('split', { seed, testShare: 0.5 });
    expect(exported).toMatchObject({ items: 32, train: 16, test: 16 });
    expect(codesOf(exported)).toEqual(['unlabelled-items']);
    for (const name of ['four', 'zero'])
      expect(
        [...namesIn(exported.out, 'train', name), ...namesIn(exported.out, 'test', name)].sort(),
      ).toEqual(namesIn(images, name));
    const stems = testedIn(exported.out).map((file) => parse(file).name);
    for (const stem of ['four', 'zero'].flatMap((name) => [0, 1, 2, 3].map((nth) => `${name}-${nth}`)))
      expect(stems.includes(`${stem} again`)).toBe(stems.includes(stem));
    seen.add(stems.join());
  }
  expect(seen.size).toBeGreaterThan(1);

  const patientOf = (file: string) => Number(/\d+/.exec(file)?.[0]) % 4;
  const rows = ['four', 'zero']
    .flatMap((name) => namesIn(images, name))
    .map((file) => `${file},P${patientOf(file)}`);
  const table = write(join(folder, 'patients.csv'), ['path,patient', ...rows].join('\n'));
  await call('fields.add', { source: { kind: 'table', file: table } });
  async function expectOnePatientTested(options = {}) {
    const tested = testedIn((await exportTo('split', options)).out);
    expect(tested).toHaveLength(8);
    expect(new Set(tested.map(patientOf)).size).toBe(1);
  }
  await expectOnePatientTested({ groupBy: 'patient' });
  await call('cases.set', { rule: { kind: 'field', field: 'patient' } });
  await expectOnePatientTested();
  await expect(exportTo('split', { groupBy: 'ward' })).rejects.toThrow('ward');
});

test('a split tests on people’s labels, gives both parts every class, and converts what a trainer would misread', async () => {
  const { add, call, fit, exportTo } = await exporting();
  await expect(exportTo('split')).rejects.toThrow('No item has a class');
  await add(digitFolder({ four: 4, zero: 0 }, 5), 'label');
  await add(digitFolder({ later: 0 }, 10, 20));
  const { run } = await fit({ recipe: 'plain', families: ['normal'], folds: 0 });
  await call('labels.accept', { run });
  const odd = scratchFolder();
  const turned = tray(thingsOn(0)).jpeg().withMetadata({ orientation: 6 });
  write(join(odd, 'lone', 'turned.jpg'), await turned.toBuffer());
  write(join(odd, 'pair', 'a.gif'), await sharp(digitPng(3, 0)).gif().toBuffer());
  write(join(odd, 'pair', 'b.tif'), await tray(thingsOn(1)).tiff().toBuffer());
  await add(odd, 'label');
  const exported = await exportTo('split');
  const { out } = exported;
  expect(exported).toMatchObject({ items: 23, test: 3 });
  expect(exported.warnings).toEqual([
    { code: 'untested-classes', message: expect.stringContaining('“lone”') },
  ]);
  expect(namesIn(out, 'test')).toEqual(namesIn(out, 'train'));
  expect([...namesIn(out, 'test', 'zero'), ...namesIn(out, 'test', 'four')].join()).not.toContain('later');
  expect([...namesIn(out, 'train', 'pair'), ...namesIn(out, 'test', 'pair')].sort()).toEqual([
    'a.png',
    'b.png',
  ]);
  const upright = await sharp(join(out, 'train', 'lone', 'turned.webp')).metadata();
  expect([upright.width, upright.height, upright.orientation]).toEqual([400, 600, undefined]);
});

test('YOLO has the boxes that were drawn, by the numbers of data.yaml, and a picture’s copy beside it', async () => {
  const { add, call, exportTo } = await exporting();
  const trays = await annotatedTrays(4, 0, 'trays');
  write(join(trays, '0.jpg'), await tray(thingsOn(0)).jpeg().toBuffer());
  await add(trays);
  await expect(exportTo('yolo')).rejects.toThrow('no picture is cut up');
  await call('regions.cut', { source: { kind: 'annotations', from: join(trays, 'annotations.json') } });
  const { out, items } = await exportTo('yolo');
  expect(items).toBe(16);
  const { names, train, val } = parseYaml(readFileSync(join(out, 'data.yaml'), 'utf8'));
  expect([train, val]).toEqual(['images/train', 'images/val']);
  const pictures = ['train', 'val'].flatMap((part) =>
    namesIn(out, 'images', part).flatMap((file) => (file.endsWith('.png') ? { part, file } : [])),
  );
  expect(pictures).toHaveLength(4);
  for (const { part, file } of pictures) {
    const lines = readFileSync(join(out, 'labels', part, `${parse(file).name}.txt`), 'utf8')
      .trim()
      .split('\n');
    const boxes = lines.map((line) => {
      const [number, x, y, w, h] = line.split(' ').map(Number);
      const [centreX, centreY, across, down] = [600 * x, 400 * y, 300 * w, 200 * h].map(Math.round);
      return { name: names[number], x: centreX, y: centreY, across, down };
    });
    const drawn = thingsOn(Number.parseInt(file, 10)).slice(0, 4);
    expect(boxes).toHaveLength(4);
    expect(boxes).toEqual(expect.arrayContaining(drawn));
  }
});

test('YOLO keeps copies of a picture together, and leaves out one whose regions are not all classed', async () => {
  const { add, call, exportTo, items } = await exporting();
  const trays = await trayFolder(2);
  write(join(trays, '0.jpg'), await tray(thingsOn(0)).jpeg().toBuffer());
  await add(trays);
  await call('regions.cut', { source: { kind: 'objects' } });
  const unclassed = await exportTo('yolo', { outlines: true, testShare: 0.4 });
  expect(parseYaml(readFileSync(join(unclassed.out, 'data.yaml'), 'utf8')).names).toEqual({ 0: 'object' });
  expect(namesIn(unclassed.out, 'labels', 'train')).toEqual(['0 (2).txt', '0.txt']);
  const [outline] = readFileSync(join(unclassed.out, 'labels', 'val', '1.txt'), 'utf8').split('\n');
  expect(outline.split(' ').length).toBeGreaterThan(10);

  const label = (some) => call('labels.fix', { fixes: some.map(({ id }) => ({ id, name: 'no' })) });
  await label(items().slice(0, 1));
  await expect(exportTo('yolo')).rejects.toThrow('would learn as background');
  await label(items().filter(({ path }) => path.includes('1.png')));
  const partial = await exportTo('yolo');
  expect(codesOf(partial)).toEqual(['unlabelled-regions', 'no-test']);
  expect(readFileSync(join(partial.out, 'data.yaml'), 'utf8')).toContain(
    'val: images/train\nnames:\n  0: "no"',
  );
  expect(codesOf(await exportTo('split'))).not.toContain('shared-pictures');
  await call('labels.set', { ids: [items()[0].id], classId: null });
  expect(codesOf(await exportTo('split'))).toContain('shared-pictures');
});
