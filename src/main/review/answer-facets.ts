// The values that a filter by another question can take.
import { naturalOrder } from '../../api/class-names';
import type { Facet } from '../../api/items';
import { groupBy } from '../../model/numeric/arrays';
import { requireQuestion } from '../store/answers/questions';
import { allIds } from '../store/items/items';
import type { Project } from '../store/project/project';
import { finalAnswers } from '../store/runs/final-answers';

export function answerFacets(project: Project, name: string, search: string): Facet[] {
  const answers = finalAnswers(
    project.asking(requireQuestion(project, name).id),
    Array.from(allIds(project)),
  );
  return [...groupBy(answers, (answer) => answer?.name ?? null)]
    .map(
      ([value, { length }]): Facet => ({
        filter: { kind: 'answer', name, value },
        name: value ?? 'No answer',
        items: length,
      }),
    )
    .filter((facet) => facet.name.toLowerCase().includes(search.trim().toLowerCase()))
    .sort((a, b) => naturalOrder(a.name, b.name));
}
