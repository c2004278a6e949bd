import { type FocusEvent, type KeyboardEvent, type RefObject, useLayoutEffect, useRef } from 'react';

const DIRECTIONS: Record<string, [x: number, y: number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
/** How much worse a step to the side is than a step ahead. */
const SIDEWAYS_COST = 4;

function centreOf(element: Element): [number, number] {
  const { x, y, width, height } = element.getBoundingClientRect();
  return [x + width / 2, y + height / 2];
}

function nextTowards(
  from: Element,
  buttons: HTMLElement[],
  [across, down]: [number, number],
): HTMLElement | undefined {
  const [x, y] = centreOf(from);
  let nearest: HTMLElement | undefined;
  let least = Number.POSITIVE_INFINITY;
  for (const button of buttons) {
    const [toX, toY] = centreOf(button);
    const ahead = (toX - x) * across + (toY - y) * down;
    const cost = ahead + SIDEWAYS_COST * Math.abs((toX - x) * down + (toY - y) * across);
    if (ahead > 8 && cost < least) {
      nearest = button;
      least = cost;
    }
  }
  return nearest;
}

interface ContainerProps<Container> {
  ref: RefObject<Container | null>;
  onFocus(event: FocusEvent): void;
  onKeyDown(event: KeyboardEvent): void;
}

/** Makes a container of many buttons one stop for Tab. The arrow keys move among them. */
export function useOneTabStop<Container extends HTMLElement>(): ContainerProps<Container> {
  const ref = useRef<Container>(null);
  const stop = useRef<HTMLElement>(null);
  const buttons = (): HTMLElement[] => [...(ref.current?.querySelectorAll('button') ?? [])];
  function mark(): void {
    const all = buttons();
    if (!stop.current?.isConnected) [stop.current] = all;
    for (const button of all) button.tabIndex = button === stop.current ? 0 : -1;
  }
  useLayoutEffect(mark);
  return {
    ref,
    onFocus({ target }) {
      if (!(target instanceof HTMLButtonElement)) return;
      stop.current = target;
      mark();
    },
    onKeyDown(event) {
      const direction = DIRECTIONS[event.key];
      if (!direction || event.defaultPrevented || !(event.target instanceof HTMLButtonElement)) return;
      event.preventDefault();
      nextTowards(event.target, buttons(), direction)?.focus();
    },
  };
}
