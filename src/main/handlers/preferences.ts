import { type PREFERENCE_REQUESTS, type Preferences, preferencesSchema } from '../../api/preferences';
import { bestBy, groupBy } from '../../model/numeric/arrays';
import { readPreference, writePreference } from '../home/preferences';
import { replacedScores } from '../store/runs/refits';
import { listRuns } from '../store/runs/runs';
import { replaceLastRefit, scorePoints } from '../tasks/fitting';
import { changing, type Handlers } from './handler';
import type { Session } from './session';

const NAME = 'preferences';

const preferencesOf = (session: Session, scope: 'app' | 'project'): Preferences =>
  (scope === 'app' ? readPreference(NAME, preferencesSchema) : session.project.setting<Preferences>(NAME)) ??
  {};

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
  'refits.keep': changing(({ project }, { run }) => replaceLastRefit(project, run)),
  'scores.history'({ project }, { recipe }) {
    const kept = newestAtEachSize(
      listRuns(project).filter((run) => run.labelled > 0 && run.recipe === recipe),
    );
    const replaced = replacedScores(project).filter((score) => score.recipe === recipe);
    return newestAtEachSize([...kept.flatMap((run) => scorePoints(project, run)), ...replaced]);
  },
};
