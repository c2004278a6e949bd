// What would help a run, in the classes' names of today.

import type { Estimate } from '../../api/estimates';
import { awaitsFilling } from '../../api/features';
import { counted, percent } from '../../api/wording';
import { bestBy, groupBy, sum } from '../../model/numeric/arrays';
import type { RunEvidence } from './evidence';

const POOR_ACCURACY = 0.75;
const GOOD_START = 10;
/** Past this many labels a class, more seldom mend a poor result. */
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
  return [
    `“${one}” and “${other}” are confused most. Label more of both, or merge them if they are one thing.`,
  ];
}

function remedy({ run }: RunEvidence, labelsPerClass: number, hasImages: boolean): string[] {
  if (run.savedModel)
    return ['A model fitted to these images may do better. Label a few in each class, and classify.'];
  if (run.settings.recipe !== 'auto' && hasImages)
    return ['The automatic recipe usually does much better on images.'];
  if (labelsPerClass < PLENTY) return ['More labels would help. “Label next” shows the most useful ones.'];
  return hasImages
    ? [
        'More labels will add little. Tighter crops may help, and everyday photographs need the pretrained network.',
      ]
    : [];
}

const NAMES_CAN_FAIL =
  'Names work on everyday things. They fail on specialist images, such as scans, micrographs and defects, which need a few labels of each class.';

/** About the classes that have too few labels. A saved model learned from labels that are not here. */
function labelAdvice({ classes, groupRows, arrays, run }: RunEvidence): {
  lines: string[];
  labelsPerClass: number;
} {
  const counts = classes.map(() => 0);
  for (const group of arrays.trainingLabels.filter((label) => label >= 0)) counts[groupRows[group]]++;
  const present = classes.map((each, row) => ({ ...each, row })).filter(({ classId }) => classId !== null);
  const unknown = present.find(({ row }) => !groupRows.includes(row));
  const trained = present.filter(({ row }) => counts[row] > 0);
  const rarest = bestBy(trained, ({ row }) => -counts[row]);
  const lines: string[] = [];
  if (run.unlabelledClasses?.length) lines.push(NAMES_CAN_FAIL);
  if (unknown) {
    const reason = run.savedModel ? 'is not a class of this model' : 'had no labels';
    lines.push(`“${unknown.name}” ${reason}, so it could not be predicted. Label a few, and classify.`);
  }
  if (rarest && counts[rarest.row] < GOOD_START / 2)
    lines.push(
      `“${rarest.name}” has only ${counted(counts[rarest.row], 'label')}. About ${GOOD_START} a class is a good start.`,
    );
  return { lines, labelsPerClass: sum(counts) / (trained.length || 1) };
}

const FIRST_BY_NAMES =
  'This is a first result. The other images fill in as the network sees them, and a better result follows when it has seen them all.';

const WITHOUT_NETWORK =
  'Without the pretrained network, this finds only faults that change much of the image. In our tests it caught nine in ten large faults, but one in ten small scratches and cracks, of which the network caught six.';

export const EARLY_RESULT =
  'This is an early result, made before the network had seen the images. Expect a better one from the same labels when it has.';

/** The most important first. */
export function advise(evidence: RunEvidence, estimate: Estimate | null, hasImages: boolean): string[] {
  if (evidence.run.inspection) return evidence.run.inspection.by === 'density' ? [WITHOUT_NETWORK] : [];
  if (awaitsFilling(evidence.run)) return [FIRST_BY_NAMES, NAMES_CAN_FAIL];
  if (evidence.run.awaitsNetwork) return [EARLY_RESULT];
  const { lines, labelsPerClass } = labelAdvice(evidence);
  if (!estimate) return lines;
  const isPoor = estimate.accuracy < POOR_ACCURACY;
  const wrong = percent(1 - estimate.accuracy, 0);
  return [
    ...(isPoor
      ? [`This result is poor: about ${wrong} of the predictions are wrong. Check them before you use them.`]
      : []),
    ...lines,
    ...(isPoor ? [...remedy(evidence, labelsPerClass, hasImages), ...worstConfusion(evidence)] : []),
    ...(estimate.interval[1] - estimate.interval[0] > WIDE_RANGE
      ? ['The range is wide, because it rests on few answers. Spot checks will narrow it.']
      : []),
  ];
}
