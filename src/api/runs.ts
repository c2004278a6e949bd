import type { Bar } from '../model/classify/cases';
import type { FeatureSetName } from '../model/features/feature-sets';
import type { FamilyName, Tail } from '../model/mixture/families/family';
import type { ScaleParts } from '../model/mixture/scales/structure';
import type { StructureScore } from '../model/mixture/selection';
import type { Matrix } from '../model/numeric/stack';
import type { CaseRule } from './cases';
import type { CurveFrame } from './curves';
import type { RunFeatures } from './features';
import type { Evaluation, RunScore } from './scores';
import type { FitSettings, RecipeName } from './settings';
import type { Sides } from './sides';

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
  converged: boolean;
  /** False when a component rests on too few items. Such a fit is chosen only if there is no other. */
  sound: boolean;
  notes: string[];
  /** Its score when it was fitted, by which the families are compared. Only the best of each family has one. */
  evaluation: Evaluation | null;
}

/** What a run can predict: a labelled class, or a group that the fit found. */
export interface RunGroup {
  name: string;
  classId: number | null;
  /** How many items it was predicted for. */
  size: number;
  /** It stands for every class that no other group does, and counts as the class of its own name if there is one. */
  isRest?: boolean;
}

export interface RunMixture {
  family: FamilyName;
  logLikelihood: number;
  /** The log-likelihood at each iteration. */
  trace: number[];
  /** Left out for a saved model, whose file does not say. */
  converged?: boolean;
}

/** The mixtures that a fit compared. */
export interface ModelSearch {
  chosen: CandidateSummary;
  candidates: CandidateSummary[];
}

/** A run was fitted in this project, applied from a saved model, or read from a table of another model's predictions. */
export type Origin = 'fitted' | 'model' | 'table';

/** Whether a table has a probability for every class, only for each image's likeliest, or none. */
export type GivenProbabilities = 'all' | 'some' | 'none';

/** What every run has. Its task may add more, which only that task reads. It holds no score: see `RunScore`. */
export interface RunSummary extends Partial<RunFeatures> {
  task: string;
  origin: Origin;
  /** The name of the file, where the origin is a saved model. */
  savedModel?: string;
  table?: { file: string; probabilities: GivenProbabilities };
  /** The user has vouched that a model which does not list its pictures learned from none of these. */
  isUnseen?: boolean;
  /** The cases that its splits kept together. */
  cases?: CaseRule;
  /** The bar for cases that a saved model brought with it. */
  caseBar?: Bar;
  settings: FitSettings & { recipe: RecipeName };
  /** Under the automatic recipe. */
  descriptor?: FeatureSetName;
  /** What was fitted, in a sentence. */
  explanation: string;
  items: number;
  /** How many labels it learned from. */
  labelled: number;
  predicts: RunGroup[];
  calibrated: boolean;
  mixture?: RunMixture;
  search?: ModelSearch;
  /** Under `paper` and `plain`, where the release kept them: whether any item was resized, and how many cells were missing. */
  isResized?: boolean;
  missingCells?: number;
  /** How many resamples its standard errors rest on, if it has any. */
  resamples?: number;
}

export interface RunInfo {
  run: number;
  name: string;
  createdAt: string;
  seconds: number;
}

export type Run = RunInfo & RunSummary;

export type ScoredRun = Run & RunScore;

/** A run, and how it stands to the project today. */
export type CurrentRun = ScoredRun & { stale: boolean };

/** A table may give only classes. The run's arrays then put all of an item's probability on its class, and nobody is shown that. */
export const hasProbabilities = ({ table }: Pick<RunSummary, 'table'>): boolean =>
  table?.probabilities !== 'none';

/** The place of the group that stands for all other classes, or −1. */
export const restGroupOf = ({ predicts }: Pick<RunSummary, 'predicts'>): number =>
  predicts.findIndex(({ isRest }) => isRest);

export interface RunListing extends RunInfo, Pick<RunSummary, 'task' | 'origin' | 'labelled' | 'cases'> {
  recipe: RecipeName;
  /** Null for a run that has no mixture. */
  family: FamilyName | null;
  groups: number;
  /** As when it was fitted. */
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
    /** Set where one side is time, and items are drawn as curves. */
    frame?: CurveFrame;
    /** Set where a table has named the rows and the columns. */
    names?: Pick<Sides, 'rows' | 'columns'>;
  } | null;
  /** After a bootstrap: the 95% range of the weight and of each of the tail's parameters, and each matrix's standard errors where it has them. */
  errors?: {
    ranges: Record<string, [low: number, high: number]>;
    matrices: Partial<Record<'M' | 'A' | 'mean' | 'Sigma' | 'Psi', Matrix>>;
  };
}

/** The paper's marginal plot: one column's values, row by row, for a sample of items. */
export interface Marginal {
  column: number;
  items: { group: number; values: number[] }[];
  /** Per component, that column of M. */
  locations: number[][];
}

/** Returns whether a group is the right one for an answer. */
export function rightnessOf(groups: RunGroup[]): (item: { actual: number; group: number }) => boolean {
  const named = new Set(groups.filter(({ isRest }) => !isRest).map(({ classId }) => classId));
  return ({ actual, group }) =>
    groups[group].isRest ? !named.has(actual) : groups[group].classId === actual;
}

/** Whether its confidences rest on evidence: on folds, or on how far the names agree with the images' own neighbours. */
export const hasConfidences = ({ calibrated, namesAlike }: Run): boolean =>
  calibrated || namesAlike !== undefined;
