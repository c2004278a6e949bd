import type { Filter } from '../../api/items';

/** For each view: a line on what it is for, and what to do when it is empty. */
export const GUIDANCE: Record<Filter['kind'], { purpose?: string; empty: string }> = {
  all: { empty: 'Drop a folder of images anywhere in this window.' },
  unlabelled: { empty: 'Every item has a label.' },
  labelled: { empty: 'Select items and press a class’s number. “Label next” shows good ones to start with.' },
  accepted: {
    purpose: 'Predictions that you accepted. They export as labels, but never train or score a model.',
    empty: 'Select predictions and press A.',
  },
  truth: { purpose: 'Classes that fits never see. They only score them.', empty: 'Withhold a test set from the Data menu.' },
  excluded: { purpose: 'These are left out of every fit.', empty: 'Select items and press X to leave them out of fits.' },
  checked: { purpose: 'Your answers to spot checks. They score the model, and never train it.', empty: 'Open “Spot check”.' },
  field: { empty: 'No image has this value.' },
  import: { empty: 'The images of this import have been removed.' },
  folder: { empty: 'This folder has no images in the project.' },
  'predicted-class': { empty: 'No unlabelled image is predicted as this class.' },
  confidence: { empty: 'No prediction has this confidence.' },
  class: { empty: 'Select items in another view, and press this class’s number.' },
  predicted: { empty: 'The run put nothing in this group.' },
  cell: { empty: 'No scored item fell in this cell.' },
  chosen: { empty: 'Draw around some points on the map.' },
  differ: { empty: 'The two runs agree on every item.' },
  next: {
    purpose: 'The items that will teach the model most. Press Space to go through them one at a time.',
    empty: 'Every item has a label.',
  },
  'spot-check': {
    purpose: 'A random sample, with predictions hidden. Your answers become truth, and give an unbiased score.',
    empty: 'Every item has a label or a truth already.',
  },
  suspect: {
    purpose: 'Labels that a fit without them would not give. Press F to take the likelier class, or C to confirm.',
    empty: 'Classify with cross-validation, and labels that the model doubts will be listed here.',
  },
  outliers: {
    purpose: 'The items least like the rest, strangest first. Press X to leave one out of fits.',
    empty: 'Import some images first.',
  },
  duplicates: {
    purpose: 'Sets of items that show one picture. Press X to leave a copy out of fits.',
    empty: 'No two items show the same picture.',
  },
};
