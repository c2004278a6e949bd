import { RefreshCw, SlidersHorizontal, X } from 'lucide-react';
import { Popover } from 'radix-ui';
import type { ReactNode, RefObject } from 'react';
import type { Sort } from '../../api/items';
import { capitalised } from '../../api/nouns';
import { number } from '../../api/wording';
import { usePreference } from '../backend/preferences';
import { useRequest } from '../backend/queries';
import { IconButton, Segmented, Select } from '../parts/controls';
import { useWorkspace } from '../workspace/context';
import { changeView, dropFilter, openClass, shownClass } from '../workspace/view';
import { FilterMenu } from './FilterMenu';
import { wordsFor } from './filters';
import { tileSide, useNamesPreference } from './tile-options';

const SORTS: [Sort, string][] = [
  ['default', 'Default order'],
  ['name', 'Name'],
];
const RUN_SORTS: [Sort, string][] = [
  ['most-confident', 'Most confident'],
  ['least-confident', 'Least confident'],
  ['most-typical', 'Most typical'],
  ['least-typical', 'Least typical'],
];

function SortSelect(): ReactNode {
  const { run, runTask, view } = useWorkspace();
  const { data: fields = [] } = useRequest('fields.list', {});
  const sorts = [
    ...SORTS,
    ...(run ? (runTask.ranking?.sorts ?? RUN_SORTS) : []),
    ...fields.map(({ name }): [Sort, string] => [{ field: name }, `By ${name}`]),
  ];
  const keyOf = (sort: Sort): string => (typeof sort === 'string' ? sort : `field ${sort.field}`);
  return (
    <Select
      label="Sort"
      value={keyOf(view.sort)}
      options={sorts.map(([sort, title]) => [keyOf(sort), title])}
      onChange={(key) => changeView({ sort: sorts.find(([sort]) => keyOf(sort) === key)?.[0] })}
    />
  );
}

function TileOptions(): ReactNode {
  const [side, setSide] = usePreference(tileSide);
  const [showsNames, setShowsNames] = usePreference(useNamesPreference());
  return (
    <Popover.Root>
      <Popover.Trigger asChild>
        <IconButton label="Tile size and file names" icon={SlidersHorizontal} />
      </Popover.Trigger>
      <Popover.Content className="menu popover" align="end" sideOffset={4} aria-label="Tiles">
        <label className="stacked">
          Thumbnail size
          <input
            type="range"
            min={64}
            max={224}
            step={8}
            value={side}
            onChange={({ target }) => setSide(target.valueAsNumber)}
          />
        </label>
        <label className="row">
          <input
            type="checkbox"
            checked={showsNames}
            onChange={({ target }) => setShowsNames(target.checked)}
          />
          <span className="grow">Show file names</span>
          <kbd>N</kbd>
        </label>
      </Popover.Content>
    </Popover.Root>
  );
}

/** Between a class's labelled images and those that are predicted as it. */
function ClassSwitch(): ReactNode {
  const workspace = useWorkspace();
  const { project, noun, run, view } = workspace;
  const shown = project.classes.find(({ id }) => id === shownClass(view));
  if (!shown || !run?.predicts.some(({ classId }) => classId === shown.id)) return null;
  const { kind } = view.filters[0].filter;
  return (
    <Segmented
      label={`${capitalised(noun.many)} of this class`}
      value={kind === 'class' ? 'labelled' : kind === 'assigned' ? kind : 'predicted'}
      options={[
        ['assigned', 'All'],
        ['labelled', 'Labelled'],
        ['predicted', 'Predicted'],
      ]}
      onChange={(side) => openClass(shown.id, side)}
    />
  );
}

function FilterChips(): ReactNode {
  const workspace = useWorkspace();
  const { view } = workspace;
  if (view.filters.length < 2 && shownClass(view) === null) return null;
  return (
    <div className="filter-bar">
      <ClassSwitch />
      <ul aria-label="Filters">
        {view.filters.map((each) => {
          const { title } = wordsFor(each, workspace);
          return (
            <li key={title} title={title}>
              <span className="truncate">{title}</span>
              <IconButton label={`Remove the filter “${title}”`} icon={X} onClick={() => dropFilter(each)} />
            </li>
          );
        })}
      </ul>
    </div>
  );
}

interface Props {
  /** Null while the list is being made. */
  count: number | null;
  canNarrow: boolean;
  search: string;
  searchBox: RefObject<HTMLInputElement | null>;
  onSearch(text: string): void;
  onEnter(): void;
}

export function Toolbar({ count, canNarrow, search, searchBox, onSearch, onEnter }: Props): ReactNode {
  const workspace = useWorkspace();
  const { title } = wordsFor(workspace.view.filters[0], workspace);
  return (
    <>
      <div className="toolbar">
        <h2 className="truncate" title={title}>
          {title}
        </h2>
        <span className="quiet" data-testid="shown">
          {count !== null && number(count)}
        </span>
        <IconButton label="Refresh this list" icon={RefreshCw} onClick={() => changeView()} />
        <span className="grow" />
        {canNarrow && <FilterMenu />}
        {canNarrow && <SortSelect />}
        <input
          hidden={!canNarrow}
          ref={searchBox}
          type="search"
          aria-label="Search"
          placeholder="Search"
          value={search}
          onChange={(event) => onSearch(event.target.value)}
          maxLength={200}
          onKeyDown={({ key }) => key === 'Enter' && onEnter()}
        />
        <TileOptions />
      </div>
      <FilterChips />
    </>
  );
}
