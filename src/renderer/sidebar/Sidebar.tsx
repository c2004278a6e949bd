import {
  Ban,
  CheckCheck,
  CircleDashed,
  Copy,
  Dices,
  EyeOff,
  LayoutGrid,
  type LucideIcon,
  Radar,
  Sparkles,
  Tag,
  TriangleAlert,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { number } from '../../api/wording';
import { useWorkspace } from '../workspace/context';
import { ClassList } from './ClassList';
import './sidebar.css';

type Kind =
  | 'all'
  | 'unlabelled'
  | 'labelled'
  | 'accepted'
  | 'truth'
  | 'excluded'
  | 'next'
  | 'spot-check'
  | 'suspect'
  | 'outliers'
  | 'duplicates';

export function Sidebar({ isActive }: { isActive: boolean }): ReactNode {
  const { project, view, show } = useWorkspace();
  const { counts } = project;
  const entry = (kind: Kind, title: string, Icon: LucideIcon, count?: number): ReactNode => (
    <button
      type="button"
      className="entry"
      aria-current={isActive && view.filters[0].filter.kind === kind}
      onClick={() => show({ kind }, title)}
    >
      <Icon />
      <span className="grow truncate">{title}</span>
      {count !== undefined && <small>{number(count)}</small>}
    </button>
  );
  return (
    <nav className="sidebar" aria-label="Classes and views">
      <ClassList isActive={isActive} />
      <section>
        <h2 className="heading">Show</h2>
        {entry('all', 'All', LayoutGrid, counts.items)}
        {entry('unlabelled', 'Unlabelled', CircleDashed, counts.unlabelled)}
        {entry('labelled', 'Labelled', Tag, counts.labelled)}
        {counts.accepted > 0 && entry('accepted', 'Accepted', CheckCheck, counts.accepted)}
        {counts.truth > 0 && entry('truth', 'Withheld truth', EyeOff, counts.truth)}
        {counts.excluded > 0 && entry('excluded', 'Excluded', Ban, counts.excluded)}
      </section>
      <section>
        <h2 className="heading">Review</h2>
        {entry('next', 'Label next', Sparkles)}
        {entry('spot-check', 'Spot check', Dices)}
        {entry('suspect', 'Suspect labels', TriangleAlert)}
        {entry('outliers', 'Outliers', Radar)}
        {entry('duplicates', 'Duplicates', Copy)}
      </section>
    </nav>
  );
}
