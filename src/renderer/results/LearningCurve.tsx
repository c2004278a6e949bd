import type { ReactNode } from 'react';
import { useScoreHistory } from '../fit/useScoreHistory';
import { themeColour } from '../parts/appearance';
import { Card } from '../parts/controls';
import { LineChart, type Series } from '../parts/LineChart';

const TITLE = 'Accuracy as your labels grew';

export function LearningCurve(): ReactNode {
  const history = useScoreHistory();
  if (history.length < 2) return null;
  const bound = (end: 0 | 1, name?: string): Series => ({
    name,
    look: 'dashed',
    colour: themeColour('quiet'),
    points: history.map(({ labelled, interval }) => ({ x: labelled, y: interval[end] })),
  });
  const guesses = history.map(({ labelled, accuracy }) => ({ x: labelled, y: accuracy }));
  return (
    <Card title={TITLE} tools={<small>When the line levels off, more labels add little</small>}>
      <LineChart
        title={TITLE}
        x={{ title: 'Labels', unit: 'whole' }}
        y={{ title: 'Accuracy', unit: 'share' }}
        series={[{ name: 'Best guess', points: guesses, look: 'marked' }, bound(0, 'Likely range'), bound(1)]}
      />
    </Card>
  );
}
