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
  Images,
  LayoutGrid,
  type LucideIcon,
  Radar,
  Sparkles,
  Tag,
  TriangleAlert,
  Ungroup,
  Users,
} from 'lucide-react';
import type { ReactNode } from 'react';
import type { Filter, ReviewQueue } from '../../api/items';
import { number } from '../../api/wording';
import { CaseSwitch } from '../cases/controls';
import { wordsFor } from '../images/filters';
import { Imports } from '../importing/Imports';
import { Fold } from '../parts/Fold';
import { attempt } from '../parts/Toasts';
import { showPictures } from '../regions/PictureView';
import { showsClasses, useWorkspace } from '../workspace/context';
import { useQueueSizes } from '../workspace/useQueueSizes';
import { narrowTo, showInScope, showItems } from '../workspace/view';
import { ClassList } from './ClassList';
import { DisputedQuestions, QuestionSwitch, TagList } from './Questions';
import { Resizer } from './Resizer';
import './sidebar.css';

interface EntryProps {
  filter: Filter;
  icon: LucideIcon;
  count?: number;
  isQueue?: boolean;
}

function Entry({ filter, icon: Icon, count, isQueue }: EntryProps): ReactNode {
  const workspace = useWorkspace();
  const { view, runTask } = workspace;
  const sort = (!isQueue && runTask.ranking?.sorts[0][0]) || 'default';
  const { title, purpose } = wordsFor({ filter }, workspace);
  if (count === 0 && filter.kind !== 'all') return null;
  // "All" means all, and a queue is drawn from the whole project.
  const open = (): void =>
    filter.kind === 'all' || isQueue ? showItems(filter, undefined, sort) : showInScope([filter], sort);
  return (
    <button
      type="button"
      className="entry"
      title={purpose}
      aria-current={view.screen === 'images' && view.filters[0].filter.kind === filter.kind}
      onClick={({ shiftKey }) =>
        shiftKey && !['all', 'spot-check'].includes(filter.kind) ? narrowTo(filter) : open()
      }
    >
      <Icon />
      <span className="grow truncate">{title}</span>
      {count !== undefined && <small>{number(count)}</small>}
    </button>
  );
}

/** These give the first few in some order. Their size would read as a number of findings. */
const RANKED: ReviewQueue[] = ['next', 'spot-check', 'unfamiliar', 'outliers'];

function Review(): ReactNode {
  const { project, run, task, runTask } = useWorkspace();
  const sizes = useQueueSizes();
  function queue(kind: ReviewQueue, icon: LucideIcon): ReactNode {
    const isRanked = RANKED.includes(kind);
    const suitsTask = (run ? runTask : task).queues?.includes(kind) ?? true;
    // A list that is often empty waits to be counted, or it would appear only to go again.
    if (!suitsTask || sizes?.[kind] === 0 || (!sizes && !isRanked)) return null;
    return <Entry isQueue filter={{ kind }} icon={icon} count={isRanked ? undefined : sizes?.[kind]} />;
  }
  return (
    <Fold title="Review">
      {queue('next', Sparkles)}
      {run && project.classes.length > 0 && queue('spot-check', Dices)}
      {project.hasColleagues &&
        (project.questions.length > 1 ? <DisputedQuestions /> : queue('disagreements', Users))}
      {showsClasses(run) && project.counts.labelled > 0 && queue('suspect', TriangleAlert)}
      {run && project.counts.accepted > 0 && queue('disputed', GitCompareArrows)}
      {showsClasses(run) && queue('unfamiliar', CircleHelp)}
      {queue('outliers', Radar)}
      {queue('duplicates', Copy)}
      {project.regions?.recipe?.kind === 'objects' && queue('several', Ungroup)}
    </Fold>
  );
}

export function Sidebar(): ReactNode {
  const { project } = useWorkspace();
  const { counts } = project;
  return (
    <nav className="sidebar" aria-label="Classes and views">
      <div className="sidebar-lists">
        <CaseSwitch />
        <QuestionSwitch />
        {project.question.isTag ? <TagList /> : <ClassList />}
        <Fold title="Show">
          <Entry filter={{ kind: 'all' }} icon={LayoutGrid} count={counts.items} />
          {counts.unlabelled < counts.items && (
            <Entry filter={{ kind: 'unlabelled' }} icon={CircleDashed} count={counts.unlabelled} />
          )}
          <Entry filter={{ kind: 'labelled' }} icon={Tag} count={counts.labelled} />
          <Entry filter={{ kind: 'accepted' }} icon={CheckCheck} count={counts.accepted} />
          <Entry filter={{ kind: 'checked' }} icon={ClipboardCheck} count={counts.checked} />
          <Entry filter={{ kind: 'excluded' }} icon={Ban} count={counts.excluded} />
          {project.regions && (
            <button
              type="button"
              className="entry"
              title="Each picture with its regions in place"
              onClick={() => attempt(showPictures)}
            >
              <Images />
              <span className="grow truncate">Their pictures</span>
              <small>{number(project.regions.pictures)}</small>
            </button>
          )}
          {counts.truth + project.missing > 0 && <p className="among quiet">Among these</p>}
          <Entry filter={{ kind: 'truth' }} icon={EyeOff} count={counts.truth} />
          <Entry filter={{ kind: 'missing' }} icon={FileX} count={project.missing} />
        </Fold>
        {counts.items > 0 && <Review />}
        <Imports />
      </div>
      <Resizer />
    </nav>
  );
}
