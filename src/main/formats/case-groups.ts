// Sorts items into cases by a rule, for a project or for new files.

import type { CaseRule } from '../../api/cases';
import { groupBy, range } from '../../model/numeric/arrays';

import { timeText } from './dates';

interface Facts {
  /** For each item, its value of the field that the rule names, if it names one. */
  values?: (string | null)[];
  /** For each item, in seconds by the camera's own clock. Only visits need them. */
  times: (number | null)[];
  pathsAt(places: number[]): string[];
}

export interface CaseGroup {
  name: string;
  /** Of its items. Those of a visit are in the order of time. */
  places: number[];
}

function visitsAmong(places: number[], times: number[], gap: number, camera: string): CaseGroup[] {
  const visits: CaseGroup[] = [];
  let last = Number.NEGATIVE_INFINITY;
  for (const place of places.sort((a, b) => times[a] - times[b])) {
    if (times[place] - last > gap)
      visits.push({ name: `${camera} ${timeText(times[place])}`.trim(), places: [] });
    visits[visits.length - 1].places.push(place);
    last = times[place];
  }
  return visits;
}

/** In the order of their first items. An item that lacks what the rule goes by is a case of its own, named by its path. */
export function groupCases(
  rule: CaseRule,
  { values, times, pathsAt }: Facts,
): { groups: CaseGroup[]; loners: number } {
  const byValue = groupBy(range((values ?? times).length), (place) =>
    rule.kind === 'events' && times[place] === null ? null : values ? values[place] : '',
  );
  const loners = byValue.get(null) ?? [];
  const groups = [...byValue].flatMap(([value, places]) => {
    if (value === null) return pathsAt(places).map((name, i) => ({ name, places: [places[i]] }));
    return rule.kind === 'field'
      ? { name: value, places }
      : visitsAmong(places, times as number[], rule.seconds, value);
  });
  return { groups: groups.sort((a, b) => a.places[0] - b.places[0]), loners: loners.length };
}
