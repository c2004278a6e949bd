import { expect, test } from 'vitest';
import { fieldAssociation } from '../../../src/model/evaluation/field-association';

/** Two classes × two cameras, with this many on the diagonal and off it. */
const table = (on: number, off: number) => [
  [on, off],
  [off, on],
];

test.each([
  ['predictions that ignore the camera', table(260, 240), table(10, 10), null],
  ['predictions that follow it as the labels do', table(400, 100), table(15, 5), null],
  ['too few labels to tell', table(400, 100), table(1, 1), null],
  ['predictions that follow it where the labels do not', table(470, 30), table(10, 10), 'exceeds'],
  ['labels and predictions that both go wholly by it', table(495, 5), table(20, 0), 'confounded'],
])('%s', (_, predicted, answered, finding) => {
  expect(fieldAssociation(predicted, answered)).toBe(finding);
});
