// A search does no fitting itself. It yields batches of independent tasks and is handed their outcomes, so the library can
// run them in turn and the app on all its cores, with the same result.

export type Search<Task, Outcome, Result> = Generator<Task[], Result, Outcome[]>;

/** Several searches as one, whose batches are theirs side by side. */
export function* together<Task, Outcome, Result>(
  searches: Search<Task, Outcome, Result>[],
): Search<Task, Outcome, Result[]> {
  let steps = searches.map((search) => search.next());
  while (steps.some(({ done }) => !done)) {
    const outcomes = yield steps.flatMap((step) => (step.done ? [] : step.value));
    let taken = 0;
    steps = steps.map((step, s) => {
      if (step.done) return step;
      taken += step.value.length;
      return searches[s].next(outcomes.slice(taken - step.value.length, taken));
    });
  }
  return steps.map(({ value }) => value as Result);
}

export function runInTurn<Task, Outcome, Result>(
  search: Search<Task, Outcome, Result>,
  run: (task: Task) => Outcome,
): Result {
  let step = search.next();
  while (!step.done) step = search.next(step.value.map(run));
  return step.value;
}
