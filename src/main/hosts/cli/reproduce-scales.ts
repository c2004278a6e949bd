// The tables of the experiments on structured scales.
import { percent } from '../../../api/wording';
import { FAMILY_TITLES } from '../../../model/mixture/families/titles';
import type { FactorsRow } from '../../training/reproduce/factors';
import type { LandsatResults } from '../../training/reproduce/landsat';
import { withSd } from '../../training/reproduce/scores';
import { table } from './terminal';

export function landsatTables({ structures, families, classification }: LandsatResults): string {
  const peers = structures.map(({ rowScale, columnScale, groups, parameters, logLikelihood, peer }) => [
    rowScale,
    columnScale,
    groups,
    peer.parameters,
    parameters,
    ...[peer.logLikelihood, logLikelihood, logLikelihood - peer.logLikelihood].map((value) =>
      value.toFixed(2).replace(/^-0\.00$/, '0.00'),
    ),
  ]);
  const fits = families.map(({ family, groups, logLikelihood, bic, iterations, converged }) => [
    FAMILY_TITLES[family],
    groups,
    logLikelihood.toFixed(1),
    bic.toFixed(1),
    converged ? iterations : `${iterations}+`,
  ]);
  const errors = classification.map(
    ({ family, chosenByBic, rowScale, columnScale, parameters, bic, error }) => [
      FAMILY_TITLES[family],
      chosenByBic ? `auto: ${rowScale}, ${columnScale}` : 'free',
      parameters,
      bic.toFixed(1),
      error.toFixed(3),
    ],
  );
  return [
    'Matrix normal mixtures of the 845 test items, beside those of the R package MatTransMix.',
    table(
      [['rows', 'columns', 'G', 'parameters, R', 'ours', 'log-likelihood, R', 'ours', 'gain'], ...peers],
      2,
    ),
    'The five families with free scales, on the same items. A + marks a fit that did not converge.',
    table([['family', 'G', 'log-likelihood', 'BIC', 'iterations'], ...fits]),
    ...(errors.length > 0
      ? [
          'Fitted to the training items, and scored on the test items.',
          table([['family', 'scales', 'parameters', 'BIC', 'error'], ...errors], 2),
        ]
      : []),
  ].join('\n\n');
}

export const factorsTable = (rows: FactorsRow[]): string =>
  table(
    [
      ['labelled', 'family', 'scales', 'parameters', 'BIC', 'ARI (sd)', 'error (sd)'],
      ...rows.map(({ labelled, family, rowScale, parameters, bic, ari, error }) => [
        percent(labelled, 0),
        FAMILY_TITLES[family],
        rowScale.includes(':') ? rowScale : 'free',
        parameters,
        bic.toFixed(0),
        withSd(ari),
        withSd(error),
      ]),
    ],
    3,
  );
