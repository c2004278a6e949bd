import { type RefObject, useState } from 'react';

/** Browsers cut an element off somewhere above this height, and a million tiles need several times as much. */
const TALLEST_PIXELS = 10e6;
/** Rows beyond each edge, so that a short scroll never shows a gap. */
const SPARE_ROWS = 2;

interface Layout {
  rows: number;
  rowHeight: number;
  /** Above the first row and below the last. */
  margin: number;
  viewHeight: number;
}

interface Rows {
  /** For the element that holds them. */
  height: number;
  /** Add this to a place among all the rows to get its place in that element. It is 0 unless the list is too tall. */
  shift: number;
  visible: number[];
  /** How far down the whole list the view is at this moment. */
  offset(): number;
  onScroll(): void;
  reveal(row: number): void;
}

/** The rows that are in sight. A list too tall for the browser is scrolled in proportion. */
export function useRows(
  scroller: RefObject<HTMLElement | null>,
  { rows, rowHeight, margin, viewHeight }: Layout,
): Rows {
  const [scrollTop, setScrollTop] = useState(0);
  const whole = rows * rowHeight + 2 * margin;
  const height = Math.min(whole, TALLEST_PIXELS);
  const stretch = whole > height ? (whole - viewHeight) / (height - viewHeight) : 1;
  const top = Math.min(scrollTop * stretch, Math.max(0, whole - viewHeight));
  const first = Math.max(0, Math.floor((top - margin) / rowHeight) - SPARE_ROWS);
  const end = Math.min(rows, Math.ceil((top + viewHeight) / rowHeight) + SPARE_ROWS);
  const offset = (): number => (scroller.current?.scrollTop ?? 0) * stretch;
  return {
    height,
    shift: Math.round(top / stretch - top),
    visible: Array.from({ length: end - first }, (_, i) => first + i),
    offset,
    onScroll: () => setScrollTop(scroller.current?.scrollTop ?? 0),
    reveal(row) {
      const above = row * rowHeight;
      const below = (row + 1) * rowHeight + 2 * margin - viewHeight;
      const now = offset();
      const rowTop = above + margin;
      if (rowTop < now) scroller.current?.scrollTo({ top: above / stretch });
      else if (rowTop + rowHeight > now + viewHeight) scroller.current?.scrollTo({ top: below / stretch });
    },
  };
}
