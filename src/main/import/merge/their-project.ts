// All that a merge needs of a colleague's project, read at one moment. Their file is not changed.
import { Damaged, isDamage } from '../../../api/errors';
import type { Question } from '../../../api/questions';
import { UserError } from '../../../model/user-error';
import { realPath } from '../../home/real-path';
import { type AnswerRow, allAnswers, chosenAuthor, legacyTimes } from '../../store/answers/authors';
import { type ClassRow, listClasses } from '../../store/answers/classes';
import { type KnownCopies, knownCopies } from '../../store/answers/colleagues';
import { type Copy, isTheCopy, lineageOf } from '../../store/answers/lineage';
import { listQuestions } from '../../store/answers/questions';
import { allIds, excludedIds, without } from '../../store/items/items';
import { Project } from '../../store/project/project';
import { projectName } from '../../store/project/project-files';
import { matchItems } from './items';

export interface TheirProject {
  name: string;
  /** Both began as one project, so their older classes have the same ids. */
  isRelated: boolean;
  /** By their item, ours. */
  matches: Map<number, number>;
  included: ArrayLike<number>;
  excluded: ArrayLike<number>;
  /** Those that have classes. */
  questions: (Question & { classes: ClassRow[] })[];
  /** Each of their user's own has an origin. */
  answers: AnswerRow[];
  lineage: Copy[];
  /** The last of the lineage. Its id is 0 if nobody has answered in the project. */
  copy: Copy;
  /** The file is where that copy was last answered in, so it is not merely a copy of it. */
  isInPlace: boolean;
  known: KnownCopies;
  legacyTimes: Set<number>;
}

function read(project: Project, other: Project): TheirProject {
  const lineage = lineageOf(other);
  const last = lineage.at(-1) ?? { id: 0, lastTime: 0 };
  const answers = allAnswers(other);
  for (const answer of answers) if (answer.author === '') answer.origin ??= (lineage[0] ?? last).id;
  const excluded = excludedIds(other);
  return {
    name: projectName(other.file),
    isRelated: other.setting('id') === project.setting('id'),
    matches: matchItems(project, other),
    included: without(allIds(other), excluded),
    excluded,
    questions: listQuestions(other)
      .map((question) => ({ ...question, classes: listClasses(other.asking(question.id)) }))
      .filter(({ classes }) => classes.length > 0),
    answers,
    lineage,
    // The choice of a name can be undone, and the lineage cannot.
    copy: { ...last, name: last.name && chosenAuthor(other) },
    isInPlace: isTheCopy(other, last),
    known: knownCopies(other),
    legacyTimes: lineage[0]?.isLegacy ? legacyTimes(other) : new Set(),
  };
}

export function readTheirProject(project: Project, file: string): TheirProject {
  let other: Project | undefined;
  try {
    const opened = Project.open(file, false, undefined, true);
    other = opened;
    if (realPath(file) === realPath(project.file))
      throw new UserError('A project cannot be merged with itself.');
    return opened.read(() => read(project, opened));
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
