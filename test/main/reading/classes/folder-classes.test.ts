import { expect, test } from 'vitest';
import type { ClassSource } from '../../../../src/api/imports';
import { classInName, Outline } from '../../../../src/main/reading/classes/outline';
import { findSources } from '../../../../src/main/reading/sources';
import { survey } from '../../../../src/main/reading/survey';
import { fixture } from '../../../support/files';

function classesOf(paths: string, from: ClassSource = 'auto') {
  const files = paths.split(' ').map((below) => ({ below, entry: '', bytes: 0, stamp: '' }));
  const outline = new Outline('root');
  for (const file of files) outline.add(file);
  return files.map((file) => outline.classOf(file, from) ?? '-').join(' ');
}

test.each([
  ['cat/a dog/more/b loose', 'cat dog -'],
  ['train/cat/a train/dog/b test/cat/c val/d', 'cat dog cat -'],
  ['wrapper/seg_train/cat/a wrapper/seg_test/dog/b README', 'cat dog -'],
  ['bullet_train/a bus/b unlabelled/c', 'bullet_train bus -'],
  ['a b', 'root root'],
  ['cat/a dog/b test/c test_images/d', 'cat dog - -'],
  ['bus/a train/b', 'bus train'],
  ['bus/a tank/a train/steam/a train/diesel/a', 'bus tank train train'],
  ['train/bus/a train/train/a test/bus/a test/train/a', 'bus train bus train'],
  ['train/bus/images/a train/train/images/a val/images/a', 'bus train -'],
  ['train/train/cat/a train/train/dog/a test/test/a', 'cat dog -'],
  ['train/cat/a train/dog/a extra/cat/a extra/dog/a', 'cat dog cat dog'],
  ['rose/a tulip/a flowers/rose/a flowers/tulip/a', 'rose tulip rose tulip'],
  ['cat/train/a cat/test/a dog/train/a', 'cat cat dog'],
  ['images/train/a images/val/a labels/train/a.txt', '- - -'],
  ['images/a masks/a', '- -'],
  ['masks/a faces/a', 'masks faces'],
  ['training_set/cats/a test_set/dogs/a single_prediction/a', 'cats dogs -'],
  ['train2017/a val2017/a annotations/a.json', '- - -'],
  ['images/cat/a images/dog/a meta/classes.txt', 'cat dog -'],
  ['test1/a test2/a test3/a', '- - -'],
])('the classes of %s are %s', (paths, classes) => {
  expect(classesOf(paths)).toBe(classes);
});

test('classes can be taken from any level, or from names', () => {
  expect(classesOf('bottle/test/broken/a cable/train/good/a loose', 3)).toBe('broken good -');
  const names = [
    'cat.12.jpg',
    'great_dane_3.png',
    'dog (2).jpg',
    '12_cat.jpg',
    'shine7.jpg',
    'a/IMG_0042.png',
    'B52_1.png',
  ];
  expect(names.map(classInName)).toEqual(['cat', 'great_dane', 'dog', 'cat', 'shine', null, 'B52']);
});

const surveyOf = async (...names: string[]) =>
  survey(
    await findSources({ signal: new AbortController().signal, report() {} }, [fixture('ordinary', ...names)]),
  );

test.each([
  ['defects', ['crack', 'good']],
  ['doubled', ['sick', 'well']],
  ['loose-val', ['ant', 'bee']],
  ['pets', []],
  ['scenes', ['sea', 'wood']],
  ['vehicles', ['bus', 'tank', 'train']],
])('the layout of %s gives %j', async (name, classes) => {
  expect((await surveyOf('false-folder-classes', name)).folders.map((found) => found.name)).toEqual(classes);
});

test('a flat folder has no choice of classes to ask about', async () => {
  expect((await surveyOf('float-tiffs')).choices).toEqual([]);
});
