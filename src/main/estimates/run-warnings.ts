import { taskOf } from '../../api/tasks';
import type { Warning } from '../../api/warnings';
import { fieldAssociation } from '../../model/evaluation/field-association';
import { crossTable } from '../../model/evaluation/metrics';
import { placesWhere, sum } from '../../model/numeric/arrays';
import { mixSeed } from '../../model/numeric/random';
import { leftOutWarnings } from '../scores/fair-test';
import { caseWarnings } from '../store/cases/warnings';
import { fieldValues, listFields } from '../store/items/fields';
import type { Project } from '../store/project/project';
import type { RunEvidence } from './evidence';

/** A field with more values than this, or fewer items to a value, names individuals and not conditions. */
const MOST_VALUES = 100;
const FEWEST_ITEMS_TO_A_VALUE = 20;
/** This many tested items show whether a model that follows a field is right to. */
const ENOUGH_TO_SETTLE = 30;

const FIELD_MESSAGES = {
  exceeds: (field: string): string =>
    `The predictions follow “${field}” much more closely than your labels do, so the model may have learned “${field}” and not the classes. Label some of each class for every value of it.`,
  confounded: (field: string): string =>
    `Both your labels and the predictions go almost wholly by “${field}”, so the labels cannot show whether the model learned the classes or “${field}”. Unless it gives the class, do a spot check.`,
};

/** More items than this tell no more of how a class goes with a field. */
const MOST_COMPARED = 20_000;

/** By a hash and not by a stride, which could fall in step with a field. */
const spreadOut = <Item>(items: Item[]): Item[] =>
  items.length <= MOST_COMPARED
    ? items
    : items.filter((_, i) => (mixSeed([i]) >>> 0) % items.length < MOST_COMPARED);

function fieldWarnings(project: Project, evidence: RunEvidence): Warning[] {
  const { classes, groupRows, arrays, unseen, checks, truth } = evidence;
  const fields = listFields(project).filter(
    ({ items, values }) => values > 1 && values <= MOST_VALUES && items >= values * FEWEST_ITEMS_TO_A_VALUE,
  );
  if (fields.length === 0) return [];
  const { ids, predicted, trainingLabels, labelled } = arrays;
  const tested = spreadOut([...checks, ...truth]);
  const predictions = [
    ...spreadOut(unseen).map((at) => ({ id: ids[at], row: groupRows[predicted[at]] })),
    ...tested.map(({ id, bin }) => ({ id, row: evidence.binClasses[bin] })),
  ];
  const labels = spreadOut(placesWhere(ids.length, (at) => labelled[at] === 1 && trainingLabels[at] >= 0));
  const answers = [...tested, ...labels.map((at) => ({ id: ids[at], row: groupRows[trainingLabels[at]] }))];
  return fields.flatMap(({ name, values }) => {
    const columns = new Map<string | null, number>();
    const tabulate = (items: { id: number; row: number }[]): number[][] => {
      const own = fieldValues(
        project,
        name,
        items.map(({ id }) => id),
      );
      for (const value of own) if (!columns.has(value)) columns.set(value, columns.size);
      const cols = own.map((value) => columns.get(value) as number);
      return crossTable(
        items.map(({ row }) => row),
        cols,
        classes.length,
        values + 1,
      );
    };
    const finding =
      predictions.length >= values * FEWEST_ITEMS_TO_A_VALUE &&
      fieldAssociation(tabulate(predictions), tabulate(answers));
    if (!finding || (finding === 'confounded' && tested.length >= ENOUGH_TO_SETTLE)) return [];
    return { code: 'follows-field', message: FIELD_MESSAGES[finding](name) };
  });
}

/** What the fit found out about its labels. */
function samplingWarnings({ sampling, truthIsCircular, restsOn, noun }: RunEvidence): Warning[] {
  const warnings: Warning[] = [];
  if (sampling?.labelsAlike) {
    const remedy = restsOn
      ? 'The figures do not rest on them.'
      : 'Do a spot check, or make cases of those that belong together.';
    warnings.push({
      code: 'unrepresentative',
      message: `Your labelled ${noun.many} are much more like each other than like the rest, so a score on them would be too high. ${remedy}`,
    });
  }
  if (sampling?.unfamiliarTogether) {
    warnings.push({
      code: 'unfamiliar',
      message: `About ${noun.count(sampling.unfamiliarTogether)} resemble each other and none of your labels. A class may be missing: look at the unfamiliar ones, and label some.`,
    });
  }
  if (truthIsCircular) {
    warnings.push({
      code: 'circular-truth',
      message: `The withheld truth agrees with the model on every ${noun.one}, though your labels show that it makes mistakes. It looks like a copy of the predictions, so the estimate leaves it out.`,
    });
  }
  return warnings;
}

/** A split never takes the whole of a class, so one with few labels or cases can be missing from the test. */
function untestedWarnings({ run, classes, groupRows, restRow, truth, checks }: RunEvidence): Warning[] {
  const isTestedOnTruth = truth.length > 0 && run.origin === 'fitted' && taskOf(run).predictsClasses;
  if (!isTestedOnTruth || restRow !== undefined) return [];
  const tested = new Set([...truth, ...checks].map(({ row }) => row));
  const names = [...new Set(groupRows)]
    .filter((row) => !tested.has(row))
    .map((row) => `“${classes[row].name}”`);
  if (names.length === 0) return [];
  const message = `The withheld truth has nothing of ${new Intl.ListFormat('en-GB').format(names)}, so the confusion matrix cannot show how often ${names.length === 1 ? 'that class is' : 'those classes are'} found.`;
  return [{ code: 'untested-classes', message }];
}

function taskWarnings({ run, arrays }: RunEvidence): Warning[] {
  const { warnings } = taskOf(run);
  if (!warnings) return [];
  const marks = arrays.unfamiliar.filter((_, at) => !arrays.labelled[at]);
  return warnings(run, { marked: sum(marks), images: marks.length });
}

export const runWarnings = (project: Project, evidence: RunEvidence): Warning[] => [
  ...taskWarnings(evidence),
  ...leftOutWarnings(evidence.test, evidence.noun),
  ...untestedWarnings(evidence),
  ...caseWarnings(project),
  ...samplingWarnings(evidence),
  ...fieldWarnings(project, evidence),
];
