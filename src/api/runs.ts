import { z } from 'zod';
import type { CrossTable, Scores } from '../model/evaluation/metrics';
import type { FeatureSetName } from '../model/features/feature-sets';
import { FAMILY_NAMES, type FamilyName, type Tail } from '../model/mixture/families/family';
import type { ScaleParts } from '../model/mixture/scales/structure';
import type { StructureScore } from '../model/mixture/selection';
import type { Matrix } from '../model/numeric/stack';
import type { RunEstimate } from './estimates';
import type { RunFeatures } from './features';
import type { Inspection } from './inspection';
import { id, index, jobs, name, reply, request } from './request';
import type { FitSettings, RecipeName } from './settings';
import { fitSettingsSchema } from './settings';
import type { Warning } from './warnings';

export interface Evaluation extends Scores {
  on: 'truth' | 'cross-validation';
  /** Names for the rows of `confusion`, which are the actual classes. */
  classes: string[];
  /** Names for its columns. They begin as `classes` does, except when clustering. */
  predicted: string[];
  confusion: CrossTable;
  /** For each row, the column that counts as right, or −1. */
  matches: number[];
  /** 95% bounds on `accuracy`. */
  interval: [number, number];
}

export interface CandidateSummary {
  family: FamilyName;
  groups: number;
  /** These three are absent from runs of the first release, whose scales were free. */
  rowScale?: string;
  columnScale?: string;
  parameters?: number;
  /** Every pair of structures that was tried, where the criterion chose them. */
  structures?: StructureScore[];
  logLikelihood: number;
  bic: number;
  icl: number;
  iterations: number;
  /** Null for a saved model, whose file does not say. */
  converged: boolean | null;
  /** False when a component rests on too few items. Such a fit is chosen only if there is no other. */
  sound: boolean;
  notes: string[];
  /** Set on the best candidate of each family, where there is something to score against. */
  evaluation: Evaluation | null;
}

/** What a run can predict: a labelled class, or a group that the fit found. */
export interface RunGroup {
  name: string;
  classId: number | null;
  /** How many items it was predicted for. */
  size: number;
}

/** Of the items with no label, the share at or above a confidence, and the accuracy to expect among them. */
export interface AcceptancePoint {
  confidence: number;
  share: number;
  expected: number;
  /** Among scored items at or above the same confidence, where there are enough. */
  measured: number | null;
}

export interface RunSummary extends CandidateSummary, Partial<RunFeatures> {
  settings: FitSettings & { recipe: RecipeName };
  /** Under the automatic recipe. */
  descriptor?: FeatureSetName;
  /** What was fitted, in a sentence. */
  explanation: string;
  /** Stored by the first release. Today's advice is in RunEstimate. */
  advice?: string[];
  /** The model file that the run was made from, in place of a fit. */
  savedModel?: string;
  /** For a run that learned from good parts alone. Its groups are their class and `unusual`. */
  inspection?: Inspection;
  items: number;
  labelled: number;
  predicts: RunGroup[];
  calibrated: boolean;
  acceptance: AcceptancePoint[];
  candidates: CandidateSummary[];
  trace: number[];
}

export interface RunInfo {
  run: number;
  name: string;
  createdAt: string;
  seconds: number;
}

export type Run = RunInfo & RunSummary;

export type SpotScore = Pick<Evaluation, 'count' | 'accuracy' | 'interval'>;

/** A run, and how it stands to the project today. */
export type CurrentRun = Run & RunEstimate & { stale: boolean; spotScore: SpotScore | null };

export interface RunListing extends RunInfo {
  recipe: RecipeName;
  family: FamilyName;
  groups: number;
  cluster: boolean;
  inspects?: boolean;
  labelled: number;
  evaluation: Pick<Evaluation, 'on' | 'count' | 'accuracy' | 'ari'> | null;
}

export interface ComponentView {
  group: number;
  name: string;
  weight: number;
  tail: Tail;
  /** Empty for a family that was not chosen. */
  typical: number[];
  /** Null under the automatic recipe, whose coordinates are not pixels. */
  matrices: {
    M: Matrix;
    A: Matrix;
    mean: Matrix | null;
    Sigma: Matrix;
    Psi: Matrix;
    SigmaParts?: ScaleParts;
    PsiParts?: ScaleParts;
    draws: Matrix[];
  } | null;
}

/** The paper's marginal plot: one column's values, row by row, for a sample of items. */
export interface Marginal {
  column: number;
  items: { group: number; values: number[] }[];
  /** Per component, that column of M. */
  locations: number[][];
}

export const RUN_REQUESTS = {
  'runs.fit': request(z.object({ settings: fitSettingsSchema, jobs }), reply<Run & RunEstimate>()),
  /** Fits every question that has labels enough, or every such tag. */
  'runs.fitAll': request(
    z.object({ settings: fitSettingsSchema, onlyTags: z.boolean().default(false), jobs }),
    reply<{ runs: (Run & RunEstimate & { question: string })[]; warnings: Warning[] }>(),
  ),
  'runs.get': request(z.object({ run: id }), reply<CurrentRun>()),
  'runs.typical': request(z.object({ run: id }), reply<number[][]>()),
  /** Those whose components can be shown, the chosen one first. */
  'runs.families': request(z.object({ run: id }), reply<FamilyName[]>()),
  'runs.components': request(
    z.object({ run: id, family: z.enum(FAMILY_NAMES).optional() }),
    reply<ComponentView[]>(),
  ),
  'runs.marginal': request(z.object({ run: id, column: index }), reply<Marginal>()),
  'runs.rename': request(z.object({ run: id, name: name.max(200) }), reply()),
  'runs.delete': request(z.object({ run: id }), reply()),
};
