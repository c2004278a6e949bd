import { CircleCheck } from 'lucide-react';
import { type ReactNode, useEffect, useEffectEvent } from 'react';
import type { Item } from '../../api/items';
import { rightnessOf } from '../../api/runs';
import { useRequest } from '../backend/queries';
import { createSignal } from '../backend/signal';
import { Button } from '../parts/controls';
import { classLook, groupLook, type ShownRun, showsClasses, useWorkspace } from '../workspace/context';
import { Picture } from '../workspace/Picture';
import { changeView, hasFilter } from '../workspace/view';

/** The batch on screen, for the card that names the next step. */
export const unfinishedBatch = createSignal<{
  isSpotCheck: boolean;
  done: number;
  total: number;
  resume(): void;
} | null>(null);

interface Props {
  ids: number[];
  purpose: string | undefined;
  /** Opens the large view at a place in the batch. */
  onOpen(place: number): void;
}

const NUMBER_WORDS = ['two', 'three', 'four', 'five', 'six', 'seven', 'eight', 'nine'];

function verdict(checked: number, wrong: number): string {
  const score = `${checked - wrong} of ${checked} ${checked - wrong === 1 ? 'was' : 'were'} right.`;
  if (wrong === 0) return score;
  return `${score} ${wrong === 1 ? 'Here is the other one' : `Here are the other ${NUMBER_WORDS[wrong - 2] ?? wrong}`}.`;
}

function Mistakes({
  run,
  items,
  onOpen,
}: {
  run: ShownRun;
  items: Item[];
  onOpen(id: number): void;
}): ReactNode {
  const { project } = useWorkspace();
  return (
    <ul className="mistakes" aria-label="Wrong predictions">
      {items.map(({ id, truth, prediction, case: stack }) => (
        <li key={id}>
          <button type="button" onClick={() => onOpen(id)}>
            <Picture id={stack?.cover ?? id} />
            <b className="truncate">{classLook(project, truth)?.name}</b>
            <small className="truncate">
              taken for {prediction && groupLook(project, run, prediction.group).name}
            </small>
          </button>
        </li>
      ))}
    </ul>
  );
}

/** What a batch is for, and then that it is finished. */
export function BatchBar({ ids, purpose, onOpen }: Props): ReactNode {
  const { noun, run, view } = useWorkspace();
  const isSpotCheck = hasFilter(view, 'spot-check');
  const { data: items = [] } = useRequest('items.get', { ids, run: run?.run }, { keep: true });
  const isDone = (item: Item): boolean =>
    item.excluded ||
    (isSpotCheck ? item.truth !== null : (item.tags?.areAnswered ?? item.labelSource === 'person'));
  const done = items.filter(isDone).length;
  const isFinished = done === ids.length;
  const resume = useEffectEvent(() =>
    onOpen(
      Math.max(
        0,
        items.findIndex((item) => !isDone(item)),
      ),
    ),
  );
  useEffect(() => {
    if (!isFinished) unfinishedBatch.set({ isSpotCheck, done, total: ids.length, resume: () => resume() });
    return () => unfinishedBatch.set(null);
  }, [isFinished, isSpotCheck, done, ids.length]);
  const scored =
    isFinished && isSpotCheck && showsClasses(run)
      ? items.filter((item) => item.prediction && !item.excluded)
      : [];
  const isRight = rightnessOf(run?.predicts ?? []);
  const wrong = scored.filter(
    ({ truth, prediction }) => !isRight({ actual: truth as number, group: prediction?.group as number }),
  );
  const ending =
    scored.length > 0
      ? verdict(scored.length, wrong.length)
      : `This batch is finished: you ${isSpotCheck ? 'checked' : 'labelled'} ${noun.count(done)}.`;
  return (
    <div className={isFinished ? 'banner batch finished' : 'banner batch'}>
      {isFinished && <CircleCheck />}
      <p className={isFinished ? 'grow' : 'grow quiet'} role="status">
        {isFinished ? ending : purpose}
      </p>
      <Button className="small" onClick={() => changeView()}>
        Next batch
      </Button>
      {run && wrong.length > 0 && (
        <Mistakes run={run} items={wrong} onOpen={(id) => onOpen(ids.indexOf(id))} />
      )}
    </div>
  );
}
