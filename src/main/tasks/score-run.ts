// A score is a function of a run and today's answers. Results, the report, `fit` and `score` all get theirs here.

import type { RunEstimate } from '../../api/estimates';
import type { ScoredRun } from '../../api/runs';
import { rightnessOf } from '../../api/runs';
import type { Evaluation, RunScore } from '../../api/scores';
import { taskOf } from '../../api/tasks';
import { wilsonInterval } from '../../model/evaluation/metrics';
import { asBuffer } from '../formats/bytes';
import { acceptanceCurve } from '../scores/acceptance';
import { groupsToday } from '../scores/confusion';
import { type FairTest, fairTest } from '../scores/fair-test';
import { matrixOf } from '../scores/run-matrix';
import { sliceWarnings } from '../scores/slices';
import { itemCount } from '../store/items/items';
import { unitOf } from '../store/items/unit';
import { readCache, saveCache } from '../store/project/caches';
import { derived } from '../store/project/derived';
import type { Project } from '../store/project/project';
import { estimateCacheName, readRun } from '../store/runs/runs';
import { backEndOf } from './index';

function spotScoreOf(project: Project, { run, items }: FairTest): RunScore['spotScore'] {
  const drawn = items.filter(({ evidence }) => evidence !== 'label');
  if (drawn.length === 0 || !taskOf(run).predictsClasses) return null;
  const accuracy = drawn.filter(rightnessOf(groupsToday(project, run))).length / drawn.length;
  return { count: drawn.length, accuracy, interval: wilsonInterval(accuracy, drawn.length) };
}

/** A matrix that an earlier release stored comes with the figure that it had. */
function storedFigure({
  accuracy,
  interval,
  on,
  count,
}: Evaluation): Pick<RunEstimate, 'estimate' | 'noEstimate'> {
  const evidence = { labels: on === 'truth' ? 0 : count, checks: 0, truth: on === 'truth' ? count : 0 };
  return { estimate: { accuracy, interval, on, evidence, classes: [] }, noEstimate: null };
}

function scoreAfresh(project: Project, test: FairTest): RunScore {
  const { run } = test;
  const evaluation = matrixOf(project, test)?.evaluation ?? null;
  const estimate = backEndOf(run).estimate(project, run);
  return {
    ...estimate,
    ...(evaluation?.scoredAt && taskOf(run).predictsClasses && storedFigure(evaluation)),
    warnings: [
      ...(run.featureWarnings ?? []),
      ...estimate.warnings,
      ...(taskOf(run).predictsClasses ? sliceWarnings(project, run.run) : []),
    ],
    tested: test.items.length,
    evaluation,
    acceptance: acceptanceCurve(project, test),
    spotScore: spotScoreOf(project, test),
  };
}

/** A score of this many items is slow enough to hold up the window, so the project keeps it. */
const FEWEST_ITEMS_SAVED = 20_000;
/** Raise it when the method or the wording changes, so that saved scores are made again. */
const SCORE_VERSION = 4;
/** The history of scores asks for every run's. */
const KEPT_SCORES = 500;

function savedOrAfresh(project: Project, test: FairTest, madeFrom: string): RunScore {
  if (project.cases || itemCount(project) < FEWEST_ITEMS_SAVED) return scoreAfresh(project, test);
  const name = estimateCacheName(test.run.run);
  const version = `${SCORE_VERSION} ${madeFrom} ${test.key}`;
  const saved = readCache(project, name, version);
  if (saved) return JSON.parse(asBuffer(saved).toString());
  const score = scoreAfresh(project, test);
  saveCache(project, name, version, Buffer.from(JSON.stringify(score)));
  return score;
}

/** By run, the last score and the key of its test. Most labels change no test, and so cost no new score. */
const lastScores = derived<{ version: string; ofRuns: Map<number, { key: string; score: RunScore }> }>(
  ['pictures', 'predictions', 'tests', 'classes', 'fields'],
  (_project, _key, version) => ({
    version,
    ofRuns: new Map(),
  }),
);

const keptScore = derived(
  ['pictures', 'predictions', 'tests', 'classes', 'fields', 'answers', 'copies'],
  (project, run: number): RunScore => {
    const test = fairTest(project, run);
    const { version, ofRuns } = lastScores(project);
    const last = ofRuns.get(run);
    const score = last?.key === test.key ? last.score : savedOrAfresh(project, test, version);
    ofRuns.set(run, { key: test.key, score });
    return score;
  },
  KEPT_SCORES,
);

export function scoreOf(project: Project, number: number): RunScore {
  const run = readRun(project, number);
  return { ...keptScore(project, number), unit: unitOf(project), ...backEndOf(run).findings?.(project, run) };
}

export const scoreRun = (project: Project, run: number): ScoredRun => ({
  ...readRun(project, run),
  ...scoreOf(project, run),
});
