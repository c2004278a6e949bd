import { Inbox, ScanSearch, TriangleAlert } from 'lucide-react';
import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from 'react';
import { placesWhere } from '../../model/numeric/arrays';
import { useSignal } from '../backend/signal';
import { useCommand, useKeys } from '../parts/commands';
import { Button, Empty } from '../parts/controls';
import { attempt } from '../parts/Toasts';
import { useSettled } from '../parts/useSettled';
import { requireReader } from '../runs/install-network';

import { useWorkspace, visibleRun } from '../workspace/context';
import { revisited } from '../workspace/edits';
import { changeView, dropFilter, hasFilter, narrowTo, shownPicture, typedSearch } from '../workspace/view';
import { actionsOn, actionsOnFrame, explainKey, keyName, menuOf } from './actions';
import { BatchBar } from './BatchBar';
import { isBatch, wordsFor } from './filters';
import { Grid } from './Grid';
import { SelectionBar } from './SelectionBar';
import { everything, NOTHING, only } from './selection';
import { Toolbar } from './Toolbar';
import { useNamesPreference } from './tile-options';
import { useFrames } from './useFrames';
import { useListing } from './useListing';
import { Viewer } from './Viewer';
import './images.css';

export function ImagesView({ isActive }: { isActive: boolean }): ReactNode {
  const workspace = useWorkspace();
  const { noun, byCase, ask, view, run } = workspace;
  const typed = useSignal(typedSearch);
  const settled = useSettled(typed);
  // A spot check that was searched, sorted or filtered would no longer be a fair sample.
  const canNarrow = !hasFilter(view, 'spot-check');
  const search = canNarrow && typed ? settled : '';
  const showsNames = useNamesPreference();
  const searchBox = useRef<HTMLInputElement>(null);
  const { key, list, isListed, error, selection, select } = useListing(search, isActive);
  const count = list.ids.length;
  // The large view belongs to one list, and closes when another is asked for.
  const [viewed, setViewed] = useState<string | null>(null);
  const isCovered = useSignal(shownPicture) !== null && workspace.project.regions !== null;
  const isViewing = isActive && !isCovered && viewed === key && selection.cursor >= 0;
  const finishedInViewer = useRef<string | null>(null);
  const inBatches = view.filters.some(({ filter }) => isBatch(filter));

  function advance(): void {
    if (selection.places.size !== 1) return;
    const [place] = selection.places;
    if (place + 1 < count) select(only(place + 1));
    else if (inBatches && isViewing) {
      setViewed(null);
      finishedInViewer.current = key;
    }
  }
  const goBackTo = useEffectEvent((ids: number[]) => {
    const wanted = new Set(ids);
    const places =
      isActive && ids.length > 0 ? placesWhere(count, (place) => wanted.has(list.ids[place])) : [];
    if (places.length === 0) return;
    select(isViewing ? only(places[0]) : { ...only(places[0]), places: new Set(places) });
    if (finishedInViewer.current === key && places.length === 1) setViewed(key);
    finishedInViewer.current = null;
  });
  useEffect(() => revisited.subscribe(() => goBackTo(revisited.get())), []);
  const frames = useFrames(
    isViewing && byCase ? list.ids[selection.cursor] : null,
    visibleRun(workspace)?.run,
  );
  const actions = frames?.isSingled
    ? actionsOnFrame(workspace, frames)
    : actionsOn(workspace, list, [...selection.places], advance);
  function openAt(place: number): void {
    select(only(place));
    setViewed(key);
  }
  const openViewer = (): void => openAt(Math.max(0, selection.cursor));

  useCommand('select-all', () => isActive && count > 0 && !isViewing && select(everything(selection, count)));
  useKeys((event) => {
    if (!isActive || isCovered) return false;
    const pressed = keyName(event);
    const onControl = !isViewing && document.activeElement?.matches('button, summary, input');
    const general: Record<string, (() => void) | false> = {
      ' ': count > 0 && !onControl && (isViewing ? () => setViewed(null) : openViewer),
      ESCAPE: !isViewing && (() => select(NOTHING)),
      R: () => changeView(),
      N: () => showsNames.set(!showsNames.get()),
      '/': !isViewing && (() => searchBox.current?.focus()),
    };
    const act =
      general[pressed] ||
      (selection.places.size > 0 &&
        Object.values(actions)
          .flat()
          .find((action) => action.key === pressed)?.run);
    if (!act) return explainKey(workspace, pressed, selection.places.size);
    act();
    return true;
  });

  const canSearchWords = workspace.project.hasImages && typed.trim() !== '';
  async function searchWords(): Promise<void> {
    if (!(await requireReader('Search by words'))) return;
    typedSearch.set('');
    narrowTo({ kind: 'words', text: typed.trim() });
  }
  /** Text that is in no path can only be meant as words. */
  async function finishSearch(): Promise<void> {
    searchBox.current?.blur();
    if (canSearchWords && (await ask('items.list', { search: typed, limit: 1 })).ids.length === 0)
      await searchWords();
  }
  const wordsButton = canSearchWords && (
    <Button className={count > 0 ? 'small' : 'primary'} onClick={() => attempt(searchWords)}>
      <ScanSearch /> Find {noun.many} that show “{typed.trim()}”
    </Button>
  );

  const words = view.filters.map((each) => wordsFor(each, workspace));
  const last = words.length - 1;
  const purpose = list.caution ?? words.find((each) => each.purpose)?.purpose;
  const whyEmpty = search
    ? `No path in this list holds “${search}”.`
    : last > 0
      ? `No ${noun.one} passes all of these filters.`
      : words[0].empty;
  return (
    <div className="images" hidden={!isActive}>
      <Toolbar
        canNarrow={canNarrow}
        count={isListed ? count : null}
        search={typed}
        searchBox={searchBox}
        onSearch={typedSearch.set}
        onEnter={() => attempt(finishSearch)}
      />
      {search && count > 0 && wordsButton && (
        <p className="banner row">
          <span className="quiet grow">
            The paths of these {noun.many} hold “{search}”.
          </span>
          {wordsButton}
        </p>
      )}
      {run && canNarrow && workspace.runTask.ranking && <workspace.runTask.ranking.Banner run={run} />}
      {inBatches && count > 0 ? (
        <BatchBar key={`batch ${key}`} ids={list.ids} purpose={purpose} onOpen={openAt} />
      ) : (
        purpose && <p className={list.caution ? 'banner warning' : 'banner quiet'}>{purpose}</p>
      )}
      {count > 0 ? (
        <Grid
          key={key}
          list={list}
          isActive={isActive && !isCovered}
          selection={selection}
          menu={[
            { label: 'Open the large view', hint: 'Space', run: openViewer },
            'line',
            ...menuOf(actions),
          ]}
          onSelect={select}
          onOpen={openViewer}
        />
      ) : error ? (
        <Empty icon={TriangleAlert} title="This list could not be made">
          <p>{error.message}</p>
          <Button onClick={() => changeView()}>Try again</Button>
        </Empty>
      ) : isListed ? (
        <Empty icon={Inbox} title="Nothing here">
          <p>{whyEmpty}</p>
          {search && wordsButton}
          {search ? (
            <Button onClick={() => typedSearch.set('')}>Clear the search</Button>
          ) : (
            last > 0 && (
              <Button onClick={() => dropFilter(view.filters[last])}>Remove “{words[last].title}”</Button>
            )
          )}
        </Empty>
      ) : (
        <div className="empty">Looking…</div>
      )}
      <SelectionBar selected={selection.places.size} actions={actions.edits} />
      {isViewing && (
        <Viewer
          list={list}
          place={selection.cursor}
          actions={actions}
          frames={frames}
          onMove={(place) => select(only(place))}
          onClose={() => setViewed(null)}
        />
      )}
    </div>
  );
}
