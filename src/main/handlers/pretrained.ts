import { messageOf } from '../../api/errors';
import { awaitsFilling } from '../../api/features';
import { type InstallableNetwork, networkNamed, type PRETRAINED_REQUESTS } from '../../api/pretrained';
import { type AskedSettings, askedSettingsSchema } from '../../api/tasks';
import { validateChoices } from '../../api/validate';
import type { Warning } from '../../api/warnings';
import { BUILT_IN_STAGE } from '../features/built-in';
import { networkStages } from '../features/network/extractors';
import { installedNetwork, NetworkUnavailable, withNetwork } from '../features/network/networks';
import { networksFor } from '../features/network/project-network';
import { installWeights, pretrainedStatus, removeWeights } from '../features/network/weights';
import { projectFeatures } from '../features/project-features';
import { wholeWait } from '../features/whole-wait';
import { PREDICTING_STAGE, predictNewItems } from '../prediction/new-items';
import { evidenceFor } from '../review/evidence';
import { includedIds } from '../store/items/contents';
import { latestRun, readRun } from '../store/runs/runs';
import { backEndOf, taskMeant } from '../tasks';
import { usualPlan } from '../training/feature-plan';
import { takeSnapshot } from '../training/training-set';
import type { JobContext } from '../workers/job';
import { changing, type Handlers } from './handler';
import type { Session } from './session';

/** Better to learn now than after the next fit that it cannot run here. */
async function tryNetwork(job: JobContext, network: InstallableNetwork): Promise<Warning[]> {
  job.report({ stage: 'Trying the network', done: 0, total: 0 });
  try {
    return await withNetwork(job, installedNetwork(network), null, async () => []);
  } catch (error) {
    if (!(error instanceof NetworkUnavailable)) throw error;
    return [
      {
        code: 'pretrained-unavailable',
        message: `${messageOf(error)} Skewmix will use its built-in features.`,
      },
    ];
  }
}

const listed = (name: string): InstallableNetwork => networkNamed(name) as InstallableNetwork;

/** Does ahead of time the networks' work that the next fit will need. */
async function describeAll(
  session: Session,
  job: JobContext,
  settings: AskedSettings,
  ignoresLabels: boolean,
): Promise<{ warnings: Warning[] }> {
  const { project } = session;
  const ids = includedIds(project);
  const latest = latestRun(project);
  const snapshot = takeSnapshot(project, { ...settings, groupBy: undefined });
  const whole = { ...settings, early: false, relearn: false };
  const networks = await networksFor(job, settings);
  // A first answer by the names is filled in before the other networks begin.
  const fillsIn = latest !== null && awaitsFilling(readRun(project, latest));
  const expected = fillsIn ? [...networks].reverse() : networks.slice(0, 1);
  const stages = expected.flatMap((network) => networkStages(network, ids.length));
  if (fillsIn) stages.unshift({ ...stages.splice(1, 1)[0], stage: PREDICTING_STAGE });
  let ofTheWhole = wholeWait(
    fillsIn ? stages : [{ stage: BUILT_IN_STAGE, cost: 0.05 * ids.length }, ...stages],
  );
  const waiting: JobContext = { ...job, report: (progress) => job.report(ofTheWhole(progress)) };
  if (fillsIn) await predictNewItems(project, waiting, latest, session.changed);
  const task = backEndOf({ task: taskMeant(whole, snapshot) });
  const planned =
    !ignoresLabels && (await task.planFeatures?.({ project, job: waiting, snapshot, settings: whole }));
  const { options } = planned || usualPlan(whole, false);
  // Only the labels could tell that another network would help.
  const more = networks.filter(
    (network) => !expected.includes(network) && options.networks?.includes(network.name),
  );
  if (more.length > 0) ofTheWhole = wholeWait(more.flatMap((network) => networkStages(network, ids.length)));
  const { warnings } = await projectFeatures(project, waiting, ids, options);
  return { warnings };
}

export const pretrainedHandlers: Handlers<typeof PRETRAINED_REQUESTS> = {
  'pretrained.status': (_session, { name }) => pretrainedStatus(listed(name)),
  'pretrained.install': changing((session, { name, from }) =>
    session.perform('install', async (job) => {
      await installWeights(job, listed(name), from);
      return { ...pretrainedStatus(listed(name)), warnings: await tryNetwork(job, listed(name)) };
    }),
  ),
  'pretrained.remove': changing((session, { name }) => {
    session.cancel('describe');
    removeWeights(listed(name));
    return pretrainedStatus(listed(name));
  }),
  'pretrained.describe': (session, { settings, ignoresLabels }) => {
    const asked = validateChoices(askedSettingsSchema, settings);
    return session.examine((job) => describeAll(session, job, asked, ignoresLabels), 'describe');
  },
  'pretrained.evidence': (session, { id, run }) =>
    session.quietly((job) => evidenceFor(session.project, job, id, run)),
};
