import {
  type CSSProperties,
  type MouseEvent,
  memo,
  type PointerEvent,
  type ReactNode,
  useEffect,
  useEffectEvent,
  useMemo,
  useRef,
} from 'react';
import type { ItemList } from '../../api/items';
import { useRequest } from '../backend/queries';
import { useSignal } from '../backend/signal';
import { IS_MAC, useKeys } from '../parts/commands';
import { ContextMenu, type MenuEntries } from '../parts/menus';
import { useSize } from '../parts/useSize';
import { useWorkspace, visibleRun } from '../workspace/context';
import { hasFilter } from '../workspace/view';
import { moved, NOTHING, only, type Selection, stretchedTo, toggled } from './selection';
import { Tile } from './Tile';
import { tileSide, useNamesPreference } from './tile-options';
import { type Box, useMarquee } from './useMarquee';
import { useRows } from './useRows';

const MARGIN = 12;
const BADGE_HEIGHT = 23;
const LINE_HEIGHT = 18;

/** In characters, about what fits under a tile. */
const LINE_LENGTH = 22;

/** One reason under every tile of a batch says nothing. The large view still gives it. */
function linesFor(reasons: string[] | undefined, isOneBatch: boolean): number {
  if (!reasons || (isOneBatch && new Set(reasons).size === 1)) return 0;
  return reasons.some(({ length }) => length > LINE_LENGTH) ? 2 : 1;
}

interface RowProps {
  list: ItemList;
  first: number;
  columns: number;
  top: number;
  showsNames: boolean;
  reasonLines: number;
  selection: Selection;
}

const Row = memo(function Row({
  list,
  first,
  columns,
  top,
  showsNames,
  reasonLines,
  selection,
}: RowProps): ReactNode {
  const run = visibleRun(useWorkspace());
  const ids = list.ids.slice(first, first + columns);
  const { data: items } = useRequest('items.get', { ids, run: run?.run }, { keep: true });
  return (
    <div className="grid-row" role="presentation" style={{ top }}>
      {ids.map((id, i) => (
        <Tile
          key={id}
          id={id}
          place={first + i}
          count={list.ids.length}
          item={items?.find((item) => item.id === id)}
          reason={reasonLines > 0 ? list.reasons?.[first + i] : undefined}
          showsName={showsNames}
          isSelected={selection.places.has(first + i)}
          hasCursor={selection.cursor === first + i}
        />
      ))}
    </div>
  );
});

const placeUnder = ({ target }: MouseEvent): number =>
  Number((target as HTMLElement).closest<HTMLElement>('[data-place]')?.dataset.place ?? -1);

interface Props {
  list: ItemList;
  isActive: boolean;
  selection: Selection;
  /** For the selection. */
  menu: MenuEntries;
  onSelect(selection: Selection): void;
  onOpen(): void;
}

export function Grid({ list, isActive, selection, menu, onSelect, onOpen }: Props): ReactNode {
  const scroller = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(scroller);
  const showsNames = useSignal(useNamesPreference());
  const { view } = useWorkspace();
  const isOneBatch = hasFilter(view, 'next') || hasFilter(view, 'unfamiliar');
  const reasonLines = useMemo(() => linesFor(list.reasons, isOneBatch), [list.reasons, isOneBatch]);
  // Reasons need more room than a class's name.
  const side = useSignal(tileSide) * (reasonLines > 0 ? 1.25 : 1);
  const count = list.ids.length;
  const columns = Math.max(1, Math.round((width - 2 * MARGIN) / side));
  const cell = Math.max(side / 2, (width - 2 * MARGIN) / columns);
  const rowHeight =
    Math.ceil(cell) + BADGE_HEIGHT + reasonLines * LINE_HEIGHT + (showsNames ? LINE_HEIGHT : 0);
  // Until the width is known, every item would be laid out as a row of its own.
  const rows = useRows(scroller, {
    rows: width > 0 ? Math.ceil(count / columns) : 0,
    rowHeight,
    margin: MARGIN,
    viewHeight: height,
  });
  const cursorRow = Math.floor(selection.cursor / columns);
  const reveal = useEffectEvent(rows.reveal);
  useEffect(() => void (cursorRow >= 0 && reveal(cursorRow)), [cursorRow]);
  useEffect(() => {
    // A menu closes when it loses the focus, and one may have been opened while the grid was loading.
    const isBusy =
      document.activeElement?.matches('input, select, dialog *') || document.querySelector('[role=menu]');
    if (isActive && !isBusy) scroller.current?.focus();
  }, [isActive]);
  // A browser may forget how far a hidden element was scrolled, and sends no event when it does.
  const readScroll = useEffectEvent(rows.onScroll);
  useEffect(() => void (isActive && readScroll()), [isActive]);
  const [box, beginMarquee] = useMarquee(scroller, rows.offset);

  useKeys(({ key, shiftKey }) => {
    const page = columns * Math.max(1, Math.floor(height / rowHeight));
    const step = {
      ArrowLeft: -1,
      ArrowRight: 1,
      ArrowUp: -columns,
      ArrowDown: columns,
      PageUp: -page,
      PageDown: page,
      Home: -count,
      End: count,
    }[key];
    if (!step || !isActive || document.activeElement?.matches('input')) return false;
    onSelect(moved(selection, step, count, shiftKey));
    scroller.current?.focus();
    return true;
  });

  function placesIn({ left, top, width: across, height: down }: Box): number[] {
    const places: number[] = [];
    for (
      let row = Math.max(0, Math.floor((top - MARGIN) / rowHeight));
      row * rowHeight < top + down - MARGIN;
      row++
    ) {
      for (
        let col = Math.max(0, Math.floor((left - MARGIN) / cell));
        col < columns && col * cell < left + across - MARGIN;
        col++
      ) {
        if (row * columns + col < count) places.push(row * columns + col);
      }
    }
    return places;
  }

  function press(event: PointerEvent<HTMLElement>): void {
    const onScrollbar =
      event.target === event.currentTarget && event.nativeEvent.offsetX >= event.currentTarget.clientWidth;
    if (event.button !== 0 || onScrollbar || (event.ctrlKey && IS_MAC)) return;
    const place = placeUnder(event);
    const adds = event.ctrlKey || event.metaKey;
    let next = adds || event.shiftKey ? selection : NOTHING;
    if (place >= 0)
      next = event.shiftKey ? stretchedTo(selection, place) : adds ? toggled(selection, place) : only(place);
    onSelect(next);
    const kept = adds || event.shiftKey ? [...selection.places] : [];
    beginMarquee(event, (area) => onSelect({ ...next, places: new Set([...kept, ...placesIn(area)]) }));
  }

  function openMenu(event: MouseEvent): void {
    const place = placeUnder(event);
    if (place >= 0 && !selection.places.has(place)) onSelect(only(place));
    else if (selection.places.size === 0) event.preventDefault();
  }

  return (
    <ContextMenu entries={menu}>
      <div
        ref={scroller}
        className="grid"
        style={{ '--cell': `${cell}px`, '--reason-lines': reasonLines } as CSSProperties}
        role="listbox"
        aria-label="Items"
        aria-multiselectable
        aria-activedescendant={rows.visible.includes(cursorRow) ? `place-${selection.cursor}` : undefined}
        tabIndex={0}
        onScroll={rows.onScroll}
        onPointerDown={press}
        onContextMenu={openMenu}
        onMouseDown={(event) => {
          // The focus stays here, because a tile may scroll out of the page.
          event.preventDefault();
          event.currentTarget.focus();
        }}
        onDoubleClick={() => selection.places.size === 1 && onOpen()}
      >
        <div role="presentation" style={{ height: rows.height }}>
          {rows.visible.map((index) => (
            <Row
              key={index}
              list={list}
              first={index * columns}
              columns={columns}
              top={MARGIN + index * rowHeight + rows.shift}
              showsNames={showsNames}
              reasonLines={reasonLines}
              selection={selection}
            />
          ))}
          {box && <div className="marquee" style={{ ...box, top: box.top + rows.shift }} />}
        </div>
      </div>
    </ContextMenu>
  );
}
