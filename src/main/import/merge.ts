// Brings a colleague's answers into a project. Their file is only read.

import { posix } from 'node:path';
import { Damaged, isDamage } from '../../api/errors';
import type { MergeReport, Question, Renames, Renaming } from '../../api/questions';
import type { Warning } from '../../api/warnings';
import { counted } from '../../api/wording';
import { groupBy } from '../../model/numeric/arrays';
import { matchBoxes } from '../../model/regions/outlines';
import { UserError } from '../../model/user-error';
import { realPath } from '../home/real-path';
import {
  type AnswerRow,
  addAnswers,
  allAnswers,
  chosenAuthor,
  nameOwnAuthor,
  ownAuthor,
} from '../store/answers/authors';
import { ensureClass, listClasses, tidyClassName } from '../store/answers/classes';
import { ensureQuestion, listQuestions } from '../store/answers/questions';
import { edit } from '../store/history/writer';
import { allIds, excludedIds, without } from '../store/items/items';
import { cutPictures, type Region, regionsOf } from '../store/items/regions';
import { Project } from '../store/project/project';
import { projectName } from '../store/project/project-files';
import { listPictures, type PictureIdentity } from '../store/sources/sources';
import { SAME_OBJECT } from './regions/cut';

/** By their item, ours. Among copies of one picture, those of one path or name go together. */
function matchPictures(ours: PictureIdentity[], theirs: PictureIdentity[]): Map<number, number> {
  const matches = new Map<number, number>();
  const taken = new Set<number>();
  const keys: ((picture: PictureIdentity) => string | null)[] = [
    ({ content, path }) => `${content} ${path}`,
    ({ content, path }) => `${content} ${path.slice(path.indexOf('/'))}`,
    ({ content, path }) => `${content} ${posix.basename(path)}`,
    ({ content }) => content,
    // The same file, read with another range or by another release.
    ({ checksum }) => checksum,
  ];
  for (const keyOf of keys) {
    const free = groupBy(ours.filter(({ id }) => !taken.has(id)).reverse(), keyOf);
    free.delete(null);
    for (const picture of theirs.filter(({ id }) => !matches.has(id))) {
      const own = free.get(keyOf(picture))?.pop();
      if (own) matches.set(picture.id, own.id);
      if (own) taken.add(own.id);
    }
  }
  return matches;
}

function matchItems(project: Project, other: Project): Map<number, number> {
  const matches = matchPictures(listPictures(project), listPictures(other));
  for (const picture of cutPictures(other).filter((id) => matches.has(id)))
    for (const areTiles of [true, false]) {
      const [theirs, ours] = [
        regionsOf(other, picture),
        regionsOf(project, matches.get(picture) as number),
      ].map((all) => all.filter(({ outline }) => (outline === null) === areTiles));
      const boxesOf = (regions: Region[]): Region['box'][] => regions.map(({ box }) => box);
      for (const [i, j] of matchBoxes(boxesOf(theirs), boxesOf(ours), areTiles ? 1 : SAME_OBJECT))
        matches.set(theirs[i].id, ours[j].id);
    }
  return matches;
}

/** What `Rose`, `roses` and `rose_` have in common. */
const stemOf = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/(?<=\p{L})[\s_.-]+|[\s_]+/gu, '')
    .replace(/(?<=\p{L}{3})(ies|y|e?s|e)$/u, '');

function likeName(name: string, ours: string[]): string | undefined {
  const alike = ours.filter((each) => stemOf(each) === stemOf(name));
  return ours.includes(name) ? name : alike.length === 1 ? alike[0] : undefined;
}

function renaming(id: number, theirs: string, choices: string[], chosen: string | undefined): Renaming {
  const ours = chosen === undefined ? theirs : tidyClassName(chosen);
  return { id, theirs, ours, isNew: !choices.includes(ours), choices };
}

function mapQuestions(project: Project, other: Project, renames: Renames): MergeReport['questions'] {
  const namesIn = (asking: Project): string[] => listClasses(asking).map(({ name }) => name);
  const ours = listQuestions(project);
  const theirs = listQuestions(other).filter(({ id }) => namesIn(other.asking(id)).length > 0);
  return theirs.map(({ id, name, isTag }) => {
    const alike = ours.filter((each) => each.isTag === isTag);
    const choices = alike.map((each) => each.name);
    const sharesClasses = (own: Question): boolean =>
      !isTag &&
      !likeName(
        own.name,
        theirs.map((each) => each.name),
      ) &&
      namesIn(other.asking(id)).filter((each) => likeName(each, namesIn(project.asking(own.id)))).length >=
        Math.min(2, namesIn(other.asking(id)).length) &&
      (ours.length === 1 || theirs.length === 1);
    const question = renaming(
      id,
      name,
      choices,
      renames.questions[id] ?? likeName(name, choices) ?? alike.find(sharesClasses)?.name,
    );
    const target = ours.find((each) => each.name === question.ours);
    const known = target ? namesIn(project.asking(target.id)) : [];
    const given = namesIn(other.asking(id));
    // Two classes that they tell apart are not joined by a guess.
    const guessFor = (each: string): string | undefined =>
      given.filter((rival) => stemOf(rival) === stemOf(each)).length > 1 ? undefined : likeName(each, known);
    const classes = listClasses(other.asking(id)).map((each) =>
      renaming(each.id, each.name, known, renames.classes[each.id] ?? guessFor(each.name)),
    );
    return { ...question, isTag, classes };
  });
}

interface Request {
  file: string;
  apply: boolean;
  author?: string;
  ownAuthor?: string;
  renames: Renames;
}

const isPersons = ({ source }: AnswerRow): boolean => source === 'person' || source === 'check';

/** Of their answers, already in our terms, those that we lack. */
function newAnswers(ours: AnswerRow[], theirs: AnswerRow[]): AnswerRow[] {
  const known = groupBy(ours, ({ item }) => item);
  return theirs.filter((answer) => {
    const beside = known.get(answer.item)?.filter(({ question }) => question === answer.question) ?? [];
    if (!isPersons(answer)) return beside.every(({ role }) => role === 'truth');
    const earlier = beside.find(
      (each) => each.role === answer.role && each.author === answer.author && isPersons(each),
    );
    // A project that began as a copy of this one holds our own answers, to the millisecond.
    const isOurOwn = beside.some(
      ({ classId, time }) => classId === answer.classId && time === answer.time && time !== null,
    );
    return (
      !isOurOwn &&
      (!earlier || (earlier.classId !== answer.classId && (answer.time ?? 0) > (earlier.time ?? 0)))
    );
  });
}

function readOther<Result>(file: string, read: (other: Project) => Result): Result {
  let other: Project | undefined;
  try {
    const opened = Project.open(file, false, undefined, true);
    other = opened;
    return opened.read(() => read(opened));
  } catch (error) {
    if (error instanceof Damaged || isDamage(error))
      throw new UserError(
        `${file} is damaged, so nothing was merged. Recover it first, and merge the new project.`,
      );
    throw error;
  } finally {
    other?.close();
  }
}

/** Thrown to take back a merge that was only a trial. */
class Trial extends Error {}

/** `countDisagreements` is asked with everything merged. Without `apply`, that is then taken back. */
export function mergeProject(
  project: Project,
  request: Request,
  countDisagreements: () => number,
): MergeReport {
  const { file, apply, renames } = request;
  const { matches, answers, questions, theirName, theirItems } = readOther(file, (other) => {
    if (realPath(file) === realPath(project.file))
      throw new UserError('A project cannot be merged with itself.');
    return {
      matches: matchItems(project, other),
      answers: allAnswers(other),
      questions: mapQuestions(project, other, renames),
      theirName: chosenAuthor(other),
      theirItems: without(allIds(other), excludedIds(other)),
    };
  });
  if (matches.size === 0)
    throw new UserError(
      `${file} has no picture in common with this project, so nothing was merged. Import the same pictures into both.`,
    );
  const me = request.ownAuthor?.trim() || ownAuthor(project);
  const author =
    request.author?.trim() ||
    ([theirName, projectName(file), `${projectName(file)} (2)`].find(
      (name) => name && name !== me,
    ) as string);
  if (author === me) throw new UserError(`You and your colleague cannot both be called "${me}".`);
  const drawnFrom = new Set(Array.from(theirItems, (id) => matches.get(id)));
  const areChecksFair = without(allIds(project), excludedIds(project)).every((id) => drawnFrom.has(id));

  let report: MergeReport | undefined;
  function merge(): void {
    if (request.ownAuthor) nameOwnAuthor(project, request.ownAuthor);
    const classes = new Map<number, Pick<AnswerRow, 'question' | 'classId'>>();
    for (const { ours, isTag, classes: own } of questions) {
      const asking = ensureQuestion(project, ours, isTag);
      for (const { id, ours: name } of own)
        classes.set(id, { question: asking.question, classId: ensureClass(asking, name) });
    }
    const translated = answers.flatMap((answer): AnswerRow | [] => {
      const item = matches.get(answer.item);
      const by =
        answer.role === 'verdict' || !isPersons(answer) || answer.author === me
          ? ''
          : answer.author || author;
      return item === undefined ? [] : { ...answer, ...classes.get(answer.classId), item, author: by };
    });
    const added = newAnswers(allAnswers(project), translated);
    const unfair = areChecksFair ? [] : added.filter(({ source }) => source === 'check');
    for (const answer of unfair) answer.source = 'person';
    addAnswers(project, added);
    const left = answers.length - translated.length;
    const warnings: Warning[] = [
      {
        code: 'unmatched-answers',
        count: left,
        words:
          'for pictures or regions that this project lacks. They stay in the other project: import or cut the same ones here, and merge again.',
      },
      {
        code: 'not-a-check',
        count: unfair.length,
        words:
          'from spot checks of a part of these images. They are no random sample of the whole, and were kept as withheld truth.',
      },
    ].flatMap(({ code, count, words }) =>
      count > 0 ? { code, message: `${counted(count, 'answer is', 'answers are')} ${words}` } : [],
    );
    const items = new Set(allIds(project));
    const matched = [...matches.values()].filter((id) => items.has(id)).length;
    const hasOwnAnswers = answers.some((answer) => isPersons(answer) && !answer.author);
    report = {
      author,
      hasOwnAnswers,
      matched,
      added: added.length,
      disagreements: countDisagreements(),
      questions,
      warnings,
    };
    if (!apply) throw new Trial();
  }
  try {
    edit(project, `merge “${projectName(file)}”`, merge);
  } catch (error) {
    if (!(error instanceof Trial)) throw error;
  }
  return report as MergeReport;
}
