import { Ban, Check, CheckCheck, EyeOff } from 'lucide-react';
import type { CSSProperties, ReactNode } from 'react';
import type { Item } from '../../api/items';
import { percent } from '../../api/wording';
import { classLook, groupLook, type Look, useWorkspace } from '../workspace/context';
import { Picture } from '../workspace/Picture';

const tinted = ({ colour }: Look): CSSProperties => ({ '--tint': colour }) as CSSProperties;

/** Never 100%: no prediction is certain. */
export const confidenceText = (confidence: number): string => percent(Math.min(confidence, 0.99), 0);

/** A person's label is solid, an accepted prediction tinted, and a mere prediction outlined. */
export function Badge({ item, showsTruth }: { item: Item; showsTruth: boolean }): ReactNode {
  const { project, run } = useWorkspace();
  const truth = showsTruth && classLook(project, item.truth);
  const label = classLook(project, item.label);
  if (truth)
    return (
      <span className="badge solid" style={tinted(truth)}>
        <EyeOff />
        <span className="truncate">{truth.name}</span>
      </span>
    );
  if (label) {
    return (
      <span className={item.accepted ? 'badge accepted' : 'badge solid'} style={tinted(label)}>
        <span className="truncate">{label.name}</span>
        {item.accepted ? (
          <CheckCheck role="img" aria-label="accepted" />
        ) : (
          item.confirmed && <Check role="img" aria-label="confirmed" />
        )}
      </span>
    );
  }
  if (!run?.predicts[item.prediction?.group ?? -1] || !item.prediction)
    return (
      <span className="badge none">
        <span className="truncate">{item.path.split('/').pop()}</span>
      </span>
    );
  const predicted = groupLook(project, run, item.prediction.group);
  return (
    <span className="badge predicted" style={tinted(predicted)}>
      <span className="truncate">{predicted.name}</span>
      {run.calibrated && <small>{confidenceText(item.prediction.confidence)}</small>}
    </span>
  );
}

interface Props {
  id: number;
  place: number;
  count: number;
  item: Item | undefined;
  reason: string | undefined;
  isSelected: boolean;
  hasCursor: boolean;
}

export function Tile({ id, place, count, item, reason, isSelected, hasCursor }: Props): ReactNode {
  const { kind } = useWorkspace().view.filters[0].filter;
  // A spot check is fair only if the prediction is not seen first.
  const shown = item && kind === 'spot-check' ? { ...item, prediction: null, label: null } : item;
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
      title={item?.path ?? `Item ${id}`}
    >
      <Picture id={id} alt={item?.path} />
      {item?.excluded && <Ban className="mark" role="img" aria-label="excluded" />}
      {shown && <Badge item={shown} showsTruth={kind === 'spot-check' || kind === 'truth'} />}
      {reason && <small className="truncate">{reason}</small>}
    </div>
  );
}
