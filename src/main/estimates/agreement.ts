// Where people agree, and where they do not.

import { naturalOrder } from '../../api/class-names';
import { orderOf } from '../../api/grades';
import type { ItemList } from '../../api/items';
import type { Agreement, PairAgreement } from '../../api/questions';
import { cohensKappa, krippendorffsAlpha } from '../../model/evaluation/agreement';
import { onScale, scoreGrades } from '../../model/evaluation/grades';
import { crossTable } from '../../model/evaluation/metrics';
import { bestBy, groupBy } from '../../model/numeric/arrays';
import { type AnswerRow, ownAuthor, sharedAnswers } from '../store/answers/authors';
import { backgroundOf } from '../store/answers/case-answers';
import { classNames, listClasses } from '../store/answers/classes';
import { unitOf } from '../store/items/unit';
import type { Project } from '../store/project/project';

interface Votes {
  id: number;
  /** By author. A label stands before the same person's withheld answer. */
  classes: Map<string, number>;
  isSettled: boolean;
}

/** By the user's own verdict, or by most of their colleagues'. */
function isSettled(verdicts: AnswerRow[]): boolean {
  if (verdicts.length < 2) return verdicts.length === 1;
  const [most, next] = [...groupBy(verdicts, ({ classId }) => classId).values()]
    .map(({ length }) => length)
    .sort((a, b) => b - a);
  return most !== next || verdicts.some(({ author }) => author === '');
}

function votesOf(project: Project, onlyDiffering = false): Votes[] {
  const own = ownAuthor(project);
  return [...groupBy(sharedAnswers(project, onlyDiffering), ({ item }) => item)]
    .map(([id, answers]) => ({
      id,
      classes: new Map(
        ['truth', 'label']
          .flatMap((kind) => answers.filter(({ role }) => role === kind))
          .map(({ author, classId }) => [author || own, classId]),
      ),
      isSettled: isSettled(answers.filter(({ role }) => role === 'verdict')),
    }))
    .filter(({ classes }) => classes.size > 1);
}

const isOpen = ({ classes, isSettled }: Votes): boolean => !isSettled && new Set(classes.values()).size > 1;

/** Those that nobody has settled, with each author's class. */
export function disagreements(project: Project): { id: number; answers: [author: string, name: string][] }[] {
  const names = classNames(project);
  return votesOf(project, true)
    .filter(isOpen)
    .map(({ id, classes }) => ({
      id,
      answers: [...classes].map(([author, classId]) => [author, names.get(classId) as string]),
    }));
}

export function disagreementQueue(project: Project): ItemList {
  const open = disagreements(project);
  return {
    ids: open.map(({ id }) => id),
    reasons: open.map(({ answers }) => answers.map((pair) => pair.join(': ')).join(' · ')),
  };
}

/** Where the project is seen by case, a person has one vote for each: the class that they gave most, other than the background. */
function pooled(project: Project, votes: Votes[]): Votes['classes'][] {
  const cases = project.cases?.read();
  if (!cases) return votes.map(({ classes }) => classes);
  const background = backgroundOf(project);
  function voteOf(given: [author: string, classId: number][]): [string, number] {
    const alike = [...groupBy(given, ([, classId]) => classId).values()];
    const [vote] = bestBy(alike, (same) => (same[0][1] === background ? 0 : same.length));
    return vote;
  }
  return [...groupBy(votes, ({ id }) => cases.placeOf(id)).values()].map((ofCase) => {
    const byAuthor = groupBy(
      ofCase.flatMap(({ classes }) => [...classes]),
      ([author]) => author,
    );
    return new Map([...byAuthor.values()].map(voteOf));
  });
}

/** By case, one for each case that has any. */
export function countDisagreements(project: Project): number {
  const cases = project.cases?.read();
  return new Set(disagreements(project).map(({ id }) => cases?.placeOf(id) ?? id)).size;
}

export function measureAgreement(project: Project): Agreement {
  const votes = pooled(project, votesOf(project));
  const classes = listClasses(project);
  const grades = orderOf(classes).length;
  const answered = votes.flatMap((vote) => {
    const inOrder = [...vote].sort(([a], [b]) => naturalOrder(a, b));
    return inOrder.flatMap((first, i) => inOrder.slice(i + 1).map((second) => ({ first, second })));
  });
  const pairs = [...groupBy(answered, ({ first, second }) => `${first[0]}\n${second[0]}`)]
    .sort(([a], [b]) => naturalOrder(a, b))
    .map(([, both]): PairAgreement => {
      const given = new Set(both.flatMap(({ first, second }) => [first[1], second[1]]));
      const used = classes.filter(({ id }) => given.has(id));
      const [rows, columns] = (['first', 'second'] as const).map((who) =>
        both.map((each) => used.findIndex(({ id }) => id === each[who][1])),
      );
      const confusion = crossTable(rows, columns, used.length, used.length);
      return {
        authors: [both[0].first[0], both[0].second[0]],
        items: both.length,
        agreement: rows.filter((row, i) => row === columns[i]).length / both.length,
        kappa: cohensKappa(confusion),
        ...(grades > 0 && {
          weightedKappa: scoreGrades(
            onScale(
              confusion,
              used.map(({ grade }) => grade),
              grades,
            ),
          ).weightedKappa,
        }),
        classes: used.map(({ name }) => name),
        confusion,
      };
    });
  return {
    pairs,
    ...krippendorffsAlpha(votes.map((vote) => [...vote.values()])),
    items: votes.length,
    unsettled: countDisagreements(project),
    unit: unitOf(project),
  };
}
