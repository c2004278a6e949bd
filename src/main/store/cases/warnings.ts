// What the figures for cases pass over.

import { caseNoun } from '../../../api/cases';
import { nounOf } from '../../../api/nouns';
import type { Warning } from '../../../api/warnings';
import { counted } from '../../../api/wording';
import { nounIn } from '../items/unit';
import { derived } from '../project/derived';
import type { Project } from '../project/project';
import { caseMarks, looseAnswersByCase } from './marks';

/** There are none for a project that is seen item by item. */
export const caseWarnings: (project: Project) => Warning[] = (project) =>
  project.cases ? keptWarnings(project, project.question) : [];

const keptWarnings = derived(['answers'], (view, _question: number): Warning[] => {
  const cases = view.cases?.read();
  if (!cases) return [];
  const noun = nounOf(caseNoun(cases.rule));
  const { many } = nounIn(view.byItem);
  const mixed = caseMarks(view.byItem, cases).filter(({ isMixed, excluded }) => isMixed && !excluded);
  const spread = looseAnswersByCase(view.byItem, cases).get(-1) ?? [];
  const example = mixed.length > 0 && cases.names[cases.placeOf(mixed[0].id)];
  return [
    mixed.length > 0 && {
      code: 'mixed-cases',
      message: `In ${noun.count(mixed.length)}, such as “${example}”, the ${many} have been given different classes. The commonest stands for the ${noun.one}, and a tie leaves it unanswered.`,
    },
    spread.length > 0 && {
      code: 'answers-of-other-cases',
      message: `${counted(spread.length, 'answer was', 'answers were')} given for ${many} that now lie in several ${noun.many}, and cannot say which of them shows the class. They are kept, and count again if you go back to the earlier rule.`,
    },
  ].filter((warning) => warning !== false);
});
