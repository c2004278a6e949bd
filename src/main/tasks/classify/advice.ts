// What would help a run, in the classes' names of today.

import type { Estimate } from '../../../api/estimates';
import { awaitsFilling, EARLY_RESULT } from '../../../api/features';
import type { Evaluation } from '../../../api/scores';
import { counted } from '../../../api/wording';
import { bestBy, groupBy, sum } from '../../../model/numeric/arrays';
import type { RunEvidence } from '../../estimates/evidence';
import { matrixOf } from '../../scores/run-matrix';
import { classOrder } from '../../store/answers/classes';
import { hasImages } from '../../store/items/items';
import type { Project } from '../../store/project/project';

/** Below this, the advice also says what might raise the accuracy. */
const ROOM_TO_GAIN = 0.75;
/** From this weighted kappa up, the mistakes are mostly near misses, and a low accuracy says little. */
const CLOSE_AGREEMENT = 0.7;
const GOOD_START = 10;
/** Past this many labels a class, more seldom raise the accuracy. */
const PLENTY = 100;
const WIDE_RANGE = 0.2;

function worstConfusion(
  { labels, checks, truth, classes, binClasses, isRight }: RunEvidence,
  order: string[],
): string[] {
  const gradesOf = (pair: number[]): number[] => pair.map((row) => order.indexOf(classes[row].name));
  const areNeighbours = ([a, b]: number[]): boolean => a >= 0 && b >= 0 && Math.abs(a - b) === 1;
  const pairs = [...labels, ...checks, ...truth]
    .filter((answer) => !isRight(answer))
    .map(({ row, bin }) => [row, binClasses[bin]].sort((a, b) => a - b))
    .filter((pair) => pair.every((row) => classes[row].classId !== null) && !areNeighbours(gradesOf(pair)))
    .sort(([a, b], [c, d]) => a - c || b - d);
  const worst = bestBy([...groupBy(pairs, String).values()], ({ length }) => length) ?? [];
  if (worst.length < 2) return [];
  const [one, other] = worst[0].map((row) => classes[row].name);
  if (!gradesOf(worst[0]).includes(-1))
    return [
      `“${one}” and “${other}” are confused, though they are not neighbours. Check their labels, and label more of both.`,
    ];
  return [
    `“${one}” and “${other}” are confused most. Label more of both, or merge them if they are one thing.`,
  ];
}

function remedy({ run }: RunEvidence, labelsPerClass: number, ofImages: boolean): string[] {
  if (run.origin !== 'fitted')
    return ['A model fitted here may do better. Label a few in each class, and classify.'];
  if (run.settings.recipe !== 'auto' && ofImages)
    return ['The automatic recipe usually does much better on images.'];
  if (labelsPerClass < PLENTY) return ['More labels would help. “Label next” shows the most useful ones.'];
  return ofImages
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
    const reason = run.origin === 'fitted' ? 'had no labels' : 'is not a class of this model';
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

/** Kappa leaves out the classes that are not grades, so their mistakes must be few too. */
function missesAreNear(evaluation: Evaluation | undefined): boolean {
  if (!evaluation?.graded) return false;
  const { weightedKappa, withinOne, graded, count, confusion, classes } = evaluation;
  const rightOutside = sum(
    classes.map((name, row) => (graded.order.includes(name) ? 0 : confusion[row][row])),
  );
  const near = (withinOne ?? 0) * graded.count + rightOutside;
  return (weightedKappa ?? 0) >= CLOSE_AGREEMENT && near >= ROOM_TO_GAIN * count;
}

/** The most important first. */
export function advise(project: Project, evidence: RunEvidence, estimate: Estimate | null): string[] {
  if (awaitsFilling(evidence.run)) return [FIRST_BY_NAMES, NAMES_CAN_FAIL];
  if (evidence.run.awaitsNetwork) return [EARLY_RESULT];
  const { lines, labelsPerClass } = labelAdvice(evidence);
  if (!estimate) return lines;
  const order = classOrder(project);
  const graded = order.length > 0 ? matrixOf(project, evidence.test)?.evaluation : undefined;
  const hasRoom = estimate.accuracy < ROOM_TO_GAIN && !missesAreNear(graded);
  return [
    ...lines,
    ...(hasRoom
      ? [...remedy(evidence, labelsPerClass, hasImages(project)), ...worstConfusion(evidence, order)]
      : []),
    ...(estimate.interval[1] - estimate.interval[0] > WIDE_RANGE
      ? ['The range is wide, because it rests on few answers. Spot checks will narrow it.']
      : []),
  ];
}

export function whyNoEstimate({ run, sampling, arrays, noun, hasWitnesses }: RunEvidence): string {
  const { many } = noun;
  if (run.unlabelledClasses?.length)
    return `${run.labelled > 0 ? 'Some classes have only their names to go by' : `These ${many} were sorted by the names alone`}, and names can be wrong without any sign of it.`;
  if (hasWitnesses) return `Your answers are for whole cases, so they test those and not single ${many}.`;
  if (sampling?.labelsAlike) return `Your labels are too alike to stand for the other ${many}.`;
  if (sampling?.unfamiliarTogether)
    return `Many ${many} are unlike every label, so the labels cannot speak for them.`;
  if (run.origin === 'table' && !run.isUnseen && arrays.labelled.includes(1))
    return `The model may have learned from your labelled ${many}. If it did not, read its table again and say so.`;
  if (run.origin !== 'fitted') return 'Too few of your answers are known to be new to this model.';
  if (!arrays.labelled.includes(1))
    return 'The labels came from clusters, and a model cannot grade its own answers.';
  return 'Too few labels were cross-validated.';
}
