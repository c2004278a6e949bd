// Does `auto` find the structure that the data were drawn from? `npm run bench:scales -- [draws]`
import { adjustedRandIndex, type Family, fit, predict, sample } from '../src/model';
import { mean, range } from '../src/model/numeric/arrays';
import { structuredModel } from '../test/support/structured-models';

/** Between them, every structure of the columns, and every shape and both volumes of the rows. */
const CASES: [Family, string, string][] = [
  ['normal', 'EVE', 'II'],
  ['normal', 'factors:1', 'EV'],
  ['skew-t', 'VEV', 'factors:2'],
  ['skew-t', 'EEI', 'VV'],
  ['gh', 'VVI', 'EE'],
  ['gh', 'EEE', 'VI'],
  ['vg', 'lags:1', 'EI'],
  ['vg', 'EII', 'VE'],
  ['nig', 'VEE', 'lags:2'],
  ['nig', 'EVV', 'EE'],
];
const ROWS = 4;
const COLS = 6;
const ITEMS = 300;
/** Twice what two fits of one model may differ by, at the default tolerance. */
const SAME_BIC = 0.04;

const draws = Number(process.argv[2] ?? 10);
console.log('family, rows, columns: found, as good a BIC, pairs tried, ARI');
for (const [family, rowScale, columnScale] of CASES) {
  const results = range(draws).map((seed) => {
    const truth = structuredModel(family, rowScale, columnScale, ROWS, COLS, seed);
    const { matrices, labels } = sample(truth, ITEMS, { seed });
    const chosen = fit(matrices, { family, groups: 2, rowScale: 'auto', columnScale: 'auto' });
    const named = fit(matrices, { family, groups: 2, rowScale, columnScale, starts: 1 });
    return [
      Number(chosen.rowScale === rowScale && chosen.columnScale === columnScale),
      Number(chosen.bic > named.bic - SAME_BIC),
      chosen.structures?.length ?? 0,
      adjustedRandIndex(labels, predict(chosen, matrices).predicted),
    ];
  });
  const [found, asGood, tried, ari] = range(4).map((column) => mean(results.map((row) => row[column])));
  const outOf = (share: number): string => `${Math.round(share * draws)}/${draws}`;
  console.log(
    `${family}, ${rowScale}, ${columnScale}: ${outOf(found)}, ${outOf(asGood)}, ${tried.toFixed(0)}, ${ari.toFixed(3)}`,
  );
}
