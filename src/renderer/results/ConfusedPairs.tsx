import { ArrowRight } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Evaluation } from '../../api/scores';
import { number } from '../../api/wording';
import { useRequest } from '../backend/queries';
import { Card } from '../parts/controls';
import { ClassName } from '../workspace/ClassName';
import { Strip } from '../workspace/Picture';
import { showItems } from '../workspace/view';
import { FoldOut } from './FoldOut';
import { type Mistake, mistakesOf } from './mistakes';

const LISTED = 5;
const PICTURES = 12;

function Pair({
  run,
  evaluation,
  mistake: { actual, predicted, count, tested },
}: {
  run: number;
  evaluation: Evaluation;
  mistake: Mistake;
}): ReactNode {
  const filter = { kind: 'cell', actual, predicted } as const;
  const { data: list } = useRequest('items.list', { filter, run, limit: PICTURES });
  const from = evaluation.classes[actual];
  const to = evaluation.predicted[predicted];
  return (
    <button
      type="button"
      className="pair"
      aria-label={`${from} taken for ${to}: ${count} of ${tested}`}
      onClick={() => showItems(filter, `${from} predicted as ${to}`)}
    >
      <span>
        <b className="row">
          <ClassName name={from} />
          <ArrowRight />
          <ClassName name={to} />
        </b>
        <small>
          {number(count)} of {number(tested)} tested
        </small>
      </span>
      <Strip ids={list?.ids ?? []} />
    </button>
  );
}

export function ConfusedPairs({ run, evaluation }: { run: number; evaluation: Evaluation }): ReactNode {
  const mistakes = mistakesOf(evaluation).slice(0, LISTED);
  if (mistakes.length === 0) return null;
  return (
    <FoldOut title="Most confused">
      <Card title="The true class, and what it was taken for">
        <div className="pairs">
          {mistakes.map((mistake) => (
            <Pair
              key={`${mistake.actual} ${mistake.predicted}`}
              run={run}
              evaluation={evaluation}
              mistake={mistake}
            />
          ))}
        </div>
      </Card>
    </FoldOut>
  );
}
