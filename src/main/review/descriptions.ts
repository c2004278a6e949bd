import type { Item } from '../../api/items';
import { YES } from '../../api/questions';
import { listTags, questionOf } from '../store/answers/questions';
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

export function describeItems(project: Project, ids: number[], run: number | null): Item[] {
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
    };
  });
}
