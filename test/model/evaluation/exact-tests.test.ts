import { expect, test } from 'vitest';
import {
  binomialCdf,
  chanceOfMistakes,
  exactInterval,
  mcNemar,
} from '../../../src/model/evaluation/exact-tests';
import answers from '../../fixtures/judging/answers.json';

test('the exact tests agree with SciPy, from ten items to a million', () => {
  for (const [count, trials, chance, known] of answers.binomial)
    expect(binomialCdf(count, trials, chance) / known).toBeCloseTo(1, 7);
  for (const [count, trials, ...known] of answers.intervals)
    expect(exactInterval(count, trials)).toEqual(known.map((bound) => expect.closeTo(bound, 9)));
  for (const [fixed, broken, known] of answers.mcNemar)
    expect(mcNemar(fixed, broken) / known).toBeCloseTo(1, 7);
  for (const [wrong, tested, allWrong, allTested, known] of answers.fisher)
    expect(chanceOfMistakes({ wrong, tested }, { wrong: allWrong, tested: allTested }) / known).toBeCloseTo(
      1,
      7,
    );
  expect(mcNemar(0, 0)).toBe(1);
});
