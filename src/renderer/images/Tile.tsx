import { Ban } from 'lucide-react';
import type { ReactNode } from 'react';
import { type Item, reasonFor } from '../../api/items';
import { Name } from '../parts/Name';
import { cuttableLength, fileNameOf } from '../parts/names';
import { answerOf, Badge, showsTags, Tags } from '../workspace/Badge';
import { useWorkspace } from '../workspace/context';
import { Picture } from '../workspace/Picture';

interface Props {
  id: number;
  place: number;
  count: number;
  item: Item | undefined;
  reason: string | undefined;
  showsName: boolean;
  isSelected: boolean;
  hasCursor: boolean;
}

export function Tile({
  id,
  place,
  count,
  item,
  reason: given,
  showsName,
  isSelected,
  hasCursor,
}: Props): ReactNode {
  const workspace = useWorkspace();
  const answer = item && answerOf(workspace, item);
  const reason = reasonFor(given, item);
  const path = item?.path ?? '';
  const fileName = workspace.project.hasUnits
    ? path.replace(/^.*?#/, '')
    : fileNameOf(path.replace(/#xywh=[\d,]+$/, ''));
  const name = <Name text={fileName} cuttable={cuttableLength(fileName)} />;
  return (
    <div
      id={`place-${place}`}
      className={`tile${hasCursor ? ' cursor' : ''}${item?.excluded ? ' excluded' : ''}`}
      role="option"
      tabIndex={-1}
      aria-selected={isSelected}
      aria-posinset={place + 1}
      aria-setsize={count}
      data-place={place}
      title={item?.path}
    >
      <Picture id={id} alt={item?.path} />
      {item?.excluded && <Ban className="mark" role="img" aria-label="excluded" />}
      {item && showsTags(workspace, item) ? (
        <Tags item={item} />
      ) : answer ? (
        <Badge answer={answer} />
      ) : (
        <span className="badge none">{name}</span>
      )}
      {showsName && <small>{answer && name}</small>}
      {reason && (
        <small className="truncate" title={reason}>
          {reason}
        </small>
      )}
    </div>
  );
}
