import sharp from 'sharp';
import { expect, test } from 'vitest';
import { findObjects } from '../../../src/model/regions/objects';
import { boxAround, matchBoxes, measure, type Outline } from '../../../src/model/regions/outlines';
import { looksLikeSeveral } from '../../../src/model/regions/several';

const grid = { rows: 240, cols: 320 };
const extent = { width: 320, height: 240 };

/** Drawn things, each with its true outline. */
function oval(x: number, y: number, across: number, down: number, fill = 'url(#bean)') {
  const outline: Outline = [
    [x - across, y - down],
    [x + across, y + down],
  ];
  return { outline, svg: `<ellipse cx="${x}" cy="${y}" rx="${across}" ry="${down}" fill="${fill}"/>` };
}
const bean = (x: number, y: number, fill?: string) => oval(x, y, 15, 11, fill);
const coin = (x: number, y: number) => oval(x, y, 30, 30, '#eee');
const alone = (fill?: string) => [bean(280, 30, fill), bean(230, 30, fill), bean(280, 75, fill)];
/** Three rows of three, pressed so close that they leave no gaps. */
const heap = [0, 1, 2].flatMap((row) =>
  [0, 1, 2].map((place) => bean(90 + 28 * place + 14 * (row % 2), 120 + 19 * row)),
);

async function outlinesOf(things, ground: string, beneath = '', splitting = 1) {
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="320" height="240">
    <radialGradient id="bean"><stop stop-color="#654"/><stop offset="0.6" stop-color="#432"/><stop offset="1" stop-color="#140c08"/></radialGradient>
    <filter id="soft" x="-1" y="-1" width="3" height="3"><feGaussianBlur stdDeviation="3"/></filter>
    <rect width="320" height="240" fill="${ground}"/>${beneath}${things.map((thing) => thing.svg).join('')}</svg>`;
  const rgb = await sharp(Buffer.from(svg)).removeAlpha().raw().toBuffer();
  return findObjects(grid, rgb, { sensitivity: 1, splitting, smallest: 0.2 }).outlines;
}

async function expectFound(things, ground: string, beneath = '', leastOverlap = 0.6) {
  const found = (await outlinesOf(things, ground, beneath)).map((outline) => boxAround(outline, extent));
  const drawn = things.map(({ outline }) => boxAround(outline, extent));
  expect([found.length, matchBoxes(drawn, found, leastOverlap).length]).toEqual([
    things.length,
    things.length,
  ]);
}

test('dark beans are parted by the lines between them, at the size of those that lie alone', () =>
  expectFound([...heap, ...alone(), coin(260, 180)], '#555'));

test('and by their own size, where only a coin lies alone', () =>
  expectFound([...heap, coin(260, 180)], '#555'));

test('a dark bean that touches a bright coin is found', () =>
  expectFound([...alone(), coin(100, 150), bean(144, 150)], '#555'));

test('a shadow is no part of what casts it', () => {
  const beans = [...alone('#211'), bean(100, 150, '#211')];
  const shadows = beans.map(({ svg }) => svg.replace('#211', '#666')).join('');
  return expectFound(beans, '#ccc', `<g transform="translate(9 7)" filter="url(#soft)">${shadows}</g>`, 0.75);
});

test('nor is the halo round a bean that is as light as the ground', () => {
  const beans = [...alone('#754'), bean(100, 150, '#754')];
  const halos = beans
    .map(({ svg }) => svg.replace('fill="#754"', 'stroke="#444" stroke-width="16"'))
    .join('');
  const rimmed = beans.map((each) => ({ ...each, svg: each.svg.replace('/>', ' stroke="#211"/>') }));
  return expectFound(rimmed, '#666', `<g filter="url(#soft)">${halos}</g>`);
});

test.each([1, 0.1])('a ruler of opacity %s and a corner of the table are no objects', (opacity) => {
  const marks = [...Array(40).keys()].map(
    (i) => `<rect x="20" y="${22 + 5 * i}" width="${i % 5 ? 8 : 18}" height="2"/>`,
  );
  const ruler = `<rect x="20" y="20" width="40" height="200" fill="#369" fill-opacity="${opacity}" stroke="#222" stroke-width="2"/>${marks.join('')}`;
  const corner = '<path d="M210 240L320 205V240Z" fill="#753"/>';
  return expectFound([...alone('#211'), bean(75, 120, '#211')], '#ccc', ruler + corner);
});

test('long straight things are objects where they are what is photographed', async () => {
  const nails = [40, 110, 180].map((y) => `<rect x="40" y="${y}" width="230" height="14" fill="#333"/>`);
  expect(await outlinesOf([], '#ccc', nails.join(''))).toHaveLength(3);
});

test('a chipped bean stays one, and so does a large stone among beans', async () => {
  const chipped = {
    ...bean(60, 50),
    svg: `${bean(60, 50, '#211').svg}<circle cx="60" cy="39" r="5" fill="#ccc"/>`,
  };
  const stone = {
    outline: [
      [60, 110],
      [160, 200],
    ],
    svg: '<path d="M60 150L100 110L150 120L160 180L100 200Z" fill="#444"/>',
  };
  await expectFound([...alone('#211'), chipped, stone], '#ccc');
});

test('an outline round two beans looks like several, and a coin does not', async () => {
  const outlines = await outlinesOf(
    [...alone(), coin(260, 180), bean(80, 100), bean(106, 106)],
    '#ccc',
    '',
    0,
  );
  const lengths = looksLikeSeveral(outlines).map(({ index }) => measure(outlines[index]));
  expect(lengths).toHaveLength(1);
  expect(lengths[0].length).toBeGreaterThan(1.8 * lengths[0].width);
});
