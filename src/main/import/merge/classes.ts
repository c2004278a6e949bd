// Finds which of our questions and classes each of a colleague's is. The user's choice comes first, then their choice
// at an earlier merge, then the same name, then a class that both projects inherited, and last a name that is alike.
import { findNamed } from '../../../api/class-names';
import type { MergeReport, Question, Renames, Renaming } from '../../../api/questions';
import { groupBy } from '../../../model/numeric/arrays';
import type { AnswerRow } from '../../store/answers/authors';
import { classSuccessors, ensureClass, listClasses, tidyClassName } from '../../store/answers/classes';
import { copiesOf, knownCopies, type Pairing, rememberCopy } from '../../store/answers/colleagues';
import { ensureQuestion, listQuestions } from '../../store/answers/questions';
import type { Project } from '../../store/project/project';
import type { Authors } from './authors';
import type { TheirProject } from './their-project';

type TheirQuestion = TheirProject['questions'][number];
export type ClassMap = Map<number, Pick<AnswerRow, 'question' | 'classId'>>;

const namesOf = (all: { name: string }[]): string[] => all.map(({ name }) => name);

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
  const ours = chosen ?? theirs;
  return { id, theirs, ours, isNew: !choices.includes(ours), choices };
}

/** A name that the user has typed, as this project spells it. */
function typedName(typed: string | undefined, ours: { name: string }[]): string | undefined {
  if (typed === undefined) return undefined;
  const name = tidyClassName(typed);
  return findNamed(ours, name)?.name ?? name;
}

/** The ids of their classes and questions that were there when the projects parted, as the answers that both hold show. */
function inheritedUpTo(
  project: Project,
  theirs: TheirProject,
  byItem: Authors['byItem'],
): { classId: number; question: number } {
  const last = { classId: 0, question: 0 };
  if (!theirs.isRelated) return last;
  const successors = new Map(
    listQuestions(project).map(({ id }) => [id, classSuccessors(project.asking(id))]),
  );
  for (const { item, question, classId, time } of theirs.answers) {
    if (classId <= last.classId && question <= last.question) continue;
    const isSame = (own: AnswerRow): boolean =>
      own.time === time && own.classId === successors.get(question)?.(classId)?.id;
    if (!byItem.get(theirs.matches.get(item) ?? 0)?.some(isSame)) continue;
    last.classId = Math.max(last.classId, classId);
    last.question = Math.max(last.question, question);
  }
  return last;
}

/** The same copy may have renamed a class since. Another copy may have given its id to another class. */
function recall<Each extends Pairing>(
  ofCopy: Each[],
  ofKin: Each[],
  { id, name }: { id: number; name: string },
): Each | undefined {
  return ofCopy.find((each) => each.id === id) ?? ofKin.find((each) => each.name === name);
}

export function mapQuestions(
  project: Project,
  theirs: TheirProject,
  { author, byItem }: Authors,
  renames: Renames,
): MergeReport['questions'] {
  const known = knownCopies(project);
  const ofCopy = known[theirs.copy.id]?.questions ?? [];
  const kin = [...copiesOf(known, author), ...theirs.lineage.map(({ id }) => id).reverse()];
  const ofKin = kin.flatMap((id) => known[id]?.questions ?? []);
  const inherited = inheritedUpTo(project, theirs, byItem);
  const ours = listQuestions(project);

  function sharesClasses({ isTag, classes }: TheirQuestion, own: Question): boolean {
    if (isTag || likeName(own.name, namesOf(theirs.questions))) return false;
    const names = namesOf(listClasses(project.asking(own.id)));
    const shared = classes.filter(({ name }) => likeName(name, names));
    return (
      shared.length >= Math.min(2, classes.length) && (ours.length === 1 || theirs.questions.length === 1)
    );
  }

  function mapQuestion(question: TheirQuestion): Renaming {
    const { id, name, isTag } = question;
    const alike = ours.filter((each) => each.isTag === isTag);
    const nameOf = (wanted: number | undefined): string | undefined =>
      alike.find((each) => each.id === wanted)?.name;
    // A tag and a question cannot share a name, and two that they tell apart are not joined.
    const rivals = [
      ...ours.filter((each) => each.isTag !== isTag),
      ...theirs.questions.filter((each) => each.id < id),
    ];
    const chosen =
      typedName(renames.questions[id], alike) ??
      nameOf(recall(ofCopy, ofKin, question)?.ours) ??
      alike.find((each) => each.name === name)?.name ??
      nameOf(id <= inherited.question ? id : undefined) ??
      (findNamed(rivals, name) && `${name} (${author || theirs.name})`) ??
      likeName(name, namesOf(alike)) ??
      alike.find((own) => sharesClasses(question, own))?.name;
    return renaming(id, name, namesOf(alike), chosen);
  }

  return theirs.questions.map((question) => {
    const mapped = mapQuestion(question);
    // No question has the id 0, so it stands for one that is yet to be added.
    const target = project.asking(ours.find(({ name }) => name === mapped.ours)?.id ?? 0);
    const own = listClasses(target);
    const choices = namesOf(own);
    const successorOf = classSuccessors(target);
    const classesOfCopy = recall(ofCopy, [], question)?.classes ?? [];
    const classesOfKin = recall([], ofKin, question)?.classes ?? [];
    const stems = groupBy(question.classes, ({ name }) => stemOf(name));
    const classes = question.classes.map((each) => {
      const { id, name } = each;
      const chosen =
        typedName(renames.classes[id], own) ??
        successorOf(recall(classesOfCopy, classesOfKin, each)?.ours ?? null)?.name ??
        choices.find((choice) => choice === name) ??
        successorOf(id <= inherited.classId ? id : null)?.name ??
        // Two classes that they tell apart are not joined by a guess.
        (stems.get(stemOf(name))?.length === 1
          ? (findNamed(own, name)?.name ?? likeName(name, choices))
          : undefined);
      return renaming(id, name, choices, chosen);
    });
    return { ...mapped, isTag: question.isTag, classes };
  });
}

/** Adds the questions and classes that are new, and keeps the mapping for the next merge. Call it inside a step. */
export function adoptQuestions(
  project: Project,
  copy: number,
  questions: MergeReport['questions'],
): ClassMap {
  const classMap: ClassMap = new Map();
  const pairings = questions.map(({ id, theirs, ours, isTag, classes }) => {
    const asking = ensureQuestion(project, ours, isTag);
    const { question } = asking;
    const names = classes.map((each) => each.ours);
    const paired = classes.map((each) => ({
      id: each.id,
      name: each.theirs,
      ours: ensureClass(asking, each.ours, names),
    }));
    for (const each of paired) classMap.set(each.id, { question, classId: each.ours });
    return { id, name: theirs, ours: question, classes: paired };
  });
  if (knownCopies(project)[copy]) rememberCopy(project, copy, { questions: pairings });
  return classMap;
}
