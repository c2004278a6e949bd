// Sorts what is known of a run's items into the table that the estimates are drawn from.

import { naturalOrder } from '../../api/class-names';
import type { Noun } from '../../api/nouns';
import type { Run } from '../../api/runs';
import { restGroupOf } from '../../api/runs';
import type { CrossTable } from '../../model/evaluation/metrics';
import type { TableEvidence } from '../../model/evaluation/table-prior';
import { groupBy, median, placesWhere, range, sum } from '../../model/numeric/arrays';
import { groupsToday } from '../scores/confusion';
import { ENOUGH_ANSWERS, type FairTest, fairTest, type TestedItem } from '../scores/fair-test';
import { listClasses } from '../store/answers/classes';
import { readCases } from '../store/cases/cases';
import { markedIds } from '../store/items/items';
import { nounIn } from '../store/items/unit';
import { derived } from '../store/project/derived';
import type { Project } from '../store/project/project';
import { positionOf, type RunArrays } from '../store/runs/run-arrays';
import { readRun, readSampling, readUncorrected, type Sampling } from '../store/runs/runs';

/** A row of the table: a class of today, or one of the run's groups that has none. */
export interface TableClass {
  name: string;
  classId: number | null;
}

/** A class that a person gave an item, set against what a fit that was not told makes of the item. */
export interface TableAnswer {
  id: number;
  row: number;
  bin: number;
  weight: number;
  isFolded: boolean;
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

const FEWEST_LABELS = 4;
/** Truth that agrees with the machine everywhere is taken for a copy of its answers when the labels give that less chance than this. */
const TOO_GOOD = 1e-6;

/** For each group, among the unlabelled items that are predicted to be of it. Kept, because every spot check asks again. */
const medianConfidences = derived(['pictures', 'predictions'], (project, run: number): number[] => {
  const { predicted, confidence, labelled } = readUncorrected(project, run);
  const ofGroups = readRun(project, run).predicts.map((): number[] => []);
  for (let at = 0; at < predicted.length; at++)
    if (!labelled[at]) ofGroups[predicted[at]].push(confidence[at]);
  return ofGroups.map((own) => median(own) ?? 0);
});

/** Several checks in one case are one draw. They count as truth, at the worth that Kish's rule gives items that are all alike. */
function checkedTogether(project: Project, tested: TestedItem[]): { ids: Set<number>; weight: number } {
  const checks = project.cases ? [] : tested.filter(({ evidence }) => evidence === 'check');
  const cases = checks.length > 1 ? readCases(project) : null;
  const sets = cases ? [...groupBy(checks, ({ id }) => cases.placeOf(id)).values()] : [];
  // A spot check of single items meets a large case several times, and seldom all of it.
  const isWhole = (set: TestedItem[]): boolean =>
    2 * set.length > (cases?.members[cases.placeOf(set[0].id)].length ?? 0);
  const whole = sets.filter((set) => set.length > 1 && isWhole(set));
  const sizes = whole.map(({ length }) => length);
  return {
    ids: new Set(whole.flat().map(({ id }) => id)),
    weight: sum(sizes) / sum(sizes.map((size) => size ** 2)),
  };
}

/** The classes and bins of a run's table, and the answers in it. */
export class RunEvidence {
  readonly test: FairTest;
  readonly run: Run;
  readonly arrays: RunArrays;
  readonly sampling: Sampling | null;
  /** What its items are called. */
  readonly noun: Noun;
  readonly classes: TableClass[] = [];
  /** For each of the run's groups, its row. */
  readonly groupRows: number[];
  /** Of the group that stands for every other class, if the run has one. */
  readonly restRow: number | undefined;
  readonly binClasses: number[];
  readonly labels: TableAnswer[] = [];
  readonly checks: TableAnswer[] = [];
  readonly truth: TableAnswer[] = [];
  /** Places in the run's arrays of the items that nobody had labelled at the fit, and nobody has checked since. */
  readonly unseen: number[];
  /** The truth repeats the machine's own answers, and is left out. */
  readonly truthIsCircular: boolean;
  private readonly rows = new Map<number, number>();
  private readonly medians: number[];
  /** How much of the truth is the machine's own answer for its item. */
  private echoes = 0;
  /** Items that were checked together with the others of their cases, and what each is worth. */
  private readonly together: { ids: Set<number>; weight: number };
  /** Only some items' classes were given, where the others were learned from answers for cases. */
  readonly hasWitnesses: boolean;

  constructor(project: Project, run: number) {
    this.test = fairTest(project, run);
    this.run = this.test.run;
    this.arrays = this.test.arrays;
    this.sampling = readSampling(project, run);
    this.noun = nounIn(project);
    const { ids, labelled } = this.arrays;
    this.groupRows = groupsToday(project, this.run).map(({ name, classId }) =>
      this.addClass({ name, classId }),
    );
    this.restRow = this.groupRows[restGroupOf(this.run)];
    const tested = new Set(this.test.items.map(({ actual }) => actual));
    const others = listClasses(project).filter(({ id }) => tested.has(id) && this.restRow === undefined);
    for (const { id, name } of others.sort((a, b) => naturalOrder(a.name, b.name)))
      this.addClass({ name, classId: id });
    this.binClasses = this.groupRows.flatMap((row) => range(LEVELS).map(() => row));

    this.medians = medianConfidences(project, run);
    this.together = checkedTogether(project, this.test.items);
    this.hasWitnesses = !project.cases && this.sampling?.hasWitnesses === true;
    const isSettled = labelled.slice();
    for (const id of markedIds(project, 'excluded OR truth NOT NULL')) isSettled[positionOf(ids, id)] = 1;
    for (const item of this.test.items) {
      isSettled[item.at] = 1;
      this.addAnswer(item);
    }
    this.unseen = placesWhere(ids.length, (at) => !isSettled[at]);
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
    return this.rows.get(classId) ?? this.restRow ?? -1;
  }

  private binOf(group: number, confidence: number): number {
    return group * LEVELS + Number(confidence >= this.medians[group]);
  }

  binAt(at: number): number {
    return this.binOf(this.arrays.predicted[at], this.arrays.confidence[at]);
  }

  isRight = ({ row, bin }: TableAnswer): boolean => this.binClasses[bin] === row;

  private addAnswer({ id, at, actual, evidence, isFolded, group, confidence, isAdopted }: TestedItem): void {
    const weight = evidence === 'check' ? 1 : this.arrays.weight[at] || 1;
    const answer = { id, row: this.rowOf(actual), bin: this.binOf(group, confidence), weight, isFolded };
    if (this.together.ids.has(id)) this.truth.push({ ...answer, weight: this.together.weight });
    else if (evidence === 'check') this.checks.push(answer);
    else if (evidence === 'truth') {
      this.truth.push(answer);
      // What a fit withheld from its own labels is never the machine's answer.
      if (!this.arrays.labelled[at] && (this.isRight(answer) || isAdopted)) this.echoes++;
    } else if (answer.row !== this.restRow) {
      // The labels of the rest were found by eye, and often among the run's own alarms.
      this.labels.push(answer);
    }
  }

  /** By the cross-validated labels, the chance of so many right answers in a row. */
  private chanceOfNoMistake(count: number): number {
    const worth = (answers: TableAnswer[]): number =>
      CROSS_VALIDATED_WEIGHT * sum(answers.map(({ weight }) => weight));
    const right = worth(this.labels.filter(this.isRight));
    const all = worth(this.labels);
    return Math.exp(sum(range(count).map((i) => Math.log((right + 1 + i) / (all + 2 + i)))));
  }

  /** The labels and truth that say something of the unseen items. */
  get fair(): { labels: TableAnswer[]; truth: TableAnswer[] } {
    const truthIsFair = !this.sampling?.truthAlike || this.truth.length >= this.unseen.length;
    const labelsAreFair = !this.sampling?.labelsAlike && !this.hasWitnesses;
    return { labels: labelsAreFair ? this.labels : [], truth: truthIsFair ? this.truth : [] };
  }

  /** The best kind of evidence of which there is enough, or null. Labels know nothing of a class that has none. */
  get restsOn(): 'spot-check' | 'truth' | 'cross-validation' | null {
    const { labels, truth } = this.fair;
    if (this.checks.length >= ENOUGH_ANSWERS) return 'spot-check';
    // The named groups say nothing of how much of the rest is missed.
    if (this.restRow !== undefined)
      return truth.length >= ENOUGH_ANSWERS && truth.some(({ row }) => row === this.restRow) ? 'truth' : null;
    const mayMissClass = Boolean(this.sampling?.unfamiliarTogether || this.run.unlabelledClasses?.length);
    // Truth that was withheld from the labels misses the same classes as they do.
    const hasOtherClass = truth.some(
      ({ row }) =>
        !this.groupRows.includes(row) ||
        this.run.unlabelledClasses?.includes(this.classes[row].classId ?? -1),
    );
    const truthServes = !mayMissClass || hasOtherClass || truth.length >= this.unseen.length;
    if (truth.length >= ENOUGH_ANSWERS && truthServes) return 'truth';
    if (this.run.origin !== 'fitted') return labels.length >= ENOUGH_ANSWERS ? 'truth' : null;
    return labels.length >= FEWEST_LABELS && !mayMissClass ? 'cross-validation' : null;
  }

  /** Classes × bins. */
  tabulate(answers: TableAnswer[], weightOf: (answer: TableAnswer) => number = () => 1): CrossTable {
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
    const weightOf = (answer: TableAnswer): number =>
      answer.isFolded
        ? CROSS_VALIDATED_WEIGHT * answer.weight * (this.isRight(answer) ? 1 : ofMistake)
        : answer.weight;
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
      chosen: this.tabulate([...labels, ...truth], weightOf),
      checked: this.tabulate(this.checks),
      expected,
    };
  }
}
