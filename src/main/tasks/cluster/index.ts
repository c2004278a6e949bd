import { EARLY_RESULT } from '../../../api/features';
import { requireRoomForRun } from '../../store/runs/runs';
import { usualPlan } from '../../training/feature-plan';
import { fitMixture } from '../../training/fit';
import { mixtureMethods } from '../../training/methods';
import { either, unsupervised } from '../../training/supervision';
import type { Task } from '../task';
import { openMixtureModel } from '../task';

export const cluster = {
  isMeant: (settings) => settings.cluster,
  fit: (context) =>
    fitMixture(
      { ...context, settings: { ...context.settings, cluster: true } },
      {
        planFeatures: async (settings) => usualPlan(settings, false),
        async supervise({ answers }, { groups }) {
          requireRoomForRun(answers.ids.length, groups?.to ?? 1);
          return unsupervised(answers, either(answers.person, either(answers.truth, answers.checks)));
        },
      },
    ),
  plan: () => ({}),
  openModel: openMixtureModel,
  estimate: (_, { awaitsNetwork }) => ({
    estimate: null,
    noEstimate: 'Clusters are not right or wrong. Name them, classify, and then do a spot check.',
    checks: 0,
    warnings: [],
    advice: awaitsNetwork ? [EARLY_RESULT] : [],
  }),
  methods: (run, model) => mixtureMethods(run, model, 'clustered'),
  handlers: {},
} satisfies Task;
