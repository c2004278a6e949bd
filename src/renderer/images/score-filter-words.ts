// How the filters on a run's tested items are put into words.
import type { ScoreFilter } from '../../api/score-filters';

interface Words {
  title: string;
  empty: string;
}

type Of<Kind> = ScoreFilter & { kind: Kind };

const NO_SIDE = 'No tested image is on this side of the threshold.';

export const SCORE_FILTER_WORDS = {
  mistakes: (): Words => ({ title: 'Mistakes', empty: 'The run gets every tested image here right.' }),
  fixed: ({ other }: Of<'fixed'>): Words => ({
    title: `Right here, wrong in run ${other}`,
    empty: 'This run fixed none of the other’s mistakes.',
  }),
  broken: ({ other }: Of<'broken'>): Words => ({
    title: `Wrong here, right in run ${other}`,
    empty: 'This run gets right all that the other did.',
  }),
  'above-threshold': (): Words => ({ title: 'From the threshold up', empty: NO_SIDE }),
  'below-threshold': (): Words => ({ title: 'Below the threshold', empty: NO_SIDE }),
};
