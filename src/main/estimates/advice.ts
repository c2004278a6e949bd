// What would help a run, in the classes' names of today.
import type { Estimate } from '../../api/estimates';
import { counted, percent } from '../../api/wording';
import { argMax, bestBy, groupBy, sum } from '../../model/numeric/arrays';
import type { RunEvidence } from './evidence';

const POOR_ACCURACY = 0.75;
const GOOD_START = 10;
/** Past this many labels a class, the learning curves that we measured are nearly flat. */
const PLENTY = 100;
const WIDE_RANGE = 0.2;

function worstConfusion({ labels, checks, truth, classes, binClasses, isRight }: RunEvidence): string[] {
  const pairs = [...labels, ...checks, ...truth]
    .filter((answer) => !isRight(answer))
    .map(({ row, bin }) => [row, binClasses[bin]].sort((a, b) => a - b))
    .filter((pair) => pair.every((row) => classes[row].classId !== null))
    .sort(([a, b], [c, d]) => a - c || b - d);
  const worst = bestBy([...groupBy(pairs, String).values()], ({ length }) => length) ?? [];
  if (worst.length < 2) return [];
  const [one, other] = worst[0].map((row) => classes[row].name);
  return [`“${one}” and “${other}” are confused most. Label more of both, or merge them if they are one thing.`];
}

function remedy({ run }: RunEvidence, labelsPerClass: number, hasImages: boolean): string[] {
  if (run.settings.recipe !== 'auto' && hasImages) return ['The automatic recipe usually does much better on images.'];
  if (labelsPerClass < PLENTY) return ['More labels would help. “Label next” shows the most useful ones.'];
  return hasImages
    ? ['More labels will add little. Tighter crops may help, and everyday photographs need the pretrained network.']
    : [];
}

export function advise(evidence: RunEvidence, estimate: Estimate | null, hasImages: boolean): string[] {
  const { classes, groupRows, arrays } = evidence;
  const counts = classes.map(() => 0);
  for (const group of arrays.trainingLabels) if (group >= 0) counts[groupRows[group]]++;
  const present = classes.map((each, row) => ({ ...each, labels: counts[row] })).filter(({ classId }) => classId !== null);
  const trained = present.filter(({ labels }) => labels > 0);
  const advice: string[] = [];
  if (estimate && estimate.accuracy < POOR_ACCURACY) {
    advice.push(
      `This result is poor: about ${percent(1 - estimate.accuracy, 0)} of the predictions are wrong. Check them before you use them.`,
      ...worstConfusion(evidence),
      ...remedy(evidence, sum(counts) / trained.length, hasImages),
    );
  }
  const rarest = trained[argMax(trained.map(({ labels }) => -labels))];
  if (rarest?.labels < GOOD_START / 2)
    advice.push(`“${rarest.name}” has only ${counted(rarest.labels, 'label')}. About ${GOOD_START} a class is a good start.`);
  const untrained = present.find(({ labels }) => labels === 0);
  if (untrained) advice.push(`“${untrained.name}” had no labels, so it could not be predicted. Label a few, and classify again.`);
  if (estimate && estimate.interval[1] - estimate.interval[0] > WIDE_RANGE)
    advice.push('The range is wide, because it rests on few answers. Spot checks will narrow it.');
  return advice;
}
