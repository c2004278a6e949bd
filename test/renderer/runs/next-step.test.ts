import { expect, test } from 'vitest';
import { nounOf } from '../../../src/api/nouns';
import { nextStep } from '../../../src/renderer/runs/next-step';

import { suggestions as classify } from '../../../src/renderer/tasks/classify/suggestions';
import { suggestions as cluster } from '../../../src/renderer/tasks/cluster/suggestions';
import { suggestions as inspect } from '../../../src/renderer/tasks/inspect/suggestions';

function stepAt({
  labels = [],
  items = 1000,
  truth = 0,
  run,
  job = 'classify',
  batch = null,
  disagreements = 0,
  ...rest
}) {
  const labelled = labels.reduce((a, b) => a + b, 0);
  const { accuracy = 0.95, interval = [accuracy - 0.05, accuracy + 0.05], ...others } = run ?? {};
  const usualRun = { task: 'classify', origin: 'fitted', checks: 0, warnings: [], predicts: [] };
  const situation = {
    project: {
      counts: { items, truth, labelled, unlabelled: items - labelled },
      classes: labels.map((count, c) => ({ id: c + 1, name: `kind ${c}`, labelled: count })),
    },
    run: run && { ...usualRun, estimate: { accuracy, interval }, ...others },
    noun: nounOf('image'),
    settings: {},
    usableClasses: labels.length,
    history: [],
    newImages: null,
    refits: false,
    skipped: [],
    ...rest,
  };
  return nextStep({ suggestions: { classify, cluster, inspect }[job] }, situation, { batch, disagreements });
}

const labels = [50, 50];
const scores = (...points) => points.map(([labelled, accuracy]) => ({ labelled, accuracy }));

test.each([
  ['an empty project', { items: 0 }, 'Add some images'],
  ['no labels', {}, 'Label your first images'],
  ['photographs with no labels', { suitsNames: true }, 'Name your classes'],
  ['choosing to label them', { suitsNames: true, skipped: ['name'] }, 'Label your first images'],
  ['a run by names alone', { run: { estimate: null } }, 'Check some random images'],
  ['withholding every answer', { truth: 1000 }, 'Give the model some labels'],
  ['withholding all the rest', { labels, truth: 900, run: { accuracy: 0.7 } }, 'Correct the doubtful ones'],
  ['one class', { labels: [40] }, 'Label a second class'],
  ['a few labels', { labels: [3, 3] }, 'Keep labelling'],
  ['a small project with every image labelled', { labels: [3, 3], items: 6 }, 'Ready to classify'],
  ['a first batch', { labels: [15, 15] }, 'Ready to classify'],
  ['finding objects', { noun: nounOf('object') }, 'Are they all of one kind?'],
  ['objects of several kinds', { noun: nounOf('object'), skipped: ['one-kind'] }, 'Label your first objects'],
  ['more objects of the one kind', { noun: nounOf('object'), labels: [900] }, 'Are they all “kind 0”?'],
  ['giving all objects one class', { noun: nounOf('object'), labels: [1000] }, 'Read the counts'],
  ['counting them', { noun: nounOf('object'), labels: [1000], skipped: ['counts'] }, 'All done: export'],
  ['a merge', { labels, run: { stale: true }, disagreements: 2 }, 'Settle the disagreements'],
  ['a table with no labels', { noun: nounOf('matrix') }, 'Find clusters'],
  ['choosing no labels', { job: 'cluster' }, 'Find clusters'],
  ['photos of one class', { labels: [50], suitsNames: true }, 'Are you looking for faults?'],
  ['faults, with no good parts', { job: 'inspect' }, 'Show it some good parts'],
  ['an inspection', { job: 'inspect', labels: [20], run: { task: 'inspect' } }, 'Look at the alarms'],
  ['clusters', { run: { task: 'cluster' }, unnamedGroups: 2 }, 'Name the clusters'],
  ['clusters that have been named', { labels, run: { task: 'cluster' } }, 'Ready to classify'],
  [
    'the middle of a batch',
    { labels, run: { stale: true }, batch: { done: 3, total: 30 } },
    'Label this batch',
  ],
  ['new labels', { labels, run: { stale: true } }, 'Classify again'],
  [
    'new labels while refitting',
    { labels, run: { stale: true, accuracy: 0.7 }, refits: true },
    'Label another batch',
  ],
  [
    'new images',
    { labels, run: { stale: true }, newImages: { items: 12, noun: nounOf('image') } },
    'Look at the 12 new images',
  ],
  ['unfamiliar images', { labels, run: { warnings: [{ code: 'unfamiliar' }] } }, 'A class may be missing'],
  ['no estimate', { labels, run: { estimate: null } }, 'Check some random images'],
  [
    'a rising score',
    { labels, run: { accuracy: 0.8 }, history: scores([60, 0.7], [100, 0.8]) },
    'Label another batch',
  ],
  [
    'a level score',
    { labels, run: { accuracy: 0.8, checks: 30 }, history: scores([60, 0.8], [100, 0.8]) },
    'Correct the doubtful ones',
  ],
  [
    'a first batch with a wide range',
    { labels: [15, 15], run: { accuracy: 0.88, interval: [0.73, 0.99] } },
    'Label another batch',
  ],
  [
    'a second batch with a wide range',
    { labels: [30, 30], run: { accuracy: 0.88, interval: [0.72, 0.98] } },
    'Check some random images',
  ],
  [
    'checks that show it is not good yet',
    { labels: [30, 30], run: { accuracy: 0.8, checks: 30 } },
    'Label another batch',
  ],
  ['an early result', { labels, run: { accuracy: 0.5, awaitsNetwork: true } }, 'Wait for the network'],
  ['a good score that is not checked', { labels, run: {} }, 'Check some random images'],
  ['a good, checked score', { labels, run: { checks: 30 } }, 'Ready to export'],
  [
    'a poor score that will do',
    { labels, run: { accuracy: 0.6, checks: 30 }, skipped: ['label'] },
    'Ready to export',
  ],
  [
    'an early result while the network is paused',
    { labels, run: { awaitsNetwork: true }, isNetworkPaused: true },
    'Check some random images',
  ],
  [
    'two names that are not told apart',
    { labels: [1, 0], run: { estimate: null, namesAlike: [[1, 2]] } },
    'Label one of each',
  ],
  [
    'a label of each',
    { labels: [1, 1], run: { estimate: null, namesAlike: [[1, 2]], stale: true } },
    'Classify again',
  ],
  [
    'one correction of a saved model',
    { labels: [1, 0], run: { origin: 'model', accuracy: 0.8, checks: 30 } },
    'Label another batch',
  ],
  [
    'many labels beside a weak saved model',
    { labels, run: { origin: 'model', accuracy: 0.6, checks: 30 } },
    'Try a model of your own',
  ],
  ['nothing left', { labels, items: 100, run: { accuracy: 0.6, stale: true } }, 'All done: export'],
])('after %s', (_, situation, title) => expect(stepAt(situation).title).toBe(title));
