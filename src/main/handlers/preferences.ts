import {
  type PREFERENCE_REQUESTS,
  type Preferences,
  preferencesSchema,
  type ScorePoint,
} from '../../api/preferences';
import type { RunListing } from '../../api/runs';
import { bestBy, groupBy } from '../../model/numeric/arrays';
import { estimateRun } from '../estimates/run-estimate';
import { readPreference, writePreference } from '../home/preferences';
import type { Project } from '../store/project/project';
import { keepRefit, replacedScores } from '../store/runs/refits';
import { listRuns } from '../store/runs/runs';
import { changing, type Handlers } from './handler';
import type { Session } from './session';

const NAME = 'preferences';

const preferencesOf = (session: Session, scope: 'app' | 'project'): Preferences =>
  (scope === 'app' ? readPreference(NAME, preferencesSchema) : session.project.setting<Preferences>(NAME)) ??
  {};

/** None, for a run whose evidence supports no figure. */
function scoreOf(project: Project, { run, recipe, labelled }: RunListing): ScorePoint[] {
  const { estimate } = estimateRun(project, run);
  return estimate
    ? [{ run, recipe, labelled, accuracy: estimate.accuracy, interval: estimate.interval }]
    : [];
}

const newestAtEachSize = <Point extends { run: number; labelled: number }>(points: Point[]): Point[] =>
  [...groupBy(points, ({ labelled }) => labelled).values()]
    .map((same) => bestBy(same, ({ run }) => run))
    .sort((a, b) => a.labelled - b.labelled);

export const preferenceHandlers: Handlers<typeof PREFERENCE_REQUESTS> = {
  'preferences.get': (session, { scope }) => preferencesOf(session, scope),
  'preferences.set'(session, { scope, changes }) {
    const changed = { ...preferencesOf(session, scope), ...changes };
    if (scope === 'app') writePreference(NAME, changed);
    else session.project.write(() => session.project.setSetting(NAME, changed));
  },
  'refits.keep': changing(({ project }, { run }) =>
    keepRefit(project, run, (replaced) => scoreOf(project, replaced)),
  ),
  'scores.history'({ project }, { recipe }) {
    const kept = newestAtEachSize(
      listRuns(project).filter((run) => !run.cluster && run.labelled > 0 && run.recipe === recipe),
    );
    const replaced = replacedScores(project).filter((score) => score.recipe === recipe);
    return newestAtEachSize([...kept.flatMap((run) => scoreOf(project, run)), ...replaced]);
  },
};
