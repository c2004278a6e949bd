import { expect, test } from 'vitest';
import { matchNames, sharedLength } from '../../../src/renderer/parts/names';

const kept = (...names) => names.map((name) => name.slice(sharedLength(name, names)));

test('a name keeps the whole words that tell it from the others', () => {
  expect(kept('Handwritten number 1', 'Handwritten number 12', 'Handwritten number 13')).toEqual([
    '1',
    '12',
    '13',
  ]);
  expect(kept('defect_scratch', 'defect_scrape', 'good')).toEqual(['scratch', 'scrape', 'good']);
  expect(kept('surfaceCrack', 'surfaceCraze')).toEqual(['Crack', 'Craze']);
  expect(kept('dandelion', 'dandelions')).toEqual(['dandelion', 'dandelions']);
  expect(kept('手書きの数字その一', '手書きの数字その二')).toEqual(['一', '二']);
  expect(kept('weather 🌞', 'weather 🌝')).toEqual(['🌞', '🌝']);
});

test('an exact name beats one that begins with the text, which beats one that holds it', () => {
  const all = ['abnormal', 'normalised', 'Normal', 'normal', 'other'].map((name) => ({ name }));
  const { found, exact } = matchNames(all, ' normal ');
  expect(found.map(({ name }) => name)).toEqual(['normal', 'Normal', 'normalised', 'abnormal']);
  expect(exact).toBe(2);
});
