// The values that a filter by another question can take.

import type { Facet } from '../../api/items';
import { groupBy } from '../../model/numeric/arrays';
import { nameOrder } from '../store/answers/classes';
import { requireQuestion } from '../store/answers/questions';
import { allIds } from '../store/items/items';
import type { Project } from '../store/project/project';
import { finalAnswers } from '../store/runs/final-answers';

export function answerFacets(project: Project, name: string, search: string): Facet[] {
  const asking = project.asking(requireQuestion(project, name).id);
  const answers = finalAnswers(asking, Array.from(allIds(project)));
  const compare = nameOrder(asking);
  return [...groupBy(answers, (answer) => answer?.name ?? null)]
    .map(
      ([value, { length }]): Facet => ({
        filter: { kind: 'answer', name, value },
        name: value ?? 'No answer',
        items: length,
      }),
    )
    .filter((facet) => facet.name.toLowerCase().includes(search.trim().toLowerCase()))
    .sort((a, b) => compare(a.name, b.name));
}
