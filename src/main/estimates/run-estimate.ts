import type { Estimate, RunEstimate } from '../../api/estimates';
import { counted } from '../../api/wording';
import { ENOUGH_ANSWERS } from '../scores/fair-test';
import type { Project } from '../store/project/project';
import { estimateAccuracy } from './accuracy';
import { RunEvidence } from './evidence';
import { runWarnings } from './run-warnings';

interface Words {
  /** Why the evidence supports no figure, in a sentence. */
  whyNone(evidence: RunEvidence): string;
  /** The most important first. */
  advise(evidence: RunEvidence, estimate: Estimate | null): string[];
}

/** How far a run that predicts classes can be trusted, in its task's words. */
export function estimateRun(project: Project, run: number, { whyNone, advise }: Words): RunEstimate {
  const evidence = new RunEvidence(project, run);
  const estimate = estimateAccuracy(evidence);
  const checks = evidence.checks.length;
  const isForNewItems = evidence.unseen.length === 0;
  const remedy = `${counted(ENOUGH_ANSWERS - checks, `${checks > 0 ? 'more ' : ''}spot check`)} will give a first figure.`;
  return {
    estimate,
    isForNewItems,
    noEstimate: estimate ? null : isForNewItems ? whyNone(evidence) : `${whyNone(evidence)} ${remedy}`,
    checks,
    warnings: runWarnings(project, evidence),
    advice: advise(evidence, estimate),
  };
}
