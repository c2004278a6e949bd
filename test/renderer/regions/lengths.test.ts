import { expect, test } from 'vitest';
import { millimetresIn } from '../../../src/renderer/regions/lengths';

test.each([
  ['23', 23],
  ['2.3 cm', 23],
  ['2,3cm', 23],
  ['0.023 m', 23],
  ['500 µm', 0.5],
  ['2 Inches', 50.8],
  ['.5 mm.', 0.5],
])('%s is %d mm', (text, length) => expect(millimetresIn(text)).toBeCloseTo(length, 9));

test.each(['2.3 ft', '1 1/2 in', '2 x 3 cm', '0', '-4', 'long'])('%s is refused', (text) =>
  expect(() => millimetresIn(text)).toThrow('is not a length'),
);

test('a comma that may part thousands is not guessed at', () =>
  expect(() => millimetresIn('1,200 um')).toThrow('as 1200 or as 1.200'));
