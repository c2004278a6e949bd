import type { Item } from '../../api/items';
import { YES } from '../../api/questions';
import { listTags, questionOf } from '../store/answers/questions';
import { coversOf } from '../store/cases/covers';
import { itemsWithSizes } from '../store/items/listing';
import type { Project } from '../store/project/project';
import { finalAnswers } from '../store/runs/final-answers';
import { positionOf } from '../store/runs/run-arrays';
import { readArrays } from '../store/runs/runs';

function tagsOfItems(project: Project, ids: number[]): Item['tags'][] {
  const tags = listTags(project).map(({ id, name }) => ({
    name,
    answers: finalAnswers(project.asking(id), ids),
  }));
  return ids.map((_, i) => ({
    present: tags.flatMap(({ name, answers }) =>
      answers[i]?.name === YES ? { name, isPredicted: answers[i].isPredicted } : [],
    ),
    areAnswered: tags.every(({ answers }) => answers[i]?.isPredicted === false),
  }));
}

/** Where the project is seen by case, any item's id stands for its case. */
export function describeItems(project: Project, asked: number[], run: number | null): Item[] {
  const cases = project.cases?.read();
  const known = cases ? asked.filter((id) => cases.placeOf(id) >= 0) : asked;
  const ids = cases ? known.map((id) => cases.ids[cases.placeOf(id)]) : asked;
  const coverOf = coversOf(project, run);
  const arrays = run === null ? null : readArrays(project, run);
  const tags = questionOf(project).isTag ? tagsOfItems(project, ids) : [];
  return itemsWithSizes(project, ids).map(({ excluded, confirmed, ...row }, i) => {
    const at = arrays ? positionOf(arrays.ids, row.id) : -1;
    const prediction =
      arrays && at >= 0 ? { group: arrays.predicted[at], confidence: arrays.confidence[at] } : null;
    return {
      ...row,
      accepted: row.labelSource === 'accepted',
      excluded: excluded === 1,
      confirmed: confirmed === 1,
      prediction,
      tags: tags[i],
      ...(cases && {
        id: known[i],
        case: { items: cases.members[cases.placeOf(row.id)].length, cover: coverOf(row.id) },
      }),
    };
  });
}
