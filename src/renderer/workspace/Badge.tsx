import { Boxes, Check, CheckCheck, Dices, EyeOff, type LucideIcon } from 'lucide-react';
import type { CSSProperties, ReactNode } from 'react';
import { paletteColour } from '../../api/colours';
import type { Item } from '../../api/items';
import { hasConfidences } from '../../api/runs';
import { percent } from '../../api/wording';
import { ClassName } from './ClassName';
import { classLook, groupLook, type Look, tagsOf, useWorkspace, type WorkspaceState } from './context';
import { hasFilter } from './view';

/** Never 100%: no prediction is certain. */
export const confidenceText = (confidence: number): string => percent(Math.min(confidence, 0.99), 0);

/** What a person said is solid, what they took from the model is tinted, and a mere prediction is outlined. */
const SOURCES = {
  person: { style: 'solid', meaning: 'A person’s label' },
  confirmed: { style: 'solid', meaning: 'A person’s label, confirmed', icon: Check },
  check: { style: 'solid', meaning: 'The answer to a spot check', icon: Dices },
  truth: { style: 'solid', meaning: 'Withheld truth', icon: EyeOff },
  accepted: { style: 'accepted', meaning: 'A prediction that you accepted', icon: CheckCheck },
  cluster: { style: 'accepted', meaning: 'From a cluster that you named', icon: Boxes },
  predicted: { style: 'predicted', meaning: 'The model’s prediction' },
} satisfies Record<string, { style: string; meaning: string; icon?: LucideIcon }>;

export interface ShownAnswer extends Look {
  source: keyof typeof SOURCES;
  confidence?: number;
}

export const meaningOf = ({ source }: ShownAnswer): string => SOURCES[source].meaning;

/**
 * The class to show on an item. Truth shows only in its own list, and a spot check shows nothing but its own answers,
 * because it is fair only if nothing is seen first.
 */
export function answerOf({ project, run, view }: WorkspaceState, item: Item): ShownAnswer | undefined {
  const from = (source: ShownAnswer['source'], id: number | null): ShownAnswer | undefined => {
    const look = classLook(project, id);
    return look && { ...look, source };
  };
  const check = item.truthSource === 'check' ? from('check', item.truth) : undefined;
  if (view.screen === 'images') {
    if (hasFilter(view, 'spot-check') || hasFilter(view, 'checked')) return check;
    if (hasFilter(view, 'truth') && item.truthSource === 'truth') return from('truth', item.truth);
  }
  if (item.labelSource === 'person') return from(item.confirmed ? 'confirmed' : 'person', item.label);
  if (check) return check;
  if (item.labelSource) return from(item.labelSource, item.label);
  if (!item.prediction || !run?.predicts[item.prediction.group]) return undefined;
  const { group, confidence } = item.prediction;
  return {
    ...groupLook(project, run, group),
    source: 'predicted',
    confidence: hasConfidences(run) ? confidence : undefined,
  };
}

export function Badge({ answer: { name, colour, source, confidence } }: { answer: ShownAnswer }): ReactNode {
  const { style, icon: Icon }: { style: string; icon?: LucideIcon } = SOURCES[source];
  return (
    <span className={`badge ${style}`} style={{ '--tint': colour } as CSSProperties}>
      <ClassName name={name} />
      {Icon && <Icon role="img" aria-label={source} />}
      {confidence !== undefined && <small>{confidenceText(confidence)}</small>}
    </span>
  );
}

/** The lists that are about one tag show its yes or no instead. */
export const showsTags = ({ view }: WorkspaceState, { tags }: Item): boolean =>
  tags !== undefined &&
  (tags.areAnswered || tags.present.length > 0) &&
  !(['spot-check', 'checked', 'truth', 'suspect', 'disagreements'] as const).some((kind) =>
    hasFilter(view, kind),
  );

function Tags({ item: { tags } }: { item: Item }): ReactNode {
  const names = tagsOf(useWorkspace().project).map(({ name }) => name);
  return (
    <span className="tags">
      {tags?.present.map(({ name, isPredicted }) => (
        <Badge
          key={name}
          answer={{
            name,
            colour: paletteColour(names.indexOf(name)),
            source: isPredicted ? 'predicted' : 'person',
          }}
        />
      ))}
      {tags?.present.length === 0 && <span className="badge none">No tags</span>}
      {tags?.areAnswered && <Check role="img" aria-label="all tags answered" />}
    </span>
  );
}

/** An item's tags or its class. `children` stand there while it has neither. */
export function ItemBadge({ item, children }: { item: Item | undefined; children: ReactNode }): ReactNode {
  const workspace = useWorkspace();
  if (item && showsTags(workspace, item)) return <Tags item={item} />;
  const answer = item && answerOf(workspace, item);
  return answer ? <Badge answer={answer} /> : <span className="badge none">{children}</span>;
}
