// One prediction for a case, from those of its items. Items of one case are far from independent, so nothing is multiplied.

import { Matrix, solve } from 'ml-matrix';
import { argMax, clamp, range } from '../numeric/arrays';
import { logistic } from '../numeric/special/logistic';

import { type ClassThreshold, decide } from './threshold';

/**
 * The log odds that a case shows more than the background are
 * gain × (those of its clearest item) − lengthCost × log(items) − height.
 */
export interface Bar {
  gain: number;
  lengthCost: number;
  height: number;
}

/**
 * Independent items would each be a new chance of a false alarm, and cost 1. Items that are all alike would cost nothing.
 * So one item among 5 must be 69% sure, and one among 100 must be 91% sure.
 */
export const USUAL_BAR: Bar = { gain: 1, lengthCost: 0.5, height: 0 };
/** How far answers may move each part of the bar, as standard deviations. */
const LEEWAY = [0.5, 0.5, 2];
const LEAST_GAIN = 0.1;
const NEWTON_STEPS = 25;
/** Single precision cannot tell a smaller share from none. */
const LEAST_SHARE = 1e-6;

/** By the mean of the items or, with a background, by any item that clearly shows something else. */
export interface Pooling {
  /** The groups that stand for the background class. Empty for the mean. */
  background: number[];
  bar: Bar;
  /** It decides on a case's probabilities as it does on an item's. */
  keptThreshold?: ClassThreshold;
}

/** What the bar is set against. */
export interface Sighting {
  /** That its clearest item shows more than the background. */
  logOdds: number;
  items: number;
}

export interface PooledCase {
  probabilities: Float32Array;
  predicted: number;
  /** Which of the items shows best what was predicted. */
  cover: number;
}

function foregroundOf(row: Float32Array, background: number[]): number {
  let share = 0;
  for (let group = 0; group < row.length; group++) if (!background.includes(group)) share += row[group];
  return clamp(share, LEAST_SHARE, 1 - LEAST_SHARE);
}

/** `rows` has the probabilities of each of a case's items. */
export function sightingOf(rows: Float32Array[], background: number[]): Sighting {
  const clearest = rows.reduce((most, row) => Math.max(most, foregroundOf(row, background)), 0);
  return { logOdds: Math.log(clearest / (1 - clearest)), items: rows.length };
}

const termsOf = ({ logOdds, items }: Sighting): number[] => [logOdds, -Math.log(items), -1];
const weightsOf = ({ gain, lengthCost, height }: Bar): number[] => [gain, lengthCost, height];
const dot = (a: number[], b: number[]): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** A logistic regression on the cases that people have answered, drawn towards the usual bar. */
export function chooseBar(answered: (Sighting & { showsMore: boolean })[]): Bar {
  const shown = answered.filter(({ showsMore }) => showsMore).length;
  // Answers of one kind would only push the bar out of reach.
  if (shown === 0 || shown === answered.length) return USUAL_BAR;
  const usual = weightsOf(USUAL_BAR);
  const terms = answered.map(termsOf);
  let weights = usual;
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const slope = weights.map((weight, k) => (usual[k] - weight) / LEEWAY[k] ** 2);
    const curvature = range(3).map((k) => range(3).map((l) => (k === l ? 1 / LEEWAY[k] ** 2 : 0)));
    for (const [i, own] of terms.entries()) {
      const chance = logistic(dot(weights, own));
      for (let k = 0; k < 3; k++) {
        slope[k] += (Number(answered[i].showsMore) - chance) * own[k];
        for (let l = 0; l < 3; l++) curvature[k][l] += chance * (1 - chance) * own[k] * own[l];
      }
    }
    const move = solve(new Matrix(curvature), Matrix.columnVector(slope)).to1DArray();
    // Where the model is sure and wrong the curvature vanishes, and a whole step would overshoot.
    const length = Math.max(...move.map((each, k) => Math.abs(each) / LEEWAY[k]));
    weights = weights.map((weight, k) => weight + move[k] / Math.max(1, length));
    if (length < 1e-4) break;
  }
  const [gain, lengthCost, height] = weights;
  return { gain: Math.max(LEAST_GAIN, gain), lengthCost: Math.max(0, lengthCost), height };
}

function meanOf(rows: Float32Array[]): Float32Array {
  const totals = new Float64Array(rows[0].length);
  for (const row of rows) for (let group = 0; group < row.length; group++) totals[group] += row[group];
  return Float32Array.from(totals, (total) => total / rows.length);
}

/** The class is told by the items that show most clearly that there is one, so that many empty ones cannot outvote them. */
function byAnyItem(rows: Float32Array[], { background, bar }: Pooling): Omit<PooledCase, 'cover'> {
  const sighting = sightingOf(rows, background);
  const chance = logistic(dot(weightsOf(bar), termsOf(sighting)));
  const clearest = logistic(sighting.logOdds);
  const told = meanOf(rows.filter((row) => foregroundOf(row, background) >= clearest / 2));
  const others = told.map((share, group) => (background.includes(group) ? 0 : share + LEAST_SHARE ** 2));
  const total = others.reduce((sum, share) => sum + share);
  const probabilities = others.map((share, group) =>
    background.includes(group) ? (1 - chance) / background.length : (chance * share) / total,
  );
  return { probabilities, predicted: chance > 0.5 ? argMax(others) : background[0] };
}

export function poolCase(rows: Float32Array[], pooling: Pooling): PooledCase {
  const { background, keptThreshold } = pooling;
  const goesByAny = background.length > 0 && background.length < rows[0].length;
  const { probabilities, predicted: likeliest = argMax(probabilities) } = goesByAny
    ? byAnyItem(rows, pooling)
    : { probabilities: meanOf(rows) };
  const predicted = keptThreshold ? decide(probabilities, keptThreshold, likeliest) : likeliest;
  // A case that seems empty shows its most doubtful item, so that a person can see whether it is.
  const shows = (row: Float32Array): number =>
    goesByAny && background.includes(predicted) ? foregroundOf(row, background) : row[predicted];
  return { probabilities, predicted, cover: argMax(rows.map(shows)) };
}
