// What the classes in an import's folders mean: which question they answer, and whether they train or score. A root
// remembers it, so that importing again means the same.

import type { ClassSource, FolderMeaning, ImportChoices, LikelyMeaning } from '../../api/imports';
import type { Source } from '../reading/sources';
import { classesOfSources } from '../reading/survey';
import { listQuestions } from '../store/answers/questions';
import type { Project } from '../store/project/project';
import { meaningsOfRoot, type RootMeaning } from '../store/sources/roots';
import type { Comparison } from './changes/comparison';
import { canTake, chooseQuestion, countKnown, nameForNewQuestion, questionThatKnows } from './question';

/** What one import makes of one of its sources. */
export interface SourceMeaning {
  /** By its name, because it may be new. */
  question: string;
  classes: string[];
  /** What the classes from folders or names are, and what those are that a container gives. */
  folders: FolderMeaning;
  carried: FolderMeaning;
  /** What its root is to remember this by. Left out where it is to remember nothing. */
  key?: Pick<RootMeaning, 'below' | 'from'>;
}

/** For each source, what its root remembers. A new root takes after the one that it replaces, or whose pictures it has. */
function rememberedMeanings(project: Project, { places, otherFolders, found }: Comparison): RootMeaning[][] {
  const forerunners = new Map<number, number>();
  for (const { file, match } of found) if (match) forerunners.set(file.order, match.root);
  for (const { order, root } of otherFolders) forerunners.set(order, root.id);
  return places.map(({ root }, order) => {
    const id = root.id ?? forerunners.get(order);
    return id === undefined ? [] : meaningsOfRoot(project, id);
  });
}

interface Recalled {
  /** Left out where the classes were passed over. */
  question?: string;
  role?: FolderMeaning;
  /** It was given to this very folder, and this very level. */
  isExact: boolean;
}

/** The remembered meaning that best fits the classes which are taken `from` one level of the folder at `below`. */
function recall(
  project: Project,
  remembered: RootMeaning[],
  source: Source,
  below: string,
  from: ClassSource,
): Recalled | undefined {
  if (remembered.length === 0) return undefined;
  const classes = classesOfSources([source], from);
  const questions = listQuestions(project);
  const candidates = remembered.map((meaning) => {
    const question = questions.find(({ id }) => id === meaning.question);
    return {
      meaning,
      question,
      isExact: meaning.below === below && meaning.from === from,
      known: question ? countKnown(project, question, classes) : 0,
    };
  });
  candidates.sort((a, b) => Number(b.isExact) - Number(a.isExact) || b.known - a.known);
  const [{ meaning, question, isExact, known }] = candidates;
  const { role } = meaning;
  if (role === 'ignore') return { role, isExact };
  const isUsable = question !== undefined && canTake(question, classes);
  if (isUsable && (isExact || known > 0)) return { question: question.name, role, isExact };
  const knowing = questionThatKnows(project, classes);
  if (knowing) return { question: knowing.name, isExact: false };
  // The classes of a question that was deleted must not spill into another.
  return { question: isUsable ? question.name : nameForNewQuestion(project), role, isExact };
}

function recallEach(
  project: Project,
  sources: Source[],
  comparison: Comparison,
  from: ClassSource,
): (Recalled | undefined)[] {
  return rememberedMeanings(project, comparison).map((remembered, order) =>
    recall(project, remembered, sources[order], comparison.places[order].prefix, from),
  );
}

/** With `isUnattended`, nobody has chosen anything: the roots' meanings hold, and stay as they are. */
export function settleMeanings(
  project: Project,
  sources: Source[],
  comparison: Comparison,
  choices: ImportChoices,
  isUnattended: boolean,
): SourceMeaning[] {
  const { folders, classesFrom: from = 'auto' } = choices;
  const carried = choices.carried ?? (folders === 'truth' ? 'truth' : 'label');
  const classesOf = (some: Source[]): string[] => classesOfSources(some, folders === 'ignore' ? null : from);
  const chosen = chooseQuestion(project, choices.question, classesOf(sources));
  return recallEach(project, sources, comparison, from).map((recalled, order) => {
    const question = choices.question === undefined ? (recalled?.question ?? chosen) : chosen;
    const classes = classesOf([sources[order]]);
    if (isUnattended) return { question, classes, folders, carried: recalled?.role ?? carried };
    return { question, classes, folders, carried, key: { below: comparison.places[order].prefix, from } };
  });
}

/** What the classes from one level would mean, if the user left it to Skewmix. */
export function likelyMeaning(
  project: Project,
  sources: Source[],
  comparison: Comparison,
  from: ClassSource,
): LikelyMeaning {
  const usual = chooseQuestion(project, undefined, classesOfSources(sources, from));
  const recalled = recallEach(project, sources, comparison, from);
  const questions = new Set(recalled.map((each) => each?.question ?? usual));
  return {
    from,
    question: questions.size === 1 ? [...questions][0] : null,
    role: recalled.find((each) => each?.role)?.role ?? null,
    isRemembered: recalled.some((each) => each?.isExact && each.role !== 'ignore'),
  };
}
