// What the window remembers between visits. Commands never read any of it.
import { z } from 'zod';
import { id, nothing, reply, request } from './request';
import type { RunListing } from './runs';

/** The app's own preferences hold for every project. A project's travel in its file. */
const scope = z.enum(['app', 'project']);
export const preferencesSchema = z.record(z.string().max(100), z.json());
export type Preferences = z.infer<typeof preferencesSchema>;

export const PREFERENCE_REQUESTS = {
  'preferences.get': request(z.object({ scope }), reply<Preferences>()),
  /** Those that are not named stay as they are. */
  'preferences.set': request(z.object({ scope, changes: preferencesSchema }), reply()),
  /** Says that "Refit as I label" made this run. It replaces the last such run, unless that one has been named. */
  'refits.keep': request(z.object({ run: id }), reply()),
  /** The runs that refits have replaced, for the chart of the score as labels grew. */
  'refits.replaced': request(nothing, reply<RunListing[]>()),
};
