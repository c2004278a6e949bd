// Brings a colleague's answers into a project, as one step.

import type { MergeReport, Renames } from '../../../api/questions';
import type { Warning } from '../../../api/warnings';
import { counted } from '../../../api/wording';
import { groupBy } from '../../../model/numeric/arrays';
import { UserError } from '../../../model/user-error';
import { type AnswerRow, addAnswers, isPersons, ownAuthor } from '../../store/answers/authors';
import { listClasses } from '../../store/answers/classes';
import { knownCopies } from '../../store/answers/colleagues';
import { adoptOrder } from '../../store/answers/grades';
import { excludeItems } from '../../store/answers/labels';
import { listQuestions } from '../../store/answers/questions';
import { readCaseRule } from '../../store/cases/cases';
import { edit, rehearse } from '../../store/history/writer';
import { allIds, excludedIds, without } from '../../store/items/items';
import { unitOf } from '../../store/items/unit';
import type { Project } from '../../store/project/project';
import { pickAnswers } from './answers';
import { identifyAuthors, type Names } from './authors';
import { adoptQuestions, mapQuestions } from './classes';
import { readTheirProject, type TheirProject } from './their-project';

/** As a step's account counts them: an answer for a whole case is one. */
function countGiven(project: Project, answers: AnswerRow[]): number {
  if (!readCaseRule(project)) return answers.length;
  const keyOf = ({ item, ofCase, question, role, author }: AnswerRow): string =>
    JSON.stringify([ofCase ?? item, question, role, author]);
  return new Set(answers.map(keyOf)).size;
}

interface Request extends Names {
  file: string;
  apply: boolean;
  exclusions: boolean;
  renames: Renames;
}

const warningIf = (code: string, count: number, message: string): Warning[] =>
  count > 0 ? [{ code, message }] : [];

/** Call it inside a step. */
function merge(project: Project, theirs: TheirProject, request: Request): Omit<MergeReport, 'disagreements'> {
  const { matches } = theirs;
  const { renames } = request;
  const authors = identifyAuthors(project, theirs, request);
  const { author } = authors;
  const questions = mapQuestions(project, theirs, authors, renames);
  const classesBefore = new Map(
    listQuestions(project).map(({ id }) => [id, listClasses(project.asking(id))]),
  );
  const classMap = adoptQuestions(project, theirs.copy.id, questions);
  const ofOrders = theirs.questions.flatMap(({ classes }) => {
    const grades = classes.flatMap(({ id, grade }) => (grade === null ? [] : (classMap.get(id) ?? [])));
    if (grades.length === 0) return [];
    const [{ question }] = grades;
    const ids = grades.map(({ classId }) => classId);
    return adoptOrder(project.asking(question), ids, classesBefore.get(question) ?? [], `“${theirs.name}”`);
  });

  const items = allIds(project);
  const included = new Set(without(items, excludedIds(project)));
  const exclusions = Array.from(theirs.excluded, (id) => matches.get(id) ?? 0).filter((id) =>
    included.has(id),
  );
  if (request.exclusions) {
    excludeItems(project, exclusions, true);
    for (const id of exclusions) included.delete(id);
  }
  const drawnFrom = new Set(Array.from(theirs.included, (id) => matches.get(id)));
  const areChecksFair = [...included].every((id) => drawnFrom.has(id));

  const translated: AnswerRow[] = [];
  const unfair = new Set<AnswerRow>();
  for (const answer of theirs.answers) {
    const item = matches.get(answer.item);
    const target = classMap.get(answer.classId);
    if (item === undefined || !target) continue;
    const isUnfair = answer.source === 'check' && !areChecksFair;
    const own: AnswerRow = {
      item,
      question: target.question,
      role: answer.role,
      author: isPersons(answer) ? authors.authorOf(answer) : '',
      classId: target.classId,
      source: isUnfair ? 'person' : answer.source,
      time: answer.time,
      origin: answer.origin,
      ofCase: answer.ofCase,
    };
    translated.push(own);
    if (isUnfair) unfair.add(own);
  }
  const { changed, renewed, outdated, overruled } = pickAnswers(project, theirs, translated, authors, {
    restoresOwn: request.isOwnCopy === true,
    remapped: new Set(Object.keys(renames.classes).map((id) => classMap.get(Number(id))?.classId ?? 0)),
  });
  addAnswers(project, [...changed, ...renewed]);

  const me = ownAuthor(project);
  const unmatched = theirs.answers.length - translated.length;
  const demoted = changed.filter((answer) => unfair.has(answer)).length;
  const ignored = request.exclusions ? 0 : exclusions.length;
  const answersAre = (count: number): string => counted(count, 'answer is', 'answers are');
  const isItem = new Set(items);
  return {
    author: author || me,
    hasOwnAnswers:
      author !== '' &&
      theirs.answers.some((answer) => isPersons(answer) && authors.authorOf(answer) === author),
    unit: unitOf(project.byItem),
    matched: [...matches.values()].filter((id) => isItem.has(id)).length,
    added: countGiven(project, changed),
    questions,
    authors: [...groupBy(changed.filter(isPersons), (answer) => answer.author)].map(([name, own]) => ({
      name: name || me,
      answers: countGiven(project, own),
    })),
    isOwnCopy: request.isOwnCopy ?? (author === '' && knownCopies(project)[theirs.copy.id] !== undefined),
    theirExclusions: exclusions.length,
    warnings: [
      ...authors.warnings,
      ...ofOrders,
      ...warningIf(
        'unmatched-answers',
        unmatched,
        `${answersAre(unmatched)} for pictures or regions that this project lacks. They stay in the other project: import or cut the same ones here, and merge again.`,
      ),
      ...warningIf(
        'not-a-check',
        demoted,
        `${answersAre(demoted)} from spot checks of a part of these images. They are no random sample of the whole, and were kept as withheld truth.`,
      ),
      ...warningIf(
        'outdated-answers',
        outdated,
        `${answersAre(outdated)} left out: the other project has ${outdated === 1 ? 'it' : 'them'} from this one, where you have since changed or cleared ${outdated === 1 ? 'it' : 'them'}.`,
      ),
      ...warningIf(
        'verdicts-differ',
        overruled,
        `A colleague has settled ${counted(overruled, 'disagreement')} otherwise than you. Your verdict stands, and theirs is kept beside it.`,
      ),
      ...warningIf(
        'their-exclusions',
        ignored,
        `${counted(ignored, 'image is', 'images are')} excluded in the other project, and not in this one.`,
      ),
    ],
  };
}

/** `countDisagreements` is asked with everything merged. Without `apply`, that is then rolled back. */
export function mergeProject(
  project: Project,
  request: Request,
  countDisagreements: () => number,
): MergeReport {
  const theirs = readTheirProject(project, request.file);
  if (theirs.matches.size === 0)
    throw new UserError(
      `${request.file} has no picture in common with this project, so nothing was merged. Import the same pictures into both.`,
    );
  const step = (): MergeReport =>
    edit(project, `merge “${theirs.name}”`, () => ({
      ...merge(project, theirs, request),
      disagreements: countDisagreements(),
    }));
  if (request.apply) return step();
  const { result, account } = rehearse(project, step);
  return { ...result, account };
}
