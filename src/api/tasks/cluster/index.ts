import { z } from 'zod';
import { mixtureRows } from '../../run-wording';
import type { Run } from '../../runs';
import { counted } from '../../wording';
import type { Task } from '../task';
import { unfamiliarWarnings } from '../unfamiliar';

function sizesText({ predicts }: Run): string {
  const sizes = predicts.map(({ name, size }) => `${name} has ${counted(size, 'item')}`);
  return `It found ${counted(predicts.length, 'cluster')}: ${new Intl.ListFormat('en-GB').format(sizes)}.`;
}

export const cluster = {
  settings: { cluster: z.boolean().default(false) },
  flags: [{ usage: '--cluster', help: 'ignore the labels, and sort the items into groups' }],
  requests: {},
  predictsClasses: false,
  hasRecipes: true,
  title: ({ groups }) => counted(groups, 'cluster'),
  subtitle: ({ predicts }) => `found ${counted(predicts.length, 'cluster')}`,
  settingRows: (run) => mixtureRows(run, 'Cluster', []),
  sentences: (run) => [sizesText(run)],
  newImageWarnings: (_, predicted) => unfamiliarWarnings(predicted),
} satisfies Task;
