import { Ban, Layers } from 'lucide-react';
import type { ReactNode } from 'react';
import { type Item, reasonFor } from '../../api/items';
import { nounOf } from '../../api/nouns';
import { number } from '../../api/wording';
import { Name } from '../parts/Name';
import { cuttableLength, fileNameOf } from '../parts/names';
import { answerOf, ItemBadge } from '../workspace/Badge';
import { itemUnit, useWorkspace, type WorkspaceState } from '../workspace/context';
import { coverOf, Picture } from '../workspace/Picture';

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

function shortName(path: string, { project, byCase }: WorkspaceState): string {
  if (project.hasUnits && !byCase) return path.replace(/^.*?#/, '');
  return fileNameOf(path.replace(/#xywh=[\d,]+$/, ''));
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
  const fileName = shortName(path, workspace);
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
      {item || !workspace.byCase ? (
        <Picture id={item ? coverOf(item) : id} alt={item?.path} />
      ) : (
        <span className="picture" />
      )}
      {item?.case && (
        <span className="stack-size" title={nounOf(itemUnit(workspace.project)).count(item.case.items)}>
          <Layers />
          {number(item.case.items)}
        </span>
      )}
      {item?.excluded && <Ban className="mark" role="img" aria-label="excluded" />}
      <ItemBadge item={item}>{name}</ItemBadge>
      {showsName && <small>{answer && name}</small>}
      {reason && (
        <small className="reason" title={reason}>
          {reason}
        </small>
      )}
    </div>
  );
}
