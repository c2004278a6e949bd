import { useVirtualizer } from '@tanstack/react-virtual';
import { type CSSProperties, memo, type PointerEvent, type ReactNode, useEffect, useRef } from 'react';
import type { ItemList } from '../../api/items';
import { useRequest } from '../backend/queries';
import { useKeys } from '../parts/commands';
import { useSize } from '../parts/useSize';
import { useWorkspace } from '../workspace/context';
import { moved, NOTHING, only, type Selection, stretchedTo, toggled } from './selection';
import { Tile } from './Tile';
import { type Box, useMarquee } from './useMarquee';

const MARGIN = 12;
const BADGE_HEIGHT = 23;
const REASON_HEIGHT = 18;

interface RowProps {
  list: ItemList;
  first: number;
  columns: number;
  top: number;
  selection: Selection;
}

const Row = memo(function Row({ list, first, columns, top, selection }: RowProps): ReactNode {
  const { run } = useWorkspace();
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
          reason={list.reasons?.[first + i]}
          isSelected={selection.places.has(first + i)}
          hasCursor={selection.cursor === first + i}
        />
      ))}
    </div>
  );
});

interface Props {
  list: ItemList;
  tileSide: number;
  isActive: boolean;
  selection: Selection;
  onSelect(selection: Selection): void;
  onOpen(): void;
}

export function Grid({ list, tileSide, isActive, selection, onSelect, onOpen }: Props): ReactNode {
  const scroller = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(scroller);
  const count = list.ids.length;
  const columns = Math.max(1, Math.round((width - 2 * MARGIN) / tileSide));
  const cell = Math.max(tileSide / 2, (width - 2 * MARGIN) / columns);
  const rowHeight = Math.ceil(cell) + BADGE_HEIGHT + (list.reasons ? REASON_HEIGHT : 0);
  const rows = useVirtualizer({
    // Until the width is known, every item would be laid out as a row of its own.
    count: width > 0 ? Math.ceil(count / columns) : 0,
    getScrollElement: () => scroller.current,
    estimateSize: () => rowHeight,
    paddingStart: MARGIN,
    paddingEnd: MARGIN,
    overscan: 2,
  });
  useEffect(() => void (rowHeight && rows.measure()), [rows, rowHeight]);
  const cursorRow = Math.floor(selection.cursor / columns);
  useEffect(() => void (cursorRow >= 0 && rows.scrollToIndex(cursorRow)), [rows, cursorRow]);
  useEffect(
    () => void (isActive && !document.activeElement?.matches('input, select, dialog *') && scroller.current?.focus()),
    [isActive],
  );
  const [box, beginMarquee] = useMarquee(scroller);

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
    for (let row = Math.max(0, Math.floor((top - MARGIN) / rowHeight)); row * rowHeight < top + down - MARGIN; row++) {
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
    const onScrollbar = event.target === event.currentTarget && event.nativeEvent.offsetX >= event.currentTarget.clientWidth;
    if (event.button !== 0 || onScrollbar) return;
    const place = Number((event.target as HTMLElement).closest<HTMLElement>('[data-place]')?.dataset.place ?? -1);
    const adds = event.ctrlKey || event.metaKey;
    let next = adds || event.shiftKey ? selection : NOTHING;
    if (place >= 0) next = event.shiftKey ? stretchedTo(selection, place) : adds ? toggled(selection, place) : only(place);
    onSelect(next);
    const kept = adds || event.shiftKey ? [...selection.places] : [];
    beginMarquee(event, (area) => onSelect({ ...next, places: new Set([...kept, ...placesIn(area)]) }));
  }

  const visible = rows.getVirtualItems();
  return (
    <div
      ref={scroller}
      className="grid"
      style={{ '--cell': `${cell}px` } as CSSProperties}
      role="listbox"
      aria-label="Items"
      aria-multiselectable
      aria-activedescendant={visible.some(({ index }) => index === cursorRow) ? `place-${selection.cursor}` : undefined}
      tabIndex={0}
      onPointerDown={press}
      onMouseDown={(event) => {
        // The focus stays here, because a tile may scroll out of the page.
        event.preventDefault();
        event.currentTarget.focus();
      }}
      onDoubleClick={() => selection.places.size === 1 && onOpen()}
    >
      <div role="presentation" style={{ height: rows.getTotalSize() }}>
        {visible.map(({ index, start }) => (
          <Row key={index} list={list} first={index * columns} columns={columns} top={start} selection={selection} />
        ))}
        {box && <div className="marquee" style={box} />}
      </div>
    </div>
  );
}
