// Describing a project has several stages, and its user wants one bar and one time.
import type { Progress } from '../../api/events';
import { sum } from '../../model/numeric/arrays';

export interface WaitStage {
  /** As the work reports it. */
  stage: string;
  /** In images through a network. */
  cost: number;
  /** Its cost is known well enough for its pace to tell the time left. */
  isSteady?: boolean;
}

/** Before this much work has been timed, the processes' start would spoil the estimate. */
const SECONDS_TO_TIME = 3;
const STEPS = 1000;

/** Turns each stage's own progress into that of the whole. A stage that is done already is passed over. */
export function wholeWait(
  stages: WaitStage[],
  now: () => number = () => performance.now() / 1000,
): (progress: Progress) => Progress {
  const total = sum(stages.map(({ cost }) => cost));
  const timed = { cost: 0, seconds: 0 };
  let reached = 0;
  let last: { stage: string; place: number; at: number; hasMoved: boolean } | undefined;
  return ({ stage, done, total: size }) => {
    const index = stages.findIndex((each) => each.stage === stage);
    if (index >= 0) {
      const place =
        sum(stages.slice(0, index).map(({ cost }) => cost)) + (stages[index].cost * done) / (size || 1);
      const goesOn = last?.stage === stage && place > last.place;
      if (last && goesOn && last.hasMoved && stages[index].isSteady) {
        timed.cost += place - last.place;
        timed.seconds += now() - last.at;
      }
      if (goesOn || last?.stage !== stage) last = { stage, place, at: now(), hasMoved: goesOn };
      reached = Math.max(reached, place);
    }
    const secondsLeft =
      timed.seconds > SECONDS_TO_TIME ? (timed.seconds * (total - reached)) / timed.cost : undefined;
    return { stage, done: Math.floor((STEPS * reached) / total), total: STEPS, secondsLeft };
  };
}
