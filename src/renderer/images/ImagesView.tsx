import { Inbox, RefreshCw, TriangleAlert } from 'lucide-react';
import { type ReactNode, useDeferredValue, useRef, useState } from 'react';
import type { ItemList, Sort } from '../../api/items';
import { number } from '../../api/wording';
import { useRequest } from '../backend/queries';
import { useCommand, useKeys } from '../parts/commands';
import { Button, Empty, IconButton, Select } from '../parts/controls';
import { classLook, useWorkspace } from '../workspace/context';
import { changeView } from '../workspace/view';
import { actionsOn, keyName } from './actions';
import { Grid } from './Grid';
import { GUIDANCE } from './guidance';
import { SelectionBar } from './SelectionBar';
import { everything, NOTHING, only, type Selection } from './selection';
import { Viewer } from './Viewer';
import './images.css';

const SORTS: [Extract<Sort, string>, string][] = [
  ['default', 'Default order'],
  ['name', 'Name'],
];
const RUN_SORTS: [Extract<Sort, string>, string][] = [
  ['least-confident', 'Least confident'],
  ['most-confident', 'Most confident'],
  ['most-typical', 'Most typical'],
  ['least-typical', 'Least typical'],
];
const NO_ITEMS: ItemList = { ids: [] };
const FOLLOWS_RUN = ['predicted', 'cell', 'differ'];

export function ImagesView({ isActive }: { isActive: boolean }): ReactNode {
  const workspace = useWorkspace();
  const { project, run, view } = workspace;
  const { sort } = view;
  const [{ filter }] = view.filters;
  const filters = view.filters.map((each) => each.filter);
  const [typed, setTyped] = useState('');
  const search = useDeferredValue(typed);
  const [tileSide, setTileSide] = useState(104);
  const [isViewing, setViewing] = useState(false);
  const searchBox = useRef<HTMLInputElement>(null);

  // Labels and refits change the tiles, never their order: only asking again does that.
  const steadyUntil = [view.serial, sort, search, project.contents, FOLLOWS_RUN.includes(filter.kind) && run?.run];
  const { data, error, isFetching } = useRequest(
    'items.list',
    { filters, sort, search, run: run?.run },
    { steadyUntil, keep: filter.kind === 'all' },
  );
  const list = data ?? NO_ITEMS;
  const count = list.ids.length;
  const [held, setHeld] = useState({ list, selection: NOTHING });
  const selection = held.list === list ? held.selection : isViewing ? only(0) : NOTHING;
  const select = (next: Selection): void => setHeld({ list, selection: next });

  const isBatch = filter.kind === 'next' || filter.kind === 'spot-check';
  const askAgain = (): void => changeView();
  function advance(saved: Promise<unknown>): void {
    if (selection.places.size !== 1) return;
    const [place] = selection.places;
    if (place + 1 < count) select(only(place + 1));
    else if (isViewing && isBatch) void saved.then(askAgain);
  }
  const { labels, others } = actionsOn(workspace, list, [...selection.places], advance);
  function openViewer(): void {
    select(only(Math.max(0, selection.cursor)));
    setViewing(true);
  }

  useCommand('select-all', () => isActive && count > 0 && !isViewing && select(everything(selection, count)));
  useKeys((event) => {
    if (!isActive) return false;
    const key = keyName(event);
    const onControl = !isViewing && document.activeElement?.matches('button, summary, input');
    const general: Record<string, (() => void) | false> = {
      ' ': count > 0 && !onControl && (isViewing ? () => setViewing(false) : openViewer),
      ESCAPE: !isViewing && (() => select(NOTHING)),
      R: askAgain,
      '/': !isViewing && (() => searchBox.current?.focus()),
    };
    const act =
      general[key] ||
      (count > 0 && selection.places.size > 0 && [...labels, ...others].find((action) => action.key === key)?.run);
    if (act) act();
    return Boolean(act);
  });

  const { purpose, empty } = GUIDANCE[filter.kind];
  const title = (filter.kind === 'class' && classLook(project, filter.id)?.name) || view.filters[0].title;
  return (
    <div className="images" hidden={!isActive}>
      <div className="toolbar">
        <h2 className="truncate" title={title}>
          {title}
        </h2>
        <span className="quiet" data-testid="shown">
          {data && number(count)}
        </span>
        {isBatch ? (
          <Button className="small" onClick={askAgain}>
            Next batch
          </Button>
        ) : (
          <IconButton label="Refresh this list" icon={RefreshCw} onClick={askAgain} />
        )}
        <span className="grow" />
        <Select
          label="Sort"
          value={typeof sort === 'string' ? sort : 'default'}
          options={run ? [...SORTS, ...RUN_SORTS] : SORTS}
          onChange={(next) => changeView({ sort: next })}
        />
        <input
          ref={searchBox}
          type="search"
          aria-label="Search by path"
          placeholder="Search"
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
          onKeyDown={({ key, currentTarget }) => key === 'Enter' && currentTarget.blur()}
        />
        <input
          type="range"
          aria-label="Thumbnail size"
          min={64}
          max={224}
          step={8}
          value={tileSide}
          onChange={(event) => setTileSide(event.target.valueAsNumber)}
        />
      </div>
      {purpose && <p className="banner quiet">{purpose}</p>}
      {count > 0 ? (
        <Grid
          key={`${view.serial} ${sort} ${search}`}
          list={list}
          tileSide={tileSide * (list.reasons ? 1.25 : 1)}
          isActive={isActive}
          selection={selection}
          onSelect={select}
          onOpen={openViewer}
        />
      ) : error ? (
        <Empty icon={TriangleAlert} title="This list could not be made">
          <p>{error.message}</p>
          <Button onClick={askAgain}>Try again</Button>
        </Empty>
      ) : isFetching ? (
        <div className="empty">Looking…</div>
      ) : (
        <Empty icon={Inbox} title="Nothing here">
          <p>{search ? `No path in this view holds “${search}”.` : empty}</p>
        </Empty>
      )}
      <SelectionBar selected={selection.places.size} actions={others} />
      {isViewing && count > 0 && (
        <Viewer
          list={list}
          place={selection.cursor}
          labels={labels}
          others={others}
          onMove={(place) => select(only(place))}
          onClose={() => setViewing(false)}
        />
      )}
    </div>
  );
}
