import { groupBy, mean } from '../../src/model/numeric/arrays';
import { CHECKS, type Draw, type Reading, shareOf } from './measure';

export type Result = Draw & { case: string; set: string; draw: number };

const holds = ([low, high]: number[], value: number): boolean => low - 1e-9 <= value && value <= high + 1e-9;
const isCovered = ({ estimate, accuracy }: Reading): boolean =>
  estimate !== null && holds(estimate.interval, accuracy);
const figure = (value: number, digits = 2): string => (Number.isNaN(value) ? '–' : value.toFixed(digits));

/** One figure for each number of checks. */
const byChecks = (results: Result[], of: (readings: Reading[]) => number, digits?: number): string =>
  CHECKS.map((_, stage) => figure(of(results.map(({ readings }) => readings[stage])), digits)).join(' / ');

const countsOf = (readings: Reading[]): Reading['counts'] => readings.flatMap(({ counts }) => counts);

const coverage = (results: Result[]): Record<string, string | number> => ({
  draws: results.length,
  warned: figure(shareOf(results, ({ warnings }) => warnings.length > 0)),
  'covered or warned': figure(
    shareOf(results, ({ warnings, readings }) => warnings.length > 0 || isCovered(readings[0])),
  ),
  'accuracy covered': byChecks(results, (readings) => shareOf(readings, isCovered)),
  width: byChecks(results, (readings) =>
    mean(readings.flatMap(({ estimate }) => (estimate ? estimate.interval[1] - estimate.interval[0] : []))),
  ),
  'counts covered': byChecks(results, (readings) =>
    shareOf(countsOf(readings), ({ interval, truth }) => holds(interval, truth)),
  ),
  'count error': byChecks(
    results,
    (readings) => mean(countsOf(readings).map(({ estimate, truth }) => Math.abs(estimate - truth))),
    3,
  ),
  uncorrected: figure(
    mean(
      results.flatMap(({ readings }) =>
        readings[0].counts.map(({ assigned, truth }) => Math.abs(assigned - truth)),
      ),
    ),
    3,
  ),
});

function unfamiliar(results: Result[]): Record<string, string | number> {
  const found = results.flatMap(({ missing }) => missing ?? []);
  return {
    draws: results.length,
    'of the top 30': figure(mean(found.map(({ ofTop }) => ofTop))),
    'its images marked': figure(mean(found.map(({ marked }) => marked))),
    'others marked': figure(mean(found.map(({ othersMarked }) => othersMarked))),
    warned: figure(shareOf(results, ({ warnings }) => warnings.includes('unfamiliar'))),
  };
}

const tabulate = (groups: Iterable<[string, Result[]]>, rowOf: (results: Result[]) => object): void =>
  console.table(Object.fromEntries([...groups].map(([name, results]) => [name, rowOf(results)])));

export function report(results: Result[]): void {
  console.log(
    `Figures with strokes are after ${CHECKS.join(' / ')} spot checks. No figure counts as not covered.`,
  );
  for (const [name, own] of groupBy(results, (result) => result.case)) {
    const rows: [string, Result[]][] = [...groupBy(own, ({ set }) => set), ['all', own]];
    console.log(`\n## ${name}`);
    tabulate(rows, coverage);
    if (own.some(({ missing }) => missing)) tabulate(rows, unfamiliar);
  }
}
