// What the window remembers between visits. Commands never read any of it.
import { z } from 'zod';
import type { Estimate } from './estimates';
import { id, reply, request } from './request';
import type { RunListing } from './runs';
import { RECIPES } from './settings';

/** The app's own preferences hold for every project. A project's travel in its file. */
const scope = z.enum(['app', 'project']);
export const preferencesSchema = z.record(z.string().max(100), z.json());
export type Preferences = z.infer<typeof preferencesSchema>;

export type ScorePoint = Pick<RunListing, 'run' | 'recipe' | 'labelled'> &
  Pick<Estimate, 'accuracy' | 'interval'>;

export const PREFERENCE_REQUESTS = {
  'preferences.get': request(z.object({ scope }), reply<Preferences>()),
  /** Those that are not named stay as they are. */
  'preferences.set': request(z.object({ scope, changes: preferencesSchema }), reply()),
  /** Says that "Refit as I label" made this run. It replaces the last such run, unless that one has been named. */
  'refits.keep': request(z.object({ run: id }), reply()),
  /** The newest score at each number of labels, fewest first, with those of the runs that refits have replaced. */
  'scores.history': request(z.object({ recipe: z.enum(RECIPES) }), reply<ScorePoint[]>()),
};
