import type { Estimate, RunEstimate } from '../../api/estimates';
import type { Run } from '../../api/runs';
import { counted } from '../../api/wording';
import { asBuffer } from '../formats/bytes';
import { hasImages, itemCount } from '../store/items/items';
import { readCache, saveCache } from '../store/project/caches';
import { derived } from '../store/project/derived';
import type { Project } from '../store/project/project';
import { estimateCacheName, readRun, requireRun } from '../store/runs/runs';
import { estimateAccuracy } from './accuracy';
import { advise, EARLY_RESULT } from './advice';
import { ENOUGH_ANSWERS, RunEvidence } from './evidence';
import { runWarnings } from './run-warnings';
import { faultsCaught } from './spot-score';

function whyNoEstimate({ run, sampling, checks, arrays }: RunEvidence): string {
  const more = `${checks.length > 0 ? 'more ' : ''}spot check`;
  const remedy = `${counted(ENOUGH_ANSWERS - checks.length, more)} will give a first figure.`;
  if (run.inspection) return `Good parts cannot tell how many faults are missed. ${remedy}`;
  if (run.unlabelledClasses?.length)
    return `${run.labelled > 0 ? 'Some classes have only their names to go by' : 'These images were sorted by the names alone'}, and names can be wrong without any sign of it. ${remedy}`;
  if (sampling?.labelsAlike) return `Your labels are too alike to stand for the other images. ${remedy}`;
  if (sampling?.unfamiliarTogether)
    return `Many images are unlike every label, so the labels cannot speak for them. ${remedy}`;
  if (run.savedModel) return `This model was fitted to other images. ${remedy}`;
  if (!arrays.labelled.includes(1))
    return `The labels came from clusters, and a model cannot grade its own answers. ${remedy}`;
  return `Too few labels were cross-validated. ${remedy}`;
}

/** A run of the first release keeps the figure that it had, until there are new answers or its classes are merged. */
function releasedFigure({ run, sampling, checks, truth, groupRows }: RunEvidence): Estimate | null {
  if (sampling || !run.evaluation || checks.length > 0 || new Set(groupRows).size < groupRows.length)
    return null;
  const { accuracy, interval, on, count } = run.evaluation;
  const evidence = { labels: on === 'truth' ? 0 : count, checks: 0, truth: on === 'truth' ? count : 0 };
  return truth.length === evidence.truth ? { accuracy, interval, on, evidence, classes: [] } : null;
}

function estimateAfresh(project: Project, run: number): RunEstimate {
  const { settings, awaitsNetwork, featureWarnings = [] } = readRun(project, run);
  if (settings.cluster) {
    const noEstimate = 'Clusters are not right or wrong. Name them, classify, and then do a spot check.';
    return {
      estimate: null,
      noEstimate,
      checks: 0,
      warnings: featureWarnings,
      advice: awaitsNetwork ? [EARLY_RESULT] : [],
    };
  }
  const evidence = new RunEvidence(project, run);
  const estimate = releasedFigure(evidence) ?? estimateAccuracy(evidence);
  return {
    estimate,
    noEstimate: estimate ? null : whyNoEstimate(evidence),
    checks: evidence.checks.length,
    warnings: [...featureWarnings, ...runWarnings(project, evidence)],
    advice: advise(evidence, estimate, hasImages(project)),
  };
}

/** An estimate of this many items is slow enough to hold up the window, so the project keeps it. */
const FEWEST_ITEMS_SAVED = 20_000;
/** Raise it when the method or the wording changes, so that saved estimates are made again. */
const ESTIMATE_VERSION = 2;

/** The history of scores asks for every run's. */
const KEPT_ESTIMATES = 500;

function savedOrAfresh(project: Project, run: number, madeFrom: string): RunEstimate {
  if (itemCount(project) < FEWEST_ITEMS_SAVED) return estimateAfresh(project, run);
  const version = `${ESTIMATE_VERSION} ${madeFrom}`;
  const saved = readCache(project, estimateCacheName(run), version);
  if (saved) return JSON.parse(asBuffer(saved).toString());
  const estimate = estimateAfresh(project, run);
  saveCache(project, estimateCacheName(run), version, Buffer.from(JSON.stringify(estimate)));
  return estimate;
}

const keptEstimate = derived(
  ['pictures', 'predictions', 'tests', 'classes', 'fields'],
  savedOrAfresh,
  KEPT_ESTIMATES,
);

/** How far the run can be trusted, given the checks and classes of today. */
export function estimateRun(project: Project, run: number): RunEstimate {
  requireRun(project, run);
  const estimate = keptEstimate(project, run);
  return readRun(project, run).inspection
    ? { ...estimate, faultsCaught: faultsCaught(project, run) }
    : estimate;
}

export const estimatedRun = (project: Project, run: number): Run & RunEstimate => ({
  ...readRun(project, run),
  ...estimateRun(project, run),
});
