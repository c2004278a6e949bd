import { ChevronLeft, ChevronRight } from 'lucide-react';
import { type ReactNode, useRef } from 'react';
import { number } from '../../api/wording';
import { clamp } from '../../model/numeric/arrays';
import { useRequest } from '../backend/queries';
import { useKeys } from '../parts/commands';
import { IconButton } from '../parts/controls';
import { useSize } from '../parts/useSize';
import { ItemBadge } from '../workspace/Badge';
import { itemUnit, useWorkspace } from '../workspace/context';
import { Picture } from '../workspace/Picture';
import type { Frames } from './useFrames';

/** That of `.frame`, in pixels. */
const FRAME_WIDTH = 84;

interface Props {
  frames: Frames;
  run: number | undefined;
  /** A test's answer is for the whole case. */
  canSingle: boolean;
}

/** As many of a case's items as there is room for, around the one on show. */
function Thumbnails({ frames: { ids, place, moveTo }, run }: Omit<Props, 'canSingle'>): ReactNode {
  const strip = useRef<HTMLDivElement>(null);
  const room = Math.max(1, Math.floor(useSize(strip).width / FRAME_WIDTH));
  const first = clamp(place - Math.floor(room / 2), 0, Math.max(0, ids.length - room));
  const shown = ids.slice(first, first + room);
  const { data: items } = useRequest('items.get', { ids: shown, run }, { keep: true, byItem: true });
  return (
    <div ref={strip} className="frames">
      {shown.map((id, i) => {
        const item = items?.find((each) => each.id === id);
        return (
          <button
            key={id}
            type="button"
            className={item?.excluded ? 'frame excluded' : 'frame'}
            title={item?.path}
            aria-current={first + i === place}
            onClick={() => moveTo(first + i)}
          >
            <Picture id={id} alt={item?.path} />
            <ItemBadge item={item}>{number(first + i + 1)}</ItemBadge>
          </button>
        );
      })}
    </div>
  );
}

export function Filmstrip({ frames, run, canSingle }: Props): ReactNode {
  const { project, noun } = useWorkspace();
  const { ids, place, moveTo, isSingled, setSingled } = frames;
  const unit = itemUnit(project);
  useKeys(({ key }) => {
    if (key === ',') moveTo(place - 1);
    else if (key === '.') moveTo(place + 1);
    else if (key.toUpperCase() === 'I' && canSingle) setSingled(!isSingled);
    else return false;
    return true;
  });
  return (
    <>
      <div className="row">
        <IconButton
          label={`Previous ${unit} (,)`}
          icon={ChevronLeft}
          disabled={place === 0}
          onClick={() => moveTo(place - 1)}
        />
        <IconButton
          label={`Next ${unit} (.)`}
          icon={ChevronRight}
          disabled={place + 1 >= ids.length}
          onClick={() => moveTo(place + 1)}
        />
        <input
          className="grow"
          type="range"
          aria-label={`Place in the ${noun.one}`}
          min={1}
          max={ids.length}
          disabled={ids.length === 1}
          value={place + 1}
          onChange={({ target }) => moveTo(target.valueAsNumber - 1)}
          // The arrow keys go back to moving between cases.
          onPointerUp={({ currentTarget }) => currentTarget.blur()}
        />
        <output className="quiet" aria-live="off">
          {number(place + 1)} of {number(ids.length)}
        </output>
        {canSingle && (
          <label className="row">
            <input
              type="checkbox"
              checked={isSingled}
              onChange={({ target }) => {
                setSingled(target.checked);
                target.blur();
              }}
            />
            Label only this {unit}
            <kbd>I</kbd>
          </label>
        )}
      </div>
      <Thumbnails frames={frames} run={run} />
    </>
  );
}
