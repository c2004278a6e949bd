import { expect, test } from 'vitest';
import { likelyOrder } from '../../src/api/grades';

test.each([
  ['mild,Moderate,none,severe', 'none,mild,Moderate,severe'],
  ['high,low,medium,ungradable', 'low,medium,high'],
  ['grade 10,grade 2,grade 0', 'grade 0,grade 2,grade 10'],
  ['0,1,2,3', undefined],
  ['normal,severe', undefined],
  ['mild,slight,severe,none', undefined],
  ['low,medium,high,cat,dog', undefined],
])('the classes %s suggest the order %s', (names, order) => {
  expect(likelyOrder(names.split(','))?.join()).toBe(order);
});
