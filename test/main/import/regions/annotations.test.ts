import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { openProject } from '../../../support/backend';
import { greyPng, write } from '../../../support/files';
import { tray } from '../../../support/trays';

async function read(files: Record<string, unknown>, picture = tray([]).jpeg()) {
  const project = await openProject();
  const folder = join(project.folder, 'set');
  write(join(folder, 'images', 'a.jpg'), await picture.toBuffer());
  await project.add(folder);
  for (const [name, contents] of Object.entries(files))
    write(
      join(folder, name),
      typeof contents === 'string' || contents instanceof Uint8Array ? contents : JSON.stringify(contents),
    );
  const offer = await project.call('regions.offer', {});
  const report = await project.call('regions.cut', { source: { kind: 'annotations', from: folder } });
  return {
    offer,
    report,
    found: (await project.rows()).map(({ path, label }) => `${path.split('=')[1]} ${label}`.trim()),
  };
}

const coco = (annotations, image = {}) => ({
  images: [{ id: 7, file_name: 'a.jpg', width: 600, height: 400, ...image }],
  categories: [{ id: 1, name: 'fox' }],
  annotations: annotations.map((each) => ({ image_id: 7, category_id: 1, ...each })),
});
const voc = (source, from) =>
  `<annotation><filename>old.jpg</filename>${source}<size><width>600</width><height>400</height></size><object><name>fox</name><bndbox><xmin>${from}</xmin><ymin>${from - 20}</ymin><xmax>180</xmax><ymax>120</ymax></bndbox></object></annotation>`;
const studio = [
  {
    original_width: 600,
    original_height: 400,
    value: { x: 10, y: 10, width: 20, height: 20, rotation: 0, rectanglelabels: ['fox'] },
  },
];
const mask = (valueAt) =>
  Array.from({ length: 240_000 }, (_, at) => (at >= 24_000 && at < 72_000 ? valueAt(at % 600) : 0));

test.each([
  ['COCO', { 'c.json': coco([{ bbox: [60, 40, 120, 80] }, { bbox: [0, 0, 9, 9], iscrowd: 1 }]) }, 'fox'],
  [
    'COCO of half the size',
    { 'c.json': coco([{ bbox: [30, 20, 60, 40] }], { width: 300, height: 200 }) },
    'fox',
  ],
  ['COCO with scores', { 'c.json': coco([{ bbox: [60, 40, 120, 80], score: 0.9 }]) }, ''],
  ['COCO whose scores are all 1', { 'c.json': coco([{ bbox: [60, 40, 120, 80], score: 1 }]) }, 'fox'],
  ['COCO with an empty score', { 'c.json': coco([{ bbox: [60, 40, 120, 80], score: null }]) }, 'fox'],
  ['VOC from a tool', { 'Annotations/a.xml': voc('', 60) }, 'fox'],
  [
    'the original VOC',
    { 'Annotations/a.xml': voc('<source><database>The VOC2007 Database</database></source>', 61) },
    'fox',
  ],
  ['YOLO', { 'labels/a.txt': '1 0.2 0.2 0.2 0.2\r\n', 'data.yaml': 'names: [hare, fox]' }, 'fox'],
  ['a YOLO polygon', { 'images/a.txt': '0 0.1 0.1 0.3 0.1 0.2 0.3', 'classes.txt': 'fox\n' }, 'fox'],
  ['YOLO with confidences', { 'labels/a.txt': '1 0.2 0.2 0.2 0.2 0.8' }, ''],
  ['YOLO from a tracker', { 'labels/a.txt': '1 0.2 0.2 0.2 0.2 0.8 17' }, ''],
  [
    'LabelMe',
    {
      'images/a.json': {
        imagePath: '..\\images\\a.jpg',
        shapes: [
          {
            label: 'fox',
            shape_type: 'rectangle',
            points: [
              [180, 120],
              [60, 40],
            ],
          },
        ],
      },
    },
    'fox',
  ],
  [
    'CVAT',
    {
      'c.xml':
        '<annotations><image name="a.jpg" width="600" height="400"><polygon label="fox" points="60,40;180,40;99,120"/></image></annotations>',
    },
    'fox',
  ],
  [
    'Label Studio',
    { 's.json': [{ data: { image: '/data/upload/1/0a1b2c3d-a.jpg' }, annotations: [{ result: studio }] }] },
    'fox',
  ],
  [
    'Label Studio’s predictions',
    { 's.json': [{ data: { image: 'a.jpg' }, predictions: [{ result: studio }] }] },
    '',
  ],
  [
    'MegaDetector',
    {
      'm.json': {
        images: [
          {
            file: 'images/a.jpg',
            detections: [
              { conf: 0.9, bbox: [0.1, 0.1, 0.2, 0.2] },
              { conf: 0.01, bbox: [0, 0, 1, 1] },
            ],
          },
        ],
      },
    },
    '',
  ],
  [
    'a table of corners',
    { 't.csv': 'filename;width;height;class;xmin;ymin;xmax;ymax\na.jpg;600;400;fox;60,0;40;180;120' },
    'fox',
  ],
  ['a table of sizes', { 't.tsv': 'image\tx\ty\tw\th\tlabel\na.jpg\t60\t40\t120\t80\tfox' }, 'fox'],
  [
    'a table under a title',
    { 't.csv': 'sep=;\nSurvey of March\n\nimage;x;y;w;h;label\na.jpg;60;40;120;80;fox' },
    'fox',
  ],
  [
    'a mask',
    { 'masks/a.png': greyPng(Uint8Array.from(mask((x) => (x >= 60 && x < 180 ? 255 : 0))), 600) },
    '',
  ],
])('%s', async (_, files, label) => {
  const { found, offer, report } = await read(files);
  expect([found, offer !== null, report.skipped]).toEqual([[`60,40,120,80 ${label}`.trim()], true, []]);
});

test('touching objects of a 16-bit mask stay apart', async () => {
  const values = Uint16Array.from(mask((x) => (x < 100 ? 300 : x < 200 ? 301 : 0)));
  const png = await sharp(values, { raw: { width: 600, height: 400, channels: 1 } })
    .toColourspace('grey16')
    .png()
    .toBuffer();
  expect((await read({ 'a_cp_masks.png': png })).found).toEqual(['0,40,100,80', '100,40,100,80']);
});

test('a box on a picture that is stored on its side is turned with it', async () => {
  const picture = tray([]).withMetadata({ orientation: 6 }).jpeg();
  expect((await read({ 'c.json': coco([{ bbox: [60, 40, 120, 80] }]) }, picture)).found).toEqual([
    '280,60,80,120 fox',
  ]);
});

test('bad annotations are reported, and the rest are read', async () => {
  const boxes = [
    [700, 0, 9, 9],
    [5, 5, 0, 9],
    [590, 0, 20, 9],
    ['a', 0, 1, 1],
  ].map((bbox) => ({ bbox }));
  const { found, report } = await read({
    'c.json': coco([...boxes, { image_id: 8, bbox: [0, 0, 9, 9] }]),
    'd.json': '{"images":',
  });
  expect(found).toEqual(['590,0,10,9 fox']);
  expect(report.skipped.map(({ reason }) => reason)).toEqual([
    'it is not valid JSON',
    '"the image with the id 8" is no picture of this project',
    'its annotation 1 is outside the picture',
    'its annotation 2 has no size',
    'its annotation 4 has no place that can be read',
  ]);
});
