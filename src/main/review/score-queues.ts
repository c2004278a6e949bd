// The lists of the grid that show the items behind a run's figures.

import type { ItemList } from '../../api/items';
import { hasProbabilities } from '../../api/runs';
import type { ScoreFilter } from '../../api/score-filters';
import { taskOf } from '../../api/tasks';
import { placesWhere } from '../../model/numeric/arrays';
import { lowestBy } from '../../model/numeric/order';
import { scoredItems } from '../scores/class-scores';
import { mistakenIds } from '../scores/judged-items';
import { pairedItems } from '../scores/paired-items';
import type { Project } from '../store/project/project';
import { classesOfRun, readRun } from '../store/runs/runs';

function sideOf(
  project: Project,
  run: number,
  filter: Extract<ScoreFilter, { threshold: number }>,
): number[] {
  const classes = classesOfRun(project, run);
  const group = classes.findIndex((each) => each?.id === filter.id);
  if (group < 0 || !hasProbabilities(readRun(project, run))) return [];
  // The order may have changed under an open list.
  if (filter.orWorse && !classes[group]?.grade) return [];
  const { items, scores } = scoredItems(project, run, group, filter.orWorse);
  const isAbove = filter.kind === 'above-threshold';
  const from = Math.fround(filter.threshold);
  const places = placesWhere(items.length, (i) => scores[i] >= from === isAbove);
  const rankOf = (i: number): number => (isAbove ? scores[i] : -scores[i]);
  return lowestBy(places, rankOf, filter.most ?? places.length).map((i) => items[i].id);
}

function idsOf(project: Project, run: number, filter: ScoreFilter): number[] {
  if (filter.kind === 'mistakes') return mistakenIds(project, run);
  if ('other' in filter) return pairedItems(project, run, filter.other)[filter.kind];
  return sideOf(project, run, filter);
}

/** Without a run that predicts classes, they find nothing. */
function scoreQueue(
  filter: ScoreFilter,
  { project, run }: { project: Project; run: number | null },
): ItemList {
  const isJudged = run !== null && taskOf(readRun(project, run)).predictsClasses;
  return { ids: isJudged ? idsOf(project, run, filter) : [] };
}

export const SCORE_QUEUES = {
  mistakes: scoreQueue,
  fixed: scoreQueue,
  broken: scoreQueue,
  'above-threshold': scoreQueue,
  'below-threshold': scoreQueue,
};
