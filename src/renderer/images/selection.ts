import { clamp } from '../../model/numeric/arrays';

/** Places in the list, which stays still while it is on screen. */
export interface Selection {
  places: ReadonlySet<number>;
  /** Where the keyboard is, or −1. */
  cursor: number;
  /** Where a shift-selection begins. */
  anchor: number;
}

export const NOTHING: Selection = { places: new Set(), cursor: -1, anchor: 0 };

export const only = (place: number): Selection => ({
  places: new Set([place]),
  cursor: place,
  anchor: place,
});

export function stretchedTo({ anchor }: Selection, place: number): Selection {
  const places = new Set<number>();
  for (let each = Math.min(anchor, place); each <= Math.max(anchor, place); each++) places.add(each);
  return { places, cursor: place, anchor };
}

export function toggled(selection: Selection, place: number): Selection {
  const places = new Set(selection.places);
  if (!places.delete(place)) places.add(place);
  return { places, cursor: place, anchor: place };
}

export const everything = ({ cursor }: Selection, count: number): Selection => ({
  ...stretchedTo(NOTHING, count - 1),
  cursor,
});

export function moved(selection: Selection, step: number, count: number, extend: boolean): Selection {
  const place =
    selection.cursor < 0 && Math.abs(step) < count ? 0 : clamp(selection.cursor + step, 0, count - 1);
  return extend ? stretchedTo(selection, place) : only(place);
}
