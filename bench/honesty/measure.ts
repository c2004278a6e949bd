// What Skewmix says of one draw, beside what is true.
import type { Estimate, Interval } from '../../src/api/estimates';
import { assignNames } from '../../src/main/store/answers/labels';
import { positionOf } from '../../src/main/store/runs/run-arrays';
import { readArrays } from '../../src/main/store/runs/runs';
import { mean } from '../../src/model/numeric/arrays';
import { listItems } from '../../test/support/items';
import { type Answers, call, session } from '../harness';
import { settings, suggested } from './cases';

export const CHECKS = [0, 30, 100];
const MOST_UNFAMILIAR = 30;

/** After some number of spot checks. Counts are shares of the collection. */
export interface Reading {
  accuracy: number;
  estimate: Pick<Estimate, 'accuracy' | 'interval'> | null;
  counts: { truth: number; assigned: number; estimate: number; interval: Interval }[];
}

export interface Draw {
  warnings: string[];
  /** For each of `CHECKS`. */
  readings: Reading[];
  /** The share of the most unfamiliar images that belong to the missing class, and the shares of it and of the others that are marked. */
  missing?: { ofTop: number; marked: number; othersMarked: number };
}

export const shareOf = <Item>(items: Item[], test: (item: Item) => boolean): number =>
  mean(items.map((item) => Number(test(item))));

async function read(answers: Answers, run: number): Promise<Reading> {
  const { estimate, predicts } = await call('runs.get', { run });
  const { ids, predicted } = readArrays(session.project, run);
  const items = listItems(session.project).filter(({ excluded }) => !excluded);
  const unseen = items.filter(({ label, truth }) => label === null && truth === null);
  const { rows } = await call('estimates.counts', { run });
  return {
    accuracy: shareOf(unseen, ({ id }) => predicts[predicted[positionOf(ids, id)]].name === answers.get(id)),
    estimate: estimate && { accuracy: estimate.accuracy, interval: estimate.interval },
    // A class that Skewmix has not heard of is counted as none.
    counts: [...new Set(answers.values())].map((name) => {
      const {
        assigned = 0,
        estimate: count = 0,
        interval = [0, 0],
      } = rows.find((row) => row.class === name) ?? {};
      return {
        truth: shareOf(items, ({ id }) => answers.get(id) === name),
        assigned: assigned / items.length,
        estimate: count / items.length,
        interval: [interval[0] / items.length, interval[1] / items.length],
      };
    }),
  };
}

async function findMissing(answers: Answers, run: number, missing: string): Promise<Draw['missing']> {
  const { ids, unfamiliar, labelled } = readArrays(session.project, run);
  const isMissing = (id: number): boolean => answers.get(id) === missing;
  const markedAmong = (wanted: boolean): number =>
    shareOf(
      [...ids.keys()].filter((at) => !labelled[at] && isMissing(ids[at]) === wanted),
      (at) => unfamiliar[at] === 1,
    );
  const queue = await call('items.list', { filter: { kind: 'unfamiliar' }, run });
  return {
    ofTop: shareOf(queue.ids.slice(0, MOST_UNFAMILIAR), isMissing),
    marked: markedAmong(true),
    othersMarked: markedAmong(false),
  };
}

/** Fits once, and reads the figures as spot checks come in. */
export async function measure(answers: Answers, draw: number, missing: string | undefined): Promise<Draw> {
  const { run, warnings } = await call('runs.fit', { settings: { ...settings, seed: draw + 1 } });
  const found = missing === undefined ? undefined : await findMissing(answers, run, missing);
  // The app offers checks in one fixed order. Each draw takes its own stretch of it, so that the draws do not share their luck.
  const queue = await suggested(answers.size, true);
  const most = CHECKS.at(-1) as number;
  const start = (draw % Math.floor(queue.length / most)) * most;
  const readings: Reading[] = [];
  for (const checks of CHECKS) {
    const marks = queue
      .slice(start, start + checks)
      .map((id) => ({ id, name: answers.get(id) as string, as: 'check' as const }));
    assignNames(session.project, 'spot check', marks);
    readings.push(await read(answers, run));
  }
  return { warnings: warnings.map(({ code }) => code), readings, missing: found };
}
