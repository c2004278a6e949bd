import { type PointerEvent, type RefObject, useState } from 'react';

/** In the scrolled content's own coordinates. */
export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

const DRAG_PIXELS = 6;

/** Follows a press until it is let go, scrolling when it leaves the edge. A press that never moves reports nothing. */
export function useMarquee(
  scroller: RefObject<HTMLElement | null>,
  offset: () => number,
): [Box | null, (press: PointerEvent, onBox: (box: Box) => void) => void] {
  const [box, setBox] = useState<Box | null>(null);

  function begin(press: PointerEvent, onBox: (box: Box) => void): void {
    const element = scroller.current as HTMLElement;
    const frame = element.getBoundingClientRect();
    const placeOf = ({ clientX, clientY }: { clientX: number; clientY: number }): [number, number] => [
      Math.min(clientX - frame.left, element.clientWidth),
      Math.min(clientY - frame.top, element.clientHeight) + offset(),
    ];
    const [startX, startY] = placeOf(press);
    let pointer: { clientX: number; clientY: number } = press;
    let dragging = false;
    const stop = new AbortController();

    function update(): void {
      const [x, y] = placeOf(pointer);
      dragging ||= Math.hypot(x - startX, y - startY) > DRAG_PIXELS;
      if (!dragging) return;
      const next = {
        left: Math.min(x, startX),
        top: Math.min(y, startY),
        width: Math.abs(x - startX),
        height: Math.abs(y - startY),
      };
      setBox(next);
      onBox(next);
    }
    const scrolling = setInterval(() => {
      const beyond = Math.min(0, pointer.clientY - frame.top) + Math.max(0, pointer.clientY - frame.bottom);
      if (beyond === 0) return;
      element.scrollTop += beyond;
      update();
    }, 30);
    function end(): void {
      stop.abort();
      clearInterval(scrolling);
      setBox(null);
    }
    window.addEventListener(
      'pointermove',
      (move) => {
        pointer = move;
        update();
      },
      stop,
    );
    window.addEventListener('pointerup', end, stop);
    window.addEventListener('pointercancel', end, stop);
  }
  return [box, begin];
}
