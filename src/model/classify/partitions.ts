// Where the automatic recipe's components start.

import { bestClasses, type ClassScores } from '../mixture/class-scores';
import { bestBy, range, sum } from '../numeric/arrays';
import { type Dense, selectRows, unitRows } from '../numeric/dense';
import { kMeans } from '../numeric/k-means';
import type { Engine } from '../numeric/kernels/engine';
import { createRandom, type Random } from '../numeric/random';
import { spectralEmbedding, spectralGroups } from '../numeric/spectral';
import { K_MEANS_TRIES, ROUNDS_IN_CLASS, STRANGE_SHARE } from '../tuning';
import { chooseComponents } from './choices';

export interface Partition {
  /** Each item's component. */
  groups: Int32Array;
  /** Each component's class. */
  classIndices: number[];
}

export interface StartOptions {
  /** The classes, and any clusters that belong to none. */
  groups: number;
  /** The most groups in the search, so that all its fits share their coordinates. */
  mostGroups: number;
  seed: number;
  start: number;
  perClass?: number;
}

const cluster = (points: Dense, groups: number, random: Random, rounds?: number): Int32Array =>
  kMeans({ count: points.rows, size: points.cols, values: points.values }, groups, random, undefined, rounds)
    .groups;

/** Starting components: the classifier's guesses, split within each class, and its worst fits for the extra groups. `points` is items × dimensions, with the labelled ones first, and `guesses` are for the rest. */
export function startFromGuesses(
  points: Dense,
  labels: Int32Array,
  guesses: ClassScores,
  plan: StartOptions,
): Partition {
  const { classes, values } = guesses;
  const firstOpen = labels.length - values.length / classes;
  const classIndex = labels.slice();
  classIndex.set(bestClasses(guesses), firstOpen);
  const groups = new Int32Array(points.rows);
  const classIndices: number[] = [];
  const split = (members: number[], classesOfParts: number[]): void => {
    // Seeded by its members, so that the order of the classes changes nothing.
    const random = createRandom(plan.seed, plan.start, members[0]);
    const parts = cluster(
      selectRows(points, members),
      classesOfParts.length,
      random,
      classesOfParts[0] < classes ? ROUNDS_IN_CLASS : undefined,
    );
    const used = [...new Set(parts)].sort((a, b) => a - b);
    for (const [j, i] of members.entries()) groups[i] = classIndices.length + used.indexOf(parts[j]);
    classIndices.push(...classesOfParts.slice(0, used.length));
  };

  const extras = plan.groups - classes;
  const fit = (i: number): number =>
    Math.max(...values.subarray((i - firstOpen) * classes, (i - firstOpen + 1) * classes));
  const unlabelled = range(points.rows).filter((i) => labels[i] < 0);
  const strange =
    extras > 0
      ? unlabelled
          .sort((i, j) => fit(i) - fit(j))
          .slice(0, Math.max(extras, Math.ceil(STRANGE_SHARE * unlabelled.length)))
      : [];
  for (const i of strange) classIndex[i] = -1;
  for (let c = 0; c < classes; c++) {
    const members = range(points.rows).filter((i) => classIndex[i] === c);
    const wanted =
      plan.perClass ??
      (extras > 0 ? 1 : chooseComponents(members.filter((i) => labels[i] >= 0).length, members.length));
    split(
      members,
      range(Math.min(wanted, members.length)).map(() => c),
    );
  }
  if (extras > 0)
    split(
      strange,
      range(extras).map((extra) => classes + extra),
    );
  return { groups, classIndices };
}

function partitionOf(clusters: Int32Array): Partition {
  const used = [...new Set(clusters)];
  return { groups: clusters.map((each) => used.indexOf(each)), classIndices: range(used.length) };
}

/** For points (items × dimensions) whose clusters are already round and apart. */
export function startFromKMeans(points: Dense, { seed, groups, start }: StartOptions): Partition {
  const { rows: count, cols: size, values } = unitRows(points);
  const random = createRandom(seed, groups, start);
  const tries = range(K_MEANS_TRIES).map(() => kMeans({ count, size, values }, groups, random));
  return partitionOf(bestBy(tries, ({ distances }) => -sum(distances)).groups);
}

const embeddings = new WeakMap<object, { key: string; embedding: Dense }>();

export function startFromGraph(
  engine: Engine,
  points: Dense,
  /** Names the points among those that this process has fitted, so that their graph is made once. */
  name: { data: object; key: string },
  plan: StartOptions,
): Partition {
  const key = [name.key, points.cols, plan.mostGroups, plan.seed].join();
  let known = embeddings.get(name.data);
  if (known?.key !== key) {
    known = { key, embedding: spectralEmbedding(engine, points, plan.mostGroups, createRandom(plan.seed)) };
    embeddings.set(name.data, known);
  }
  const random = createRandom(plan.seed, plan.groups, plan.start);
  // Later starts come from k-means, so that they differ from the first in kind.
  const found =
    plan.start === 0
      ? spectralGroups(known.embedding, plan.groups, random)
      : cluster(points, plan.groups, random);
  return partitionOf(found);
}
