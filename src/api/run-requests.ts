import { z } from 'zod';
import { FAMILY_NAMES, type FamilyName } from '../model/mixture/families/family';
import type { QuantilePlots } from '../model/mixture/inference/quantile-plots';
import type { Curves } from './curves';
import { id, index, jobs, name, reply, request, run } from './request';
import type { ComponentView, CurrentRun, Marginal, ScoredRun } from './runs';
import type { RunScore } from './scores';
import { askedSettingsSchema } from './tasks';
import type { Warning } from './warnings';

const OCCASIONS = ['asked', 'refit', 'network'] as const;
/** A fit is asked for, or started by a pause in labelling, or by the network when it has finished. */
export type Occasion = (typeof OCCASIONS)[number];

const fitChoicesSchema = z.object({
  settings: askedSettingsSchema,
  /** Whether "Refit as I label" is ticked. */
  refits: z.boolean(),
});
export type FitChoices = z.output<typeof fitChoicesSchema>;

export interface FitPlan {
  /** A fit should start by itself at the next pause. */
  isDue: boolean;
  /** Names are `unread` where they would be read if the network for them were installed. */
  names: 'read' | 'unread' | 'unused';
  /** The classes that have labels, or a name that will be read. */
  usableClasses: number;
}

export const RUN_REQUESTS = {
  'runs.fit': request(z.object({ settings: askedSettingsSchema, jobs }), reply<ScoredRun>()),
  /** Fits every question that has labels enough, or every such tag. */
  'runs.fitAll': request(
    z.object({ settings: askedSettingsSchema, onlyTags: z.boolean().default(false), jobs }),
    reply<{ runs: (ScoredRun & { question: string })[]; warnings: Warning[] }>(),
  ),
  /** What the window's choices would lead to. */
  'fitting.plan': request(fitChoicesSchema, reply<FitPlan>()),
  /** Fits as the window's choices ask. It replies with the open question's new run, if that could be fitted. */
  'fitting.start': request(
    fitChoicesSchema.extend({ occasion: z.enum(OCCASIONS), everyQuestion: z.boolean().default(false) }),
    reply<{ run?: ScoredRun; warnings: Warning[] }>(),
  ),
  /** It first predicts for any newer items, and looks for copies among the tested ones. The default is the latest run. */
  'runs.score': request(z.object({ run }), reply<ScoredRun>()),
  'estimates.get': request(z.object({ run: id }), reply<RunScore>()),
  'runs.get': request(z.object({ run: id }), reply<CurrentRun>()),
  'runs.typical': request(z.object({ run: id }), reply<number[][]>()),
  /** Those whose components can be shown, the chosen one first. */
  'runs.families': request(z.object({ run: id }), reply<FamilyName[]>()),
  'runs.components': request(
    z.object({ run: id, family: z.enum(FAMILY_NAMES).optional() }),
    reply<ComponentView[]>(),
  ),
  'runs.marginal': request(z.object({ run: id, column: index }), reply<Marginal>()),
  /** For each component, or null where it has too few items. Empty under the automatic recipe. */
  'runs.quantiles': request(
    z.object({ run: id, family: z.enum(FAMILY_NAMES).optional() }),
    reply<(QuantilePlots | null)[]>(),
  ),
  /** From the `first` measurement on. Null unless one side of the matrices is time. */
  'runs.curves': request(z.object({ run: id, first: index.default(0) }), reply<Curves | null>()),
  'runs.rename': request(z.object({ run: id, name: name.max(200) }), reply()),
  'runs.delete': request(z.object({ run: id }), reply()),
};
