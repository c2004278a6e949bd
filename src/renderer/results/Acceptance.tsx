import { type ReactNode, useState } from 'react';
import type { Run } from '../../api/runs';
import { counted, percent } from '../../api/wording';
import { call } from '../backend/connection';
import { themeColour } from '../parts/appearance';
import { Button, Card } from '../parts/controls';
import { LineChart, type Series } from '../parts/LineChart';
import { attempt, notify } from '../parts/Toasts';

const USUAL_ACCURACY = 0.98;

export function Acceptance({ run: { run, acceptance } }: { run: Run }): ReactNode {
  const [place, setPlace] = useState(Math.max(0, acceptance.filter(({ expected }) => expected >= USUAL_ACCURACY).length - 1));
  const point = acceptance[place];
  if (!point) return null;
  const series: Series[] = [
    { name: 'Expected from the confidences', points: acceptance.map(({ share, expected }) => ({ x: share, y: expected })) },
    {
      name: 'Measured on the scored items',
      colour: themeColour('quiet'),
      look: 'dashed',
      points: acceptance.flatMap(({ share, measured }) => (measured === null ? [] : { x: share, y: measured })),
    },
    { look: 'marked', points: [{ x: point.share, y: point.expected }] },
  ];
  const accept = async (): Promise<void> =>
    notify(
      `Accepted ${counted(await call('labels.accept', { run, minConfidence: point.confidence }), 'prediction')}. The rest are under Unlabelled.`,
    );
  return (
    <Card title="Accept the sure ones, and check the rest">
      <LineChart
        title="Accuracy against the share accepted"
        x={{ title: 'Share accepted, most confident first', unit: 'share' }}
        y={{ title: 'Accuracy', unit: 'share' }}
        series={series}
      />
      <input
        type="range"
        aria-label="Share to accept"
        min={0}
        max={acceptance.length - 1}
        value={place}
        onChange={(event) => setPlace(event.target.valueAsNumber)}
      />
      <div className="row">
        <p className="grow">
          From {percent(point.confidence)} confidence up: <b>{percent(point.share, 0)}</b> of the unlabelled, about{' '}
          <b>{percent(point.expected)}</b> right.
        </p>
        <Button className="primary" onClick={() => attempt(accept)}>
          Accept these
        </Button>
      </div>
    </Card>
  );
}
