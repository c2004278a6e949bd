import type { AnswerSource } from '../../../api/labels';
import { classNames } from '../answers/classes';
import { finalAnswer } from '../answers/labels';
import { itemsWithSizes } from '../items/listing';
import type { Project } from '../project/project';
import { positionOf } from './run-arrays';
import { classesOfRun, latestRun, readArrays, readRun } from './runs';

/** For each of `ids`, its answer to the project's question: a person's, or else the latest run's. Null where it has none. */
export function finalAnswers(
  project: Project,
  ids: number[],
): ({ name: string; source: AnswerSource; isPredicted: boolean } | null)[] {
  const names = classNames(project);
  const run = latestRun(project);
  const arrays = run === null ? null : readArrays(project, run);
  const classes = run === null ? [] : classesOfRun(project, run);
  const groups =
    run === null
      ? []
      : readRun(project, run).predicts.map(({ name, classId }, group) =>
          classId === null ? name : classes[group]?.name,
        );
  return itemsWithSizes(project, ids).map((item) => {
    const given = finalAnswer(item, null);
    const name = given
      ? names.get(given.classId)
      : arrays && groups[arrays.predicted[positionOf(arrays.ids, item.id)]];
    return name ? { name, source: given?.source ?? 'predicted', isPredicted: !given } : null;
  });
}
