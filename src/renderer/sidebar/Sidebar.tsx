import {
  Ban,
  CheckCheck,
  CircleDashed,
  CircleHelp,
  ClipboardCheck,
  Copy,
  Dices,
  EyeOff,
  FileX,
  GitCompareArrows,
  LayoutGrid,
  type LucideIcon,
  Radar,
  Sparkles,
  Tag,
  TriangleAlert,
} from 'lucide-react';
import type { ReactNode } from 'react';
import type { Filter } from '../../api/items';
import { number } from '../../api/wording';
import { wordsFor } from '../images/filters';
import { useWorkspace } from '../workspace/context';
import { narrowTo, showInScope, showItems } from '../workspace/view';
import { ClassList } from './ClassList';
import { Fold } from './Fold';
import { Imports } from './Imports';
import { Resizer } from './Resizer';
import './sidebar.css';

function Entry({ filter, icon: Icon, count }: { filter: Filter; icon: LucideIcon; count?: number }): ReactNode {
  const workspace = useWorkspace();
  const { view } = workspace;
  const { title, purpose } = wordsFor({ filter }, workspace);
  // "All" means all, and a queue is drawn from the whole project.
  const open = (): void => (filter.kind === 'all' || count === undefined ? showItems(filter) : showInScope([filter]));
  return (
    <button
      type="button"
      className="entry"
      title={purpose}
      aria-current={view.screen === 'images' && view.filters[0].filter.kind === filter.kind}
      onClick={({ shiftKey }) => (shiftKey && !['all', 'spot-check'].includes(filter.kind) ? narrowTo(filter) : open())}
    >
      <Icon />
      <span className="grow truncate">{title}</span>
      {count !== undefined && <small>{number(count)}</small>}
    </button>
  );
}

export function Sidebar(): ReactNode {
  const { project, run } = useWorkspace();
  const { counts } = project;
  return (
    <nav className="sidebar" aria-label="Classes and views">
      <div className="sidebar-lists">
        <ClassList />
        <Fold title="Show">
          <Entry filter={{ kind: 'all' }} icon={LayoutGrid} count={counts.items} />
          <Entry filter={{ kind: 'unlabelled' }} icon={CircleDashed} count={counts.unlabelled} />
          <Entry filter={{ kind: 'labelled' }} icon={Tag} count={counts.labelled} />
          {counts.accepted > 0 && <Entry filter={{ kind: 'accepted' }} icon={CheckCheck} count={counts.accepted} />}
          {counts.checked > 0 && <Entry filter={{ kind: 'checked' }} icon={ClipboardCheck} count={counts.checked} />}
          {counts.truth > 0 && <Entry filter={{ kind: 'truth' }} icon={EyeOff} count={counts.truth} />}
          {counts.excluded > 0 && <Entry filter={{ kind: 'excluded' }} icon={Ban} count={counts.excluded} />}
          {project.missing > 0 && <Entry filter={{ kind: 'missing' }} icon={FileX} count={project.missing} />}
        </Fold>
        <Fold title="Review">
          <Entry filter={{ kind: 'next' }} icon={Sparkles} />
          <Entry filter={{ kind: 'spot-check' }} icon={Dices} />
          <Entry filter={{ kind: 'suspect' }} icon={TriangleAlert} />
          {run && counts.accepted > 0 && <Entry filter={{ kind: 'disputed' }} icon={GitCompareArrows} />}
          {run && !run.settings.cluster && <Entry filter={{ kind: 'unfamiliar' }} icon={CircleHelp} />}
          <Entry filter={{ kind: 'outliers' }} icon={Radar} />
          <Entry filter={{ kind: 'duplicates' }} icon={Copy} />
        </Fold>
        <Imports />
      </div>
      <Resizer />
    </nav>
  );
}
