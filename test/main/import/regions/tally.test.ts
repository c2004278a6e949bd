import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { countLeftOut } from '../../../../src/api/tally';
import { openProject } from '../../../support/backend';
import { greyPng, write } from '../../../support/files';

const FIXTURES = join(import.meta.dirname, '../../../fixtures/annotations');

async function projectOfTray() {
  const project = await openProject();
  await project.add(join(FIXTURES, 'tray.jpg'));
  const survey = (from: string) => project.call('regions.survey', { source: { kind: 'annotations', from } });
  return { project, survey };
}

type Box = number[];
const json = (value: unknown) => ({ 'a.json': JSON.stringify(value) });
const corners = ([x, y, w, h]: Box) => [
  [x, y],
  [x + w, y],
  [x + w, y + h],
  [x, y + h],
];
const shares = ([x, y, w, h]: Box) => [x / 160, y / 100, w / 160, h / 100];
function studio(box: Box) {
  const [x, y, width, height] = shares(box).map((share) => 100 * share);
  return { x, y, width, height, original_width: 160, original_height: 100 };
}

const WRITERS: Record<string, (boxes: Box[]) => Record<string, string>> = {
  COCO: (boxes) =>
    json({
      images: [{ id: 1, file_name: 'tray.jpg' }],
      annotations: boxes.map((bbox) => ({ image_id: 1, bbox })),
    }),
  MegaDetector: (boxes) =>
    json({
      images: [{ file: 'tray.jpg', detections: boxes.map((box) => ({ conf: 0.9, bbox: shares(box) })) }],
    }),
  LabelMe: (boxes) => json({ imagePath: 'tray.jpg', shapes: boxes.map((box) => ({ points: corners(box) })) }),
  'Label Studio': (boxes) =>
    json([
      {
        data: { image: 'tray.jpg' },
        annotations: [{ result: boxes.map((box) => ({ value: studio(box) })) }],
      },
    ]),
  'short Label Studio': (boxes) => json([{ image: 'tray.jpg', label: boxes.map(studio) }]),
  GeoJSON: (boxes) => ({
    'tray.geojson': JSON.stringify(
      boxes.map((box) => ({ type: 'Feature', geometry: { type: 'Polygon', coordinates: [corners(box)] } })),
    ),
  }),
  VOC: (boxes) => ({
    'tray.xml': `<annotation>${boxes.map(([x, y, w, h]) => `<object><bndbox><xmin>${x}</xmin><ymin>${y}</ymin><xmax>${x + w}</xmax><ymax>${y + h}</ymax></bndbox></object>`).join('')}</annotation>`,
  }),
  CVAT: (boxes) => ({
    'a.xml': `<annotations><image name="tray.jpg">${boxes.map((box) => `<polygon points="${corners(box).join(';')}"/>`).join('')}</image></annotations>`,
  }),
  YOLO: (boxes) => ({
    'tray.txt': boxes
      .map(shares)
      .map(([x, y, w, h]) => `0 ${x + w / 2} ${y + h / 2} ${w} ${h}`)
      .join('\n'),
  }),
  table: (boxes) => ({ 'a.csv': ['image,x,y,w,h', ...boxes.map((box) => `tray.jpg,${box}`)].join('\n') }),
};

test('every entry of every format is used or has a reason', async () => {
  const { project, survey } = await projectOfTray();
  // Places from 8 on are outside the picture, and a place that comes twice is a double.
  const drawn = fc.array(fc.tuple(fc.nat(9), fc.constantFrom(0, 12, 12, 12)), {
    minLength: 1,
    maxLength: 12,
  });
  for (const [i, places] of fc.sample(drawn, { seed: 1, numRuns: 6 }).entries()) {
    const boxes = places.map(([place, side]) => [20 * place + 2, 10, side, 12]);
    const sound = boxes.filter(([x, , w]) => x < 160 && w > 0);
    const objects = new Set(sound.map(([x]) => x)).size;
    for (const [format, writer] of Object.entries(WRITERS)) {
      const folder = join(project.folder, `${format} ${i}`);
      for (const [name, text] of Object.entries(writer(boxes))) write(join(folder, name), text);
      const { tally } = await survey(folder);
      expect([format, tally.entries, tally.used, countLeftOut(tally)]).toEqual([
        format,
        boxes.length,
        objects,
        boxes.length - objects,
      ]);
    }
    const pixels = new Uint8Array(16_000).map((_, at) =>
      sound.some(([x]) => at < 1600 && at % 160 >= x && at % 160 < x + 12) ? 255 : 0,
    );
    pixels[8000] = 255;
    write(join(project.folder, `masks ${i}`, 'tray.png'), greyPng(pixels, 160));
    expect((await survey(join(project.folder, `masks ${i}`))).tally).toMatchObject({
      entries: objects + 1,
      used: objects,
      leftOut: [{ count: 1 }],
    });
  }
});

test('what Datumaro, supervision and labelme wrote gives the objects that were drawn', async () => {
  const { project } = await projectOfTray();
  const drawn = [
    [10, 8, 30, 20, 'bean'],
    [60, 30, 24, 40, 'lentil'],
    [100, 10, 36, 28, 'bean'],
  ] as const;
  for (const name of readdirSync(join(FIXTURES, 'written'))) {
    await project.call('regions.cut', {
      source: { kind: 'annotations', from: join(FIXTURES, 'written', name) },
    });
    const found = (await project.rows())
      .map(({ path, label }) => ({ box: path.split('=')[1].split(',').map(Number), label }))
      .sort((a, b) => a.box[0] - b.box[0])
      // The tools differ by a pixel on where a box begins and ends.
      .map(({ box, label }, i) => [
        ...box.map((value, k) => (Math.abs(value - Number(drawn[i]?.[k])) <= 1 ? drawn[i][k] : value)),
        label,
      ]);
    expect.soft(found, name).toEqual(drawn);
    await project.call('regions.clear', {});
  }
});

test('every row of a table of labels is used or has a reason', async () => {
  const { project } = await projectOfTray();
  const file = join(project.folder, 'labels.csv');
  write(
    file,
    'path,label,status\ntray.jpg,bean,\ntray.jpg,bean,\ntray.jpg,,\ntray.jpg,pea,predicted\nother.jpg,bean,\n',
  );
  const { tally } = await project.call('labels.table', { file, as: 'label', apply: false });
  expect([tally.entries, tally.used, tally.joined, tally.leftOut.map(({ first }) => first).sort()]).toEqual([
    5,
    1,
    1,
    ['row 4', 'row 5', 'row 6'],
  ]);
});
