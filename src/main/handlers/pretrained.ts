import { messageOf } from '../../api/errors';
import type { PRETRAINED_REQUESTS } from '../../api/pretrained';
import type { Warning } from '../../api/warnings';
import { BUILT_IN_STAGE } from '../features/built-in';
import { networkStages } from '../features/network/extractors';
import { NetworkUnavailable, ourNetwork, withNetwork } from '../features/network/networks';
import { installWeights, pretrainedStatus, removeWeights } from '../features/network/weights';
import { projectFeatures } from '../features/project-features';
import { wholeWait } from '../features/whole-wait';
import { evidenceFor } from '../review/evidence';
import { includedIds } from '../store/items/contents';
import type { JobContext } from '../workers/job';
import { changing, type Handlers } from './handler';

/** Better to learn now than after the next fit that it cannot run here. */
async function tryNetwork(job: JobContext): Promise<Warning[]> {
  job.report({ stage: 'Trying the network', done: 0, total: 0 });
  try {
    return await withNetwork(job, ourNetwork(), null, async () => []);
  } catch (error) {
    if (!(error instanceof NetworkUnavailable)) throw error;
    return [{ code: 'pretrained-unavailable', message: `${messageOf(error)} Skewmix will use its built-in features.` }];
  }
}

export const pretrainedHandlers: Handlers<typeof PRETRAINED_REQUESTS> = {
  'pretrained.status': pretrainedStatus,
  'pretrained.install': changing((session, { from }) =>
    session.perform('install', async (job) => {
      await installWeights(job, from);
      return { ...pretrainedStatus(), warnings: await tryNetwork(job) };
    }),
  ),
  'pretrained.remove': changing((session) => {
    session.cancel('describe');
    removeWeights();
    return pretrainedStatus();
  }),
  'pretrained.describe': (session, { settings }) =>
    session.perform('describe', async (job) => {
      const options = { ...settings, early: false, relearn: false, hasLabels: !settings.cluster };
      const ids = includedIds(session.project);
      const ofTheWhole = wholeWait([{ stage: BUILT_IN_STAGE, cost: 0.05 * ids.length }, ...networkStages(ids.length)]);
      const report: JobContext['report'] = (progress) => job.report(ofTheWhole(progress));
      const { warnings } = await projectFeatures(session.project, { ...job, report }, ids, options);
      return { warnings };
    }),
  'pretrained.evidence': (session, { id, run }) => session.quietly((job) => evidenceFor(session.project, job, id, run)),
};
