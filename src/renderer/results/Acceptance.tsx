import { type ReactNode, useState } from 'react';
import type { Filter } from '../../api/items';
import type { ScoredRun } from '../../api/runs';
import type { AcceptancePoint } from '../../api/scores';
import { counted, number } from '../../api/wording';
import { useRequest } from '../backend/queries';
import { themeColour } from '../parts/appearance';
import { Button, Card } from '../parts/controls';
import { type ChartSeries, LineChart } from '../parts/LineChart';
import { attempt, notifyUndoable } from '../parts/Toasts';
import { useSettled } from '../parts/useSettled';
import { answerOf, Badge, confidenceText } from '../workspace/Badge';
import { useWorkspace } from '../workspace/context';
import { coverOf, Picture } from '../workspace/Picture';
import { showItems } from '../workspace/view';

const USUAL_ACCURACY = 0.98;
/** More than the widest card has room for. */
const PREVIEWED = 14;

function Preview({ ids, run }: { ids: number[]; run: number }): ReactNode {
  const workspace = useWorkspace();
  const { data: items = [] } = useRequest('items.get', { ids, run }, { keep: true });
  return (
    <span className="preview-tiles">
      {items.map((item) => {
        const answer = answerOf(workspace, item);
        return (
          <span key={item.id}>
            <Picture id={coverOf(item)} />
            {answer && <Badge answer={{ ...answer, confidence: undefined }} />}
          </span>
        );
      })}
    </span>
  );
}

function Curve({ acceptance, point }: { acceptance: AcceptancePoint[]; point: AcceptancePoint }): ReactNode {
  const { noun } = useWorkspace();
  const series: ChartSeries[] = [
    {
      name: 'Expected by the model',
      points: acceptance.map(({ share, expected }) => ({ x: share, y: expected })),
    },
    {
      name: `Measured on ${noun.many} with known answers`,
      colour: themeColour('quiet'),
      look: 'dashed',
      points: acceptance.flatMap(({ share, measured }) =>
        measured === null ? [] : { x: share, y: measured },
      ),
    },
    { look: 'marked', points: [{ x: point.share, y: point.expected }] },
  ];
  return (
    <details className="fold-out">
      <summary>How accuracy falls as you accept more</summary>
      <LineChart
        title="Accuracy against the share accepted"
        x={{ title: 'Share accepted, most confident first', unit: 'share' }}
        y={{ title: 'Accuracy', unit: 'share' }}
        series={series}
      />
    </details>
  );
}

function Chooser({ run: { run, acceptance } }: { run: ScoredRun }): ReactNode {
  const { project, noun, ask } = useWorkspace();
  const [place, setPlace] = useState(
    Math.max(0, acceptance.filter(({ expected }) => expected >= USUAL_ACCURACY).length - 1),
  );
  const point = acceptance[place];
  const from = useSettled(point.confidence);
  const filters: Filter[] = [{ kind: 'confidence', from }, { kind: 'unlabelled' }];
  const { data: list, isPlaceholderData } = useRequest(
    'items.list',
    { filters, sort: 'least-confident', limit: PREVIEWED, run },
    { keep: true },
  );
  const count = list?.total ?? 0;
  const isCurrent = list !== undefined && !isPlaceholderData && from === point.confidence;
  const showAll = (): void => showItems(filters, undefined, 'least-confident');
  async function accept(): Promise<void> {
    // By id, so that it accepts exactly those that it counted, and changes none that were accepted before.
    const { ids } = await ask('items.list', { filters, run });
    const accepted = await ask('labels.accept', { run, ids });
    notifyUndoable(`Accepted ${counted(accepted, 'prediction')}. The rest are under Unlabelled.`);
  }
  return (
    <Card
      title="Accept the sure ones"
      tools={
        <>
          <Button disabled={count === 0} onClick={showAll}>
            Look through them
          </Button>
          <Button disabled={!isCurrent || count === 0} onClick={() => attempt(accept)}>
            Accept {number(count)}
          </Button>
        </>
      }
    >
      <div className="row">
        <small>Fewer</small>
        <input
          className="grow"
          type="range"
          aria-label="Share to accept"
          min={0}
          max={acceptance.length - 1}
          value={place}
          onChange={(event) => setPlace(event.target.valueAsNumber)}
        />
        <small>More</small>
      </div>
      {list && count === 0 ? (
        <p className="quiet">No unlabelled {noun.one} is this sure. Move the slider to take in more.</p>
      ) : (
        <p>
          The model is at least {confidenceText(Math.floor(100 * point.confidence) / 100)} sure of{' '}
          <b>{number(count)}</b> of the {noun.count(project.counts.unlabelled, 'unlabelled')}, and expects
          about <b>{confidenceText(point.expected)}</b> of them to be right.{' '}
          <span className="quiet">These are the least sure of them:</span>
        </p>
      )}
      {list && count > 0 && (
        <button type="button" aria-label={`Show the ${noun.many} to accept`} onClick={showAll}>
          <Preview ids={list.ids} run={run} />
        </button>
      )}
      <Curve acceptance={acceptance} point={point} />
    </Card>
  );
}

export function Acceptance({ run }: { run: ScoredRun }): ReactNode {
  const { unlabelled } = useWorkspace().project.counts;
  return run.acceptance.length > 0 && unlabelled > 0 && <Chooser run={run} />;
}
