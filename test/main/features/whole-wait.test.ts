import { expect, test } from 'vitest';
import { wholeWait } from '../../../src/main/features/whole-wait';

test('the bar never goes back, and its time takes in the stages to come', () => {
  let clock = 0;
  const ofTheWhole = wholeWait(
    [
      { stage: 'first', cost: 100, isSteady: true },
      { stage: 'second', cost: 300, isSteady: true },
    ],
    () => clock,
  );
  const reports = [
    ['first', 0],
    ['first', 10],
    ['first', 50],
    ['other', 1],
    ['second', 0],
    ['second', 50],
  ].map(([stage, done]) => {
    clock += 20;
    return ofTheWhole({ stage, done, total: 100 });
  });
  expect(reports.map(({ done }) => done)).toEqual([0, 25, 125, 125, 250, 625]);
  expect(reports[2].secondsLeft).toBe(175);
});
