import type { FitChoices, FitPlan } from '../../../api/run-requests';
import type { Run } from '../../../api/runs';
import {
  type AlarmSettings,
  type Inspection,
  type InspectionFindings,
  type InspectionPart,
  isInspection,
  rateText,
} from '../../../api/tasks/inspect/inspection';
import { counted } from '../../../api/wording';
import { estimateRun } from '../../estimates/run-estimate';
import type { Project } from '../../store/project/project';
import { isUpToDate } from '../../store/runs/runs';
import { PAPER, type Sentence } from '../../training/methods';
import type { Task, TaskSession } from '../task';
import { countAlarms, faultsCaught } from './faults';
import { fitInspection, likeliestGoodClass, moveThreshold, suitsInspection } from './fit';
import { openInspectionModel } from './model';
import { inspectItem, inspectionSpread } from './views';

const WITHOUT_NETWORK =
  'Without the pretrained network, this finds only faults that change much of the image. In our tests it caught nine in ten large faults, but one in ten small scratches and cracks, of which the network caught six.';

const methodSentences = (
  { items, explanation }: Run,
  { by, goodScores, falseAlarms }: Inspection,
): Sentence[] => [
  `${counted(items, 'image')} were inspected in Skewmix, from ${counted(goodScores.length, 'good part')} and no faulty one.`,
  explanation,
  by === 'patches'
    ? 'The method is that of AnomalyDINO (Damm and others, 2025).'
    : `The distribution is from ${PAPER}.`,
  `Each good part was scored against the others, and the threshold's rank among those scores gives a new good part a chance of at most ${rateText(falseAlarms)} of passing it.`,
];

/** New or fewer good parts always start a refit. */
function plan(project: Project, { settings }: FitChoices, latest: Run | null): Partial<FitPlan> {
  if (!latest || !isInspection(latest) || isUpToDate(project, latest.run)) return {};
  return { isDue: likeliestGoodClass(project, settings.goodClass)?.labelled !== latest.labelled };
}

export const inspect = {
  // A project with one class is inspected unasked.
  isMeant: (settings, snapshot) =>
    (settings.good ?? settings.goodClass ?? settings.falseAlarms ?? settings.threshold) !== undefined ||
    (snapshot.classes.length === 1 && suitsInspection(settings, snapshot)),
  fit: fitInspection,
  plan,
  openModel: openInspectionModel,
  estimate: (project, { run, inspection }) =>
    estimateRun(project, run, {
      whyNone: () => 'Your labels cannot tell how many faults are missed.',
      advise: () => (inspection.by === 'density' ? [WITHOUT_NETWORK] : []),
    }),
  findings: (project, run): InspectionFindings => ({
    alarms: countAlarms(project, run.run),
    faultsCaught: faultsCaught(project, run.run),
  }),
  methods: (run) => [methodSentences(run, run.inspection)],
  handlers: {
    'inspection.spread': ({ project }: TaskSession, { run }: { run: number }) =>
      inspectionSpread(project, run),
    'inspection.item': (session: TaskSession, { id, run }: { id: number; run: number }) =>
      session.quietly((job) => inspectItem(session.project, job, run, id)),
    'inspection.threshold'(session: TaskSession, { run, ...asked }: AlarmSettings & { run: number }) {
      const moved = moveThreshold(session.project, run, asked);
      session.changed();
      return { run: moved };
    },
  },
} satisfies Task<InspectionPart>;
