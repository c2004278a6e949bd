// A threshold for one class that a run and its model keep.

import { z } from 'zod';
import { sideName } from '../../grades';
import { aimSchema, type ClassChoice, thresholdChoiceSchema } from '../../judging';
import { aimText, thresholdText } from '../../judging-wording';
import { index, reply, request } from '../../request';
import type { Run } from '../../runs';

export const keptThresholdSchema = z.object({
  /** Places among the classes. Their probabilities are added. */
  groups: z.array(index).min(1),
  threshold: z.number().min(0).max(1),
  /** The first of them is a grade, and the others were worse ones. */
  orWorse: z.boolean().optional(),
  /** What it was chosen to promise, if anything. */
  aim: aimSchema.optional(),
});
export type KeptThreshold = z.output<typeof keptThresholdSchema>;

/** What classifying may add to a run and to a model file. */
export interface ThresholdPart {
  keptThreshold?: KeptThreshold;
}

export const isKeptFor = (kept: KeptThreshold, { group, orWorse }: Omit<ClassChoice, 'run'>): boolean =>
  orWorse ? kept.orWorse === true && kept.groups[0] === group : !kept.orWorse && kept.groups.includes(group);

/** What the threshold is for. */
export const keptName = ({ groups, orWorse }: KeptThreshold, predicts: Run['predicts']): string =>
  sideName(predicts[groups[0]].name, orWorse);

export const THRESHOLD_REQUESTS = {
  /** Makes a run with the same probabilities, whose predictions follow the threshold. */
  'threshold.keep': request(thresholdChoiceSchema, reply<{ run: number }>()),
};

export function keptThresholdText({ keptThreshold, predicts }: Run & ThresholdPart): string | null {
  if (!keptThreshold) return null;
  const { threshold, aim } = keptThreshold;
  const promise = aim ? ` That was chosen for ${aimText(aim)}.` : '';
  return `It predicts “${keptName(keptThreshold, predicts)}” from a probability of ${thresholdText(threshold)} up, and else the likeliest other class.${promise}`;
}
