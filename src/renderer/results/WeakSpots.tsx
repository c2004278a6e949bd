import type { ReactNode } from 'react';
import type { CurrentRun } from '../../api/runs';
import { weakSpotsText, weakSpotText } from '../../api/weak-spots';
import { useRequest } from '../backend/queries';
import { ClassName } from '../workspace/ClassName';
import { useWorkspace } from '../workspace/context';
import { Strip } from '../workspace/Picture';
import { showItems } from '../workspace/view';
import { FoldOut } from './FoldOut';

const PICTURES = 12;

function Spots({ run: { run, evaluation } }: { run: CurrentRun }): ReactNode {
  const { noun } = useWorkspace();
  const { data: spots, error } = useRequest('review.weakSpots', { run }, { steadyUntil: [run, evaluation] });
  if (error) return <p className="note warning">{error.message}</p>;
  if (!spots) return <p className="quiet">Looking for groups of similar {noun.many} with many mistakes…</p>;
  if (spots.length === 0) return <p className="quiet">{weakSpotsText(spots, noun.one)}</p>;
  return (
    <>
      <small>{weakSpotsText(spots, noun.one)}</small>
      <div className="pairs">
        {spots.map((spot) => (
          <button
            key={spot.ids[0]}
            type="button"
            className="pair"
            onClick={() => showItems({ kind: 'chosen', ids: spot.ids }, `A weak spot in ${spot.class}`)}
          >
            <span>
              <b className="row">
                <ClassName name={spot.class} />
              </b>
              <small>{weakSpotText(spot, noun.one)}</small>
            </span>
            <Strip ids={spot.ids.slice(0, PICTURES)} />
          </button>
        ))}
      </div>
    </>
  );
}

export function WeakSpots({ run }: { run: CurrentRun }): ReactNode {
  const { byCase } = useWorkspace();
  // They are groups of single images.
  if (byCase || !run.evaluation) return null;
  return (
    <FoldOut title="Weak spots">
      <Spots run={run} />
    </FoldOut>
  );
}
