// Classes that have an order, such as none, mild and severe. The later grade is the worse.

import { range } from '../model/numeric/arrays';
import type { Evaluation } from './scores';
import { counted, percent } from './wording';

interface Graded {
  name: string;
  /** Its place in the order, from 0. Null for a class outside it, and for all where there is none. */
  grade: number | null;
}

/** The names of the grades, of classes as a project lists them. Empty where there is no order. */
export const orderOf = (classes: Graded[]): string[] =>
  classes.filter(({ grade }) => grade !== null).map(({ name }) => name);

/** For sorting names. The grades come first, and all other names are equal. */
export function byOrder(order: readonly string[]): (a: string, b: string) => number {
  const places = new Map(order.map((name, place) => [name, place]));
  return (a, b) => (places.get(a) ?? order.length) - (places.get(b) ?? order.length);
}

/** Every place in `names`, in the order in which to show them. A run keeps its groups as they were when it was made. */
export function placesInOrder(names: string[], order: readonly string[] = []): number[] {
  const compare = byOrder(order);
  return range(names.length).sort((a, b) => compare(names[a], names[b]));
}

/** Words for grades, from the least to the worst. */
const GRADE_WORDS = [
  /^(none|normal|absent|healthy)$/i,
  /^(trace|minimal|doubtful)$/i,
  /^(slight|mild|low)$/i,
  /^(moderate|medium|intermediate)$/i,
  /^(severe|high)$/i,
  /^(very[ _-](severe|high)|extreme|proliferative)$/i,
];
const NUMBERED_GRADE = /^(?:grade|stage|severity|score)[ _-]?(\d+)$/i;
const FEWEST_LIKELY_GRADES = 3;

/** The order that these names suggest. One of them, such as "ungradable", may stand outside it. */
export function likelyOrder(names: string[]): string[] | null {
  const byWord = (name: string): number => GRADE_WORDS.findIndex((word) => word.test(name));
  const byNumber = (name: string): number => Number(NUMBERED_GRADE.exec(name)?.[1] ?? -1);
  for (const rankOf of [byWord, byNumber]) {
    const grades = names.filter((name) => rankOf(name) >= 0);
    const ranks = new Set(grades.map(rankOf));
    if (ranks.size === grades.length && ranks.size >= Math.max(FEWEST_LIKELY_GRADES, names.length - 1))
      return grades.sort((a, b) => rankOf(a) - rankOf(b));
  }
  return null;
}

export const orderText = (order: readonly string[]): string => order.join(' < ');

/** What a curve or a threshold is for. */
export const sideName = (name: string, orWorse?: boolean): string => (orWorse ? `${name} or worse` : name);

export interface GradeFigure {
  title: string;
  value: string;
  /** Its 95% range, or empty where it has none. */
  range: string;
}

export function gradeFigures({ weightedKappa, withinOne, graded }: Evaluation): GradeFigure[] {
  if (!graded || typeof withinOne !== 'number') return [];
  const kappa = {
    title: 'Quadratic weighted kappa',
    value: weightedKappa?.toFixed(2) ?? 'not defined',
    range: graded.weightedKappaInterval?.map((bound) => bound.toFixed(2)).join(' to ') ?? '',
  };
  const near = {
    title: 'Within one grade',
    value: percent(withinOne),
    range: graded.withinOneInterval?.map((bound) => percent(bound)).join(' to ') ?? '',
  };
  // Of two grades, every answer is within one.
  return graded.order.length > 2 ? [kappa, near] : [kappa];
}

export function gradeBasis({ count, graded }: Evaluation): string {
  const outside = count - (graded?.count ?? count);
  return `For kappa, 1 is full agreement and 0 is chance.${outside > 0 ? ` These figures leave out ${counted(outside, 'test')} whose answer or prediction is not a grade.` : ''}`;
}

/** Null where the classes have no order. */
export function gradesText(evaluation: Evaluation): string | null {
  const sentences = gradeFigures(evaluation).map(
    ({ title, value, range }) => `${title}: ${value}${range && `, probably ${range}`}.`,
  );
  return sentences.length > 0 ? [...sentences, gradeBasis(evaluation)].join(' ') : null;
}
