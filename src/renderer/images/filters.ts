// How each kind of filter is put into words.
import { groupingTitle } from '../../api/estimates';
import { byKind, type Filter, type ForEachKind } from '../../api/items';
import type { Noun } from '../../api/nouns';
import { percent } from '../../api/wording';
import { classLook, groupLook, type WorkspaceState } from '../workspace/context';
import type { ViewFilter } from '../workspace/view';

type Context = Pick<WorkspaceState, 'project' | 'noun' | 'run'>;

export interface FilterWords {
  title: string;
  /** A line on what the list is for, and what to do with it. */
  purpose?: string;
  /** What to say when it finds nothing. */
  empty: string;
}

const ACCEPTING =
  'Select those that are right and press A to accept them. Correct the others with a class’s number.';
const className = ({ project }: Context, id: number): string =>
  classLook(project, id)?.name ?? 'a deleted class';

const wordsOfFilters = (noun: Noun): ForEachKind<Filter, FilterWords, [Context]> => ({
  all: () => ({ title: 'All', empty: 'Drop a folder of images anywhere in this window.' }),
  unlabelled: () => ({ title: 'Unlabelled', empty: `Every ${noun.one} has a label.` }),
  labelled: () => ({
    title: 'Labelled',
    empty: `Select ${noun.many} and press a class’s number. “Label next” shows good ones to start with.`,
  }),
  accepted: () => ({
    title: 'Accepted',
    purpose:
      'Predictions that you accepted. They are exported as labels, but the model never learns from them.',
    empty: 'Select predictions and press A.',
  }),
  truth: () => ({
    title: 'Withheld truth',
    purpose: 'Known answers that are hidden from the model, so that they can test it.',
    empty: 'Withhold a test set from the Data menu.',
  }),
  checked: () => ({
    title: 'Checked',
    purpose: 'Your answers to spot checks. They measure the model, and it never learns from them.',
    empty: 'Open “Spot check” to answer some.',
  }),
  missing: () => ({
    title: 'Missing',
    purpose:
      'Their files are gone, or show other pictures. They keep their labels, and are counted, until you remove them with Shift+Del.',
    empty: `Every ${noun.one} had its file at the last import.`,
  }),
  excluded: () => ({
    title: 'Excluded',
    purpose: 'These stay in the project, but the model ignores them and they are not counted.',
    empty: `Select ${noun.many} and press X to exclude them.`,
  }),
  class: ({ id }, context) => ({
    title: `Labelled ${className(context, id)}`,
    empty: `Select ${noun.many} in another list, and press this class’s number.`,
  }),
  assigned: ({ id }, context) => ({
    title: `Assigned ${className(context, id)}`,
    purpose: ACCEPTING,
    empty: `No ${noun.one} is labelled or predicted as this class.`,
  }),
  period: ({ name, period, value }) => ({
    title: `${groupingTitle({ key: name, field: name, period })}: ${value ?? 'none'}`,
    empty: `No ${noun.one} is from this time.`,
  }),
  answer: ({ name, value }) => ({
    title: `${name}: ${value ?? 'no answer'}`,
    empty: `No ${noun.one} has this answer.`,
  }),
  disagreements: () => ({
    title: 'Disagreements',
    purpose:
      'People gave these different answers. Press a class’s number to settle one. Everyone’s own answer is kept.',
    empty: 'There is no disagreement left to settle.',
  }),
  chosen: () => ({ title: `Chosen ${noun.many}`, empty: `These ${noun.many} are no longer in the project.` }),
  field: ({ name, value }) => ({
    title: `${name}: ${value ?? 'no value'}`,
    empty: `No ${noun.one} has this value.`,
  }),
  import: () => ({ title: 'One import', empty: `The ${noun.many} of this import have been removed.` }),
  folder: ({ path }) => ({
    title: `Folder ${path}`,
    empty: `No ${noun.one} of this folder is in the project.`,
  }),
  predicted: ({ group }, { project, run }) => ({
    title: run?.predicts[group] ? groupLook(project, run, group).name : 'A group of another run',
    empty: `No ${noun.one} was put in this group.`,
  }),
  'predicted-class': ({ id }, context) => ({
    title: `Predicted ${className(context, id)}`,
    purpose: ACCEPTING,
    empty: `No ${noun.one} is predicted as this class.`,
  }),
  confidence: ({ from, below }) => ({
    title:
      below === undefined
        ? `At least ${percent(from, 0)} sure`
        : from > 0
          ? `${percent(from, 0)} to ${percent(below, 0)} sure`
          : `Under ${percent(below, 0)} sure`,
    purpose: ACCEPTING,
    empty: 'No prediction has this confidence.',
  }),
  cell: () => ({
    title: 'A cell of the confusion matrix',
    empty: `No tested ${noun.one} fell in this cell.`,
  }),
  mistakes: () => ({ title: 'Mistakes', empty: `The run gets every tested ${noun.one} here right.` }),
  fixed: ({ other }) => ({
    title: `Right here, wrong in run ${other}`,
    empty: 'This run fixed none of the other’s mistakes.',
  }),
  broken: ({ other }) => ({
    title: `Wrong here, right in run ${other}`,
    empty: 'This run gets right all that the other did.',
  }),
  'above-threshold': () => ({
    title: 'From the threshold up',
    empty: `No tested ${noun.one} reaches the threshold.`,
  }),
  'below-threshold': () => ({
    title: 'Below the threshold',
    empty: `No tested ${noun.one} is below the threshold.`,
  }),
  differ: ({ other }) => ({
    title: `Differs from run ${other}`,
    empty: `The two runs agree on every ${noun.one}.`,
  }),
  similar: ({ ids }) => ({
    title: `Similar to ${noun.count(ids.length)}`,
    purpose: 'The most alike come first. Select several to label them together.',
    empty: `There are no other ${noun.many}.`,
  }),
  words: ({ text }) => ({
    title: `Showing “${text}”`,
    purpose:
      'The best matches come first. Select those that are right, and press a class’s number, or L for a new class.',
    empty: `No ${noun.one} matches these words.`,
  }),
  next: () => ({
    title: 'Label next',
    purpose: 'These will teach the model most. Press Space to go through them one at a time.',
    empty: `Every ${noun.one} has a label, or is kept for testing.`,
  }),
  'spot-check': () => ({
    title: 'Spot check',
    purpose: 'A random sample, with predictions hidden. Answer them in order to measure the accuracy fairly.',
    empty: `Every ${noun.one} has a label or a known answer already.`,
  }),
  suspect: () => ({
    title: 'Suspect labels',
    purpose:
      'Labels that may be wrong. Press F to take the class that the model suggests, or C to keep yours.',
    empty: 'After you classify, any labels that the model doubts are listed here.',
  }),
  disputed: () => ({
    title: 'Disputed',
    purpose:
      'You accepted these, and this run now predicts another class. Press A to accept the new one, or a class’s number.',
    empty: 'This run agrees with every prediction that you accepted.',
  }),
  unfamiliar: () => ({
    title: 'Unfamiliar',
    purpose: `The ${noun.many} least like your classes. If several show the same new thing, press L to give it a class.`,
    empty: `Every ${noun.one} resembles some that you labelled.`,
  }),
  outliers: () => ({
    title: 'Outliers',
    purpose: `The ${noun.many} least like the rest, strangest first. Press X to exclude one.`,
    empty: `There are no ${noun.many} to compare.`,
  }),
  several: () => ({
    title: 'Several objects',
    purpose:
      'These outlines may hold more than one object. Press P to see one in its picture, and S to split it.',
    empty: 'Every outline looks like one object.',
  }),
  duplicates: (_, { project }) => ({
    title: 'Duplicates',
    purpose: project.regions
      ? `Different ${noun.many} can look the same. Press P to see one in its picture, and X to exclude a true copy.`
      : `Sets of ${noun.many} that are the same, or look almost the same. Press X to exclude a copy.`,
    empty: 'No two files show the same picture.',
  }),
});

export function wordsFor({ filter, title }: ViewFilter, context: Context): FilterWords {
  const words = byKind(wordsOfFilters(context.noun), filter, context);
  return title ? { ...words, title } : words;
}

/** Lists that are served a batch at a time. */
export const isBatch = ({ kind }: Filter): boolean => kind === 'next' || kind === 'spot-check';

/** Filters whose images depend on which run is shown. */
export const followsRun = ({ kind }: Filter): boolean =>
  [
    'predicted',
    'predicted-class',
    'assigned',
    'confidence',
    'cell',
    'mistakes',
    'fixed',
    'broken',
    'above-threshold',
    'below-threshold',
    'differ',
    'disputed',
    'unfamiliar',
  ].includes(kind);
