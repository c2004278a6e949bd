// Sorts what is known of a run's items into the table that the estimates are drawn from.

import type { Run } from '../../api/runs';
import type { CrossTable } from '../../model/evaluation/metrics';
import type { TableEvidence } from '../../model/evaluation/table-prior';
import { median, placesWhere, range, sum } from '../../model/numeric/arrays';
import { classesInUse, classSuccessors } from '../store/answers/classes';
import { type ItemRow, markedItems } from '../store/items/items';
import { derived } from '../store/project/derived';
import type { Project } from '../store/project/project';
import { positionOf, type RunArrays } from '../store/runs/run-arrays';
import { readArrays, readRun, readSampling, type Sampling } from '../store/runs/runs';

/** A row of the table: a class of today, or one of the run's groups that has none. */
export interface TableClass {
  name: string;
  classId: number | null;
}

/** A class that a person gave an item, set against what a fit that was not told makes of the item. */
export interface TestedItem {
  id: number;
  row: number;
  bin: number;
  weight: number;
}

/** A fit scored on a label was not quite the final fit, and the folds' verdicts are not independent. At full weight, ranges were too narrow. */
const CROSS_VALIDATED_WEIGHT = 0.5;
/**
 * A fold learns from fewer labels than the run, and errs more. With ten labels a class, real sets had about a fifth fewer mistakes
 * than their folds. The gap closes as labels grow.
 */
const FOLDS_ERR_MORE = { by: 0.2, atLabelsAClass: 10 };
/** Each predicted class has a bin below its median confidence, and one above. That narrows the ranges by a quarter. */
const LEVELS = 2;
/** With fewer checks or withheld answers than this, they do not carry a figure alone. */
export const ENOUGH_ANSWERS = 10;
const FEWEST_LABELS = 4;
/** Truth that agrees with the machine everywhere is taken for a copy of its answers when the labels give that less chance than this. */
const TOO_GOOD = 1e-6;

/** For each group, among the unlabelled items that are predicted to be of it. Kept, because every spot check asks again. */
const medianConfidences = derived(['pictures', 'predictions'], (project, run: number): number[] => {
  const { predicted, confidence, labelled } = readArrays(project, run);
  const ofGroups = readRun(project, run).predicts.map((): number[] => []);
  for (let at = 0; at < predicted.length; at++)
    if (!labelled[at]) ofGroups[predicted[at]].push(confidence[at]);
  return ofGroups.map((own) => median(own) ?? 0);
});

/** The classes and bins of a run's table, and the answers in it. */
export class RunEvidence {
  readonly run: Run;
  readonly arrays: RunArrays;
  readonly sampling: Sampling | null;
  readonly classes: TableClass[] = [];
  /** For each of the run's groups, its row. */
  readonly groupRows: number[];
  readonly binClasses: number[];
  readonly labels: TestedItem[] = [];
  readonly checks: TestedItem[] = [];
  readonly truth: TestedItem[] = [];
  /** Places in the run's arrays of the items that nobody had labelled at the fit, and nobody has checked since. */
  readonly unseen: number[];
  /** The truth repeats the machine's own answers, and is left out. */
  readonly truthIsCircular: boolean;
  private readonly rows = new Map<number, number>();
  private readonly medians: number[];
  /** How much of the truth is the machine's own answer for its item. */
  private echoes = 0;

  constructor(project: Project, run: number) {
    this.run = readRun(project, run);
    this.arrays = readArrays(project, run);
    this.sampling = readSampling(project, run);
    const { ids, labelled } = this.arrays;
    const successorOf = classSuccessors(project);
    this.groupRows = this.run.predicts.map(({ name, classId }) => {
      const now = successorOf(classId);
      return this.addClass({ name: now?.name ?? name, classId: now?.id ?? null });
    });
    // To an inspection, a fault of any class is unusual.
    for (const { id, name } of this.run.inspection ? [] : classesInUse(project, ['truth']))
      this.addClass({ name, classId: id });
    this.binClasses = this.groupRows.flatMap((row) => range(LEVELS).map(() => row));

    this.medians = medianConfidences(project, run);
    const isExcluded = new Uint8Array(ids.length);
    const isTested = new Uint8Array(ids.length);
    for (const item of markedItems(project)) {
      const at = positionOf(ids, item.id);
      if (at < 0) continue;
      isExcluded[at] = item.excluded;
      isTested[at] = Number(item.truth !== null);
      if (!item.excluded && !labelled[at]) this.addTested(item, at);
    }
    for (const at of placesWhere(ids.length, (at) => labelled[at] === 1 && !isExcluded[at]))
      this.addLabel(ids[at], at);
    this.unseen = placesWhere(ids.length, (at) => !labelled[at] && !isExcluded[at] && !isTested[at]);
    this.truthIsCircular =
      this.echoes === this.truth.length && this.chanceOfNoMistake(this.echoes) < TOO_GOOD;
    if (this.truthIsCircular)
      for (const { id } of this.truth.splice(0)) this.unseen.push(positionOf(ids, id));
  }

  /** Returns its row, which it may have already. */
  addClass(added: TableClass): number {
    const known = added.classId === null ? undefined : this.rows.get(added.classId);
    if (known !== undefined) return known;
    if (added.classId !== null) this.rows.set(added.classId, this.classes.length);
    return this.classes.push(added) - 1;
  }

  private rowOf(classId: number): number {
    return this.rows.get(classId) ?? (this.run.inspection ? this.groupRows[1] : -1);
  }

  private binOf(group: number, confidence: number): number {
    return group * LEVELS + Number(confidence >= this.medians[group]);
  }

  binAt(at: number): number {
    return this.binOf(this.arrays.predicted[at], this.arrays.confidence[at]);
  }

  isRight = ({ row, bin }: TestedItem): boolean => this.binClasses[bin] === row;

  /** The check or the truth of an item that had no label, if it has one. */
  private addTested({ id, label, labelSource, truth, truthSource }: ItemRow, at: number): void {
    if (truth === null) return;
    const answer = { id, row: this.rowOf(truth), bin: this.binAt(at), weight: 1 };
    if (truthSource === 'check') this.checks.push(answer);
    else {
      this.truth.push({ ...answer, weight: this.arrays.weight[at] || 1 });
      if (this.isRight(answer) || (labelSource !== 'person' && label === truth)) this.echoes++;
    }
  }

  /** A label that was cross-validated, or that this run withheld. */
  private addLabel(id: number, at: number): void {
    const { trainingLabels, heldOutPredicted, heldOutConfidence, scoredActual, weight } = this.arrays;
    if (trainingLabels[at] < 0) {
      // An inspection also scores the faults that were labelled, which are no fair sample.
      if (scoredActual[at] >= 0 && (!this.run.inspection || this.run.settings.withhold > 0))
        this.truth.push({
          id,
          row: this.groupRows[scoredActual[at]],
          bin: this.binAt(at),
          weight: weight[at],
        });
    } else if (heldOutPredicted[at] >= 0) {
      const bin = this.binOf(heldOutPredicted[at], heldOutConfidence[at]);
      this.labels.push({ id, row: this.groupRows[trainingLabels[at]], bin, weight: weight[at] });
    }
  }

  /** By the cross-validated labels, the chance of so many right answers in a row. */
  private chanceOfNoMistake(count: number): number {
    const worth = (answers: TestedItem[]): number =>
      CROSS_VALIDATED_WEIGHT * sum(answers.map(({ weight }) => weight));
    const right = worth(this.labels.filter(this.isRight));
    const all = worth(this.labels);
    return Math.exp(sum(range(count).map((i) => Math.log((right + 1 + i) / (all + 2 + i)))));
  }

  /** The labels and truth that say something of the unseen items. */
  get fair(): { labels: TestedItem[]; truth: TestedItem[] } {
    const truthIsFair = !this.sampling?.truthAlike || this.truth.length >= this.unseen.length;
    return { labels: this.sampling?.labelsAlike ? [] : this.labels, truth: truthIsFair ? this.truth : [] };
  }

  /** The best kind of evidence of which there is enough, or null. Labels know nothing of a class that has none. */
  get restsOn(): 'spot-check' | 'truth' | 'cross-validation' | null {
    const { labels, truth } = this.fair;
    if (this.checks.length >= ENOUGH_ANSWERS) return 'spot-check';
    // Good parts say nothing of how many faults are missed.
    if (this.run.inspection)
      return truth.length >= ENOUGH_ANSWERS && truth.some(({ row }) => row === this.groupRows[1])
        ? 'truth'
        : null;
    const mayMissClass = Boolean(this.sampling?.unfamiliarTogether || this.run.unlabelledClasses?.length);
    // Truth that was withheld from the labels misses the same classes as they do.
    const hasOtherClass = truth.some(
      ({ row }) =>
        !this.groupRows.includes(row) ||
        this.run.unlabelledClasses?.includes(this.classes[row].classId ?? -1),
    );
    const truthServes = !mayMissClass || hasOtherClass || truth.length >= this.unseen.length;
    if (truth.length >= ENOUGH_ANSWERS && truthServes) return 'truth';
    return labels.length >= FEWEST_LABELS && !mayMissClass ? 'cross-validation' : null;
  }

  /** Classes × bins. */
  tabulate(answers: TestedItem[], weightOf: (answer: TestedItem) => number = () => 1): CrossTable {
    const table = this.classes.map(() => this.binClasses.map(() => 0));
    for (const answer of answers) table[answer.row][answer.bin] += weightOf(answer);
    return table;
  }

  /** The evidence on the items at these places in the run's arrays. With nothing to rest on, only the checks count. */
  tableFor(unseenPlaces: number[]): TableEvidence {
    const { labels, truth } = this.restsOn ? this.fair : { labels: [], truth: [] };
    const { by, atLabelsAClass } = FOLDS_ERR_MORE;
    const ofMistake =
      1 - by * Math.sqrt(Math.min(1, (atLabelsAClass * this.groupRows.length) / labels.length));
    const halved = labels.map((answer) => ({
      ...answer,
      weight: CROSS_VALIDATED_WEIGHT * answer.weight * (this.isRight(answer) ? 1 : ofMistake),
    }));
    const unseen = this.binClasses.map(() => 0);
    const expected = this.tabulate([]);
    const { probabilities } = this.arrays;
    const groups = this.groupRows.length;
    for (const at of unseenPlaces) {
      const bin = this.binAt(at);
      unseen[bin]++;
      for (let group = 0; group < groups; group++)
        expected[this.groupRows[group]][bin] += probabilities[at * groups + group];
    }
    return {
      binClasses: this.binClasses,
      unseen,
      chosen: this.tabulate([...halved, ...truth], ({ weight }) => weight),
      checked: this.tabulate(this.checks),
      expected,
    };
  }
}
