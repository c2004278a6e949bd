import type { ReactNode } from 'react';
import { type ChartSeries, LineChart } from '../../parts/LineChart';
import { FoldOut } from '../../results/FoldOut';
import { useScoreHistory } from '../../runs/useScoreHistory';
import { useWorkspace } from '../../workspace/context';
import { HIGH_ACCURACY, hasLevelledOff } from './suggestions';

const TITLE = 'Accuracy as your labels grew';

/** It reads in both themes, and on paper. */
const RANGE_GREY = '#8a8e99';

export function LearningCurve(): ReactNode {
  const { project } = useWorkspace();
  const history = useScoreHistory();
  if (history.length < 2) return null;
  const bound = (end: 0 | 1, name?: string): ChartSeries => ({
    name,
    look: 'dashed',
    colour: RANGE_GREY,
    points: history.map(({ labelled, interval }) => ({ x: labelled, y: interval[end] })),
  });
  const guesses = history.map(({ labelled, accuracy }) => ({ x: labelled, y: accuracy }));
  const [before, last] = history.slice(-2);
  const outlook = hasLevelledOff({ history, project })
    ? 'The line has levelled off, so more labels will add little.'
    : last.accuracy >= HIGH_ACCURACY
      ? 'Few mistakes are left, so more labels can add only a little.'
      : last.accuracy > before.accuracy
        ? 'The line is still rising, so more labels should help.'
        : 'It is too early to say whether more labels will help. A spot check will steady the line.';
  return (
    <FoldOut title={TITLE}>
      <p className="quiet">{outlook}</p>
      <LineChart
        title={TITLE}
        x={{ title: 'Labels', unit: 'whole' }}
        y={{ title: 'Accuracy', unit: 'share' }}
        series={[{ name: 'Best estimate', points: guesses, look: 'marked' }, bound(0, '95% range'), bound(1)]}
      />
    </FoldOut>
  );
}
