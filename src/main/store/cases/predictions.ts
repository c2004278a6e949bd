// A run's predictions for cases. Nothing of this is stored: it follows from the run, the cases and the bar.

import {
  type Bar,
  chooseBar,
  type PooledCase,
  type Pooling,
  poolCase,
  type Sighting,
  sightingOf,
  USUAL_BAR,
} from '../../../model/classify/cases';
import { emptyPredictions } from '../../../model/classify/predictions';
import type { ClassThreshold } from '../../../model/classify/threshold';
import { bestBy, concatenated, groupBy, mean, placesWhere, range } from '../../../model/numeric/arrays';
import { mixSeed } from '../../../model/numeric/random';
import { backgroundOf } from '../answers/case-answers';
import { labelsFrom } from '../answers/labels';
import { placesIn } from '../items/contents';
import { excludedIds } from '../items/items';
import type { CaseArrays, Cases } from '../project/case-view';
import { derived } from '../project/derived';
import type { Project } from '../project/project';
import { type Folds, type RunArrays, unscoredArrays } from '../runs/run-arrays';
import { classesOfRun, readFolds, readRun, readUncorrected } from '../runs/runs';

/** A case that the run has predicted some of. */
interface Gathered {
  id: number;
  name: string;
  /** Of its items in the run's arrays, with their probabilities. */
  places: number[];
  rows: Float32Array[];
  /** Those of `places` whose labels the run was told. */
  taught: number[];
  /** The probabilities from the one fit that saw none of its labels, if there was such a fit. */
  heldOut: Float32Array[] | null;
  isSplit: boolean;
}

function gather(project: Project, run: number, cases: Cases, arrays: RunArrays): Gathered[] {
  const width = readRun(project, run).predicts.length;
  const rowAt = ({ probabilities }: RunArrays | Folds, at: number): Float32Array =>
    probabilities.subarray(at * width, (at + 1) * width);
  const folds = readFolds(project, run);
  const placeInFolds = placesIn(folds?.ids ?? new Int32Array());
  const placeOf = placesIn(arrays.ids);
  const excluded = new Set(excludedIds(project));
  return cases.members.flatMap((members, c): Gathered | [] => {
    const known = members.map(placeOf).filter((at) => at >= 0);
    const included = known.filter((at) => !excluded.has(arrays.ids[at]));
    const places = included.length > 0 ? included : known;
    if (places.length === 0) return [];
    const taught = known.filter((at) => arrays.trainingLabels[at] >= 0);
    const foldOf = (at: number): number | undefined => folds?.numbers[placeInFolds(arrays.ids[at])];
    const ofLabels = new Set(taught.filter((at) => arrays.labelled[at]).map(foldOf));
    const [fold] = ofLabels;
    const together =
      folds && ofLabels.size === 1 && fold !== undefined ? places.filter((at) => foldOf(at) === fold) : [];
    return {
      id: cases.ids[c],
      name: cases.names[c],
      places,
      rows: places.map((at) => rowAt(arrays, at)),
      taught,
      heldOut:
        together.length > 0
          ? together.map((at) => rowAt(folds as Folds, placeInFolds(arrays.ids[at])))
          : null,
      isSplit: ofLabels.size > 1 || (!folds && taught.some((at) => arrays.heldOutPredicted[at] >= 0)),
    };
  });
}

/** A case that helped to choose the bar is judged by one that was chosen without its part of the cases. */
const PARTS = 5;
const partOf = (name: string): number => (mixSeed(Buffer.from(name)) >>> 0) % PARTS;

interface Bars {
  bar: Bar;
  /** By the id of each case that helped to choose it. */
  without: Map<number, Bar>;
}

/** On labelled cases alone, so that truth and spot checks stay a test. A saved model brings its own. */
function chooseBars(view: Project, run: number, gathered: Gathered[], background: number[]): Bars {
  const { origin, caseBar } = readRun(view, run);
  if (caseBar || background.length === 0) return { bar: caseBar ?? USUAL_BAR, without: new Map() };
  const labels = labelsFrom(view, 'person');
  const backgroundClass = backgroundOf(view);
  const answered = gathered.flatMap(
    ({ id, name, rows, heldOut }): (Sighting & { id: number; part: number; showsMore: boolean })[] => {
      const fair = origin === 'fitted' ? heldOut : rows;
      if (!fair || !labels.has(id)) return [];
      return [
        {
          ...sightingOf(fair, background),
          id,
          part: partOf(name),
          showsMore: labels.get(id) !== backgroundClass,
        },
      ];
    },
  );
  const ofParts = range(PARTS).map((part) => chooseBar(answered.filter((each) => each.part !== part)));
  return { bar: chooseBar(answered), without: new Map(answered.map(({ id, part }) => [id, ofParts[part]])) };
}

/** The best group other than `own`, and the log of how much likelier it is. */
function rivalIn(row: Float32Array, own: number): { rival: number; lead: number } {
  const rival = bestBy(range(row.length), (group) => (group === own ? -1 : row[group]));
  const logOf = (group: number): number => Math.log(Math.max(row[group], Number.MIN_VALUE));
  return rival === own
    ? { rival: -1, lead: Number.NEGATIVE_INFINITY }
    : { rival, lead: logOf(rival) - logOf(own) };
}

/** What the run was told of a case: its commonest label, and the background only where there is no other. */
function taughtGroup(groups: number[], background: number[]): number {
  const shown = groups.filter((group) => !background.includes(group));
  const votes = [...groupBy(shown.length > 0 ? shown : groups, (group) => group).values()];
  return bestBy(votes, ({ length }) => length)[0];
}

function emptyArrays(ids: Int32Array, width: number): CaseArrays {
  const blank = Object.entries(unscoredArrays(ids, emptyPredictions(ids.length, width)));
  // Those arrays share their memory.
  const own = Object.fromEntries(
    blank.map(([name, values]) => [name, values.slice()]),
  ) as unknown as RunArrays;
  return { ...own, weight: own.weight.fill(1), cover: ids.slice(), isSplit: new Uint8Array(ids.length) };
}

export interface CasePredictions {
  arrays: CaseArrays;
  folds: Folds | null;
  pooling: Pooling;
}

function poolRun(view: Project, run: number): CasePredictions {
  const project = view.byItem;
  const items = readUncorrected(project, run);
  const { predicts, keptThreshold } = readRun(project, run) as ReturnType<typeof readRun> & {
    keptThreshold?: ClassThreshold;
  };
  const width = predicts.length;
  const classes = classesOfRun(project, run);
  const backgroundClass = backgroundOf(project);
  const background = placesWhere(width, (group) => classes[group]?.id === backgroundClass);
  const gathered = gather(project, run, view.cases?.read() as Cases, items);
  const bars = chooseBars(view, run, gathered, background);
  const pooled = (rows: Float32Array[], bar: Bar): PooledCase =>
    poolCase(rows, { background, bar, keptThreshold });

  const arrays = emptyArrays(
    Int32Array.from(gathered, ({ id }) => id),
    width,
  );
  const folded: { id: number; probabilities: Float32Array }[] = [];
  for (const [c, { id, places, rows, taught, heldOut, isSplit }] of gathered.entries()) {
    const bar = bars.without.get(id) ?? bars.bar;
    const { probabilities, predicted, cover } = pooled(rows, bar);
    const shown = places[cover];
    arrays.probabilities.set(probabilities, c * width);
    arrays.predicted[c] = predicted;
    arrays.confidence[c] = probabilities[predicted];
    arrays.margin[c] = Math.max(0, -rivalIn(probabilities, predicted).lead);
    arrays.cover[c] = items.ids[shown];
    arrays.component[c] = items.component[shown];
    arrays.typicality[c] = mean(places.map((at) => items.typicality[at]));
    arrays.distance[c] = items.distance[shown];
    arrays.unfamiliar[c] = items.unfamiliar[shown];
    arrays.withheld[c] = Number(places.some((at) => items.withheld[at]));
    arrays.labelled[c] = Number([...places, ...taught].some((at) => items.labelled[at]));
    arrays.isSplit[c] = Number(isSplit);
    if (taught.length === 0) continue;
    const told = taughtGroup(
      taught.map((at) => items.trainingLabels[at]),
      background,
    );
    arrays.trainingLabels[c] = told;
    if (!heldOut) continue;
    const fair = pooled(heldOut, bar);
    const { rival, lead } = rivalIn(fair.probabilities, told);
    arrays.heldOutPredicted[c] = fair.predicted;
    arrays.heldOutConfidence[c] = fair.probabilities[fair.predicted];
    arrays.heldOutRival[c] = rival;
    arrays.heldOutDoubt[c] = lead;
    folded.push({ id, probabilities: fair.probabilities });
  }
  const folds = {
    ids: Int32Array.from(folded, ({ id }) => id),
    probabilities: concatenated(
      Float32Array,
      folded.map(({ probabilities }) => probabilities),
    ),
    numbers: Int32Array.from(folded.keys()),
  };
  return { arrays, folds: folded.length > 0 ? folds : null, pooling: { background, bar: bars.bar } };
}

/** Of a project that is seen by case. Two runs are enough to compare. */
export const casePredictions: (view: Project, run: number) => CasePredictions = derived(
  ['predictions'],
  poolRun,
  2,
);
