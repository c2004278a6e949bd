// Draws the examples of resources/examples that show made-up things: washers, trays of seeds, shapes, and patients' visits.
import { writeFileSync } from 'node:fs';
import { randomGamma, randomLcg, randomNormal } from 'd3-random';
import { zipSync } from 'fflate';
import sharp from 'sharp';

const uniform = randomLcg(0.5);
const between = (low, high) => low + (high - low) * uniform();
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

async function writeZip(name, width, height, drawings) {
  const files = {};
  for (const [i, drawing] of drawings.entries())
    files[`${String(i + 1).padStart(3, '0')}.jpg`] = await sharp(
      Buffer.from(
        `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${drawing}</svg>`,
      ),
    )
      .blur(0.6)
      .jpeg({ quality: 80 })
      .toBuffer();
  writeFileSync(`resources/examples/${name}.zip`, zipSync(files, { mtime: '2020-01-01' }));
}

const FAULTS = [
  '<path d="M150 70l34 38" stroke="#444" stroke-width="3"/>',
  '<circle cx="198" cy="112" r="15" fill="#23262b"/>',
  '<ellipse cx="172" cy="112" rx="16" ry="11" fill="#8a4b1f"/>',
];
/** The first twenty are good. After them, every fifth has a fault. */
const washer = (i) => `<rect width="224" height="224" fill="#23262b"/>
  <linearGradient id="steel"><stop stop-color="hsl(210 8% ${between(76, 80)}%)"/><stop offset="1" stop-color="hsl(210 8% ${between(60, 64)}%)"/></linearGradient>
  <g transform="translate(${between(-2, 2)} ${between(-2, 2)})"><circle cx="112" cy="112" r="62" fill="none" stroke="url(#steel)" stroke-width="50"/>
  <g transform="rotate(${between(0, 360)} 112 112)">${i >= 20 && i % 5 === 0 ? FAULTS[i % 3] : ''}</g></g>`;
await writeZip('parts', 224, 224, times(60, washer));

const SEEDS = [
  () =>
    `<ellipse rx="${between(26, 31)}" ry="${between(14, 17)}" fill="hsl(${between(0, 12)} 55% ${between(28, 34)}%)"/>`,
  () => `<circle r="${between(13, 16)}" fill="hsl(${between(85, 100)} 45% ${between(38, 45)}%)"/>`,
  () =>
    `<ellipse rx="${between(18, 22)}" ry="${between(7, 9)}" fill="hsl(${between(32, 40)} 70% ${between(42, 48)}%)"/>`,
];
const seed = (place) =>
  `<g transform="translate(${65 + 112 * (place % 7) + between(-20, 20)} ${70 + 115 * Math.floor(place / 7) + between(-20, 20)}) rotate(${between(0, 180)})">${SEEDS[Math.floor(between(0, 3))]()}</g>`;
const tray = () =>
  `<rect width="800" height="600" fill="#ebe8e1"/>${times(35, (place) => (uniform() < 0.8 ? seed(place) : '')).join('')}`;
await writeZip('seeds', 800, 600, times(6, tray));

const corners = (radii) =>
  radii.map((r, i) => [Math.sin, (a) => -Math.cos(a)].map((f) => r * f((2 * Math.PI * i) / radii.length)));
const SHAPES = [
  '<circle r="60"/>',
  `<polygon points="${corners(times(10, (i) => (i % 2 ? 30 : 75))).join(' ')}"/>`,
  '<path d="M0 65C-110 -10 -45 -90 0 -35C45 -90 110 -10 0 65"/>',
];
const shape = (i) => `<rect width="224" height="224" fill="hsl(${between(0, 360)} 30% 92%)"/>
  <g fill="hsl(${between(0, 360)} 65% 48%)" transform="translate(${between(95, 130)} ${between(95, 130)}) rotate(${between(-25, 25)}) scale(${between(0.7, 1.15)})">${SHAPES[i % 3]}</g>`;
await writeZip('shapes', 224, 224, times(60, shape));

const WEEKS = [0, 2, 4, 8, 12, 16];
/** Each has its usual value, its spread, and how it moves as a patient gets worse. */
const MEASUREMENTS = [
  { name: 'weight', usual: 78, spread: 2.5, worse: -1 },
  { name: 'pulse', usual: 74, spread: 3, worse: 1 },
  { name: 'crp', usual: 24, spread: 2, worse: 1 },
];
const COURSES = { recovering: (t) => -4 * t, relapsing: (t) => 18 * t * (t - 0.8), stable: () => 0 };
const normal = randomNormal.source(uniform)();
const gamma = randomGamma.source(uniform);

/** A matrix skew-t with 8 degrees of freedom, whose noise carries over from visit to visit. Some cells and visits are missed. */
function patient(i) {
  const group = Object.keys(COURSES)[Math.floor(between(0, 3))];
  const site = uniform() < 0.5 ? 'north' : 'south';
  const w = 1 / gamma(4, 1 / 4)();
  const noise = MEASUREMENTS.map(() => normal());
  return WEEKS.flatMap((week) => {
    const cells = MEASUREMENTS.map(({ usual, spread, worse }, j) => {
      noise[j] = 0.7 * noise[j] + Math.sqrt(1 - 0.7 ** 2) * normal();
      const value =
        usual + spread * (worse * (COURSES[group](week / 16) + 0.8 * w) + Math.sqrt(w) * noise[j]);
      return uniform() < 0.04 ? 'NA' : value.toFixed(1);
    });
    return week > 0 && uniform() < 0.04
      ? []
      : [[`P${String(i + 1).padStart(3, '0')}`, site, group, week, ...cells]];
  });
}
const headings = ['patient', 'site', 'group', 'week', ...MEASUREMENTS.map(({ name }) => name)];
writeFileSync('resources/examples/visits.csv', `${[headings, ...times(240, patient).flat()].join('\n')}\n`);
