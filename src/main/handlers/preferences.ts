import { type PREFERENCE_REQUESTS, type Preferences, preferencesSchema } from '../../api/preferences';
import { readPreference, writePreference } from '../store/places';
import { keepRefit, replacedRefits } from '../store/refits';
import { changing, type Handlers } from './handler';
import type { Session } from './session';

const NAME = 'window';

const preferencesOf = (session: Session, scope: 'app' | 'project'): Preferences =>
  (scope === 'app' ? readPreference(NAME, preferencesSchema) : session.project.setting<Preferences>(NAME)) ?? {};

export const preferenceHandlers: Handlers<typeof PREFERENCE_REQUESTS> = {
  'preferences.get': (session, { scope }) => preferencesOf(session, scope),
  'preferences.set'(session, { scope, changes }) {
    const changed = { ...preferencesOf(session, scope), ...changes };
    if (scope === 'app') writePreference(NAME, changed);
    else session.project.write(() => session.project.setSetting(NAME, changed));
  },
  'refits.keep': changing(({ project }, { run }) => keepRefit(project, run)),
  'refits.replaced': ({ project }) => replacedRefits(project),
};
