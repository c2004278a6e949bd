import { expect, test } from 'vitest';
import { areTelling, namesIn } from '../../src/api/class-names';

test('a name tells something only if it has words of its own', () => {
  expect(areTelling(['c1', 'type-3', 'Class B', '7', 'stage 1', 'stage 2', 'ox', 'red_fox', 'Möwe'])).toEqual(
    [...Array(6).fill(false), ...Array(3).fill(true)],
  );
});

test.each([
  ['fox, hare; fox', ['fox', 'hare']],
  ['1. fox\r\n2) hare, brown\r\n\r\n- elk,\r\n', ['fox', 'hare, brown', 'elk']],
  ['fox\thare\n', ['fox', 'hare']],
  ['fox, hare\n', ['fox', 'hare']],
])('the names in %j', (text, names) => expect(namesIn(text)).toEqual(names));
