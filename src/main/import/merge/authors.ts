// Finds whose each of a colleague's answers is. Every copy is an author of its own, with a name that no other has,
// until the user says that two are one person.
import type { Warning } from '../../../api/warnings';
import { groupBy } from '../../../model/numeric/arrays';
import { UserError } from '../../../model/user-error';
import {
  type AnswerRow,
  allAnswers,
  assignCopy,
  colleagueNames,
  giveBackAnswers,
  isPersons,
  nameOwnAuthor,
  ownAuthor,
  renameAuthor,
  tidyAuthor,
} from '../../store/answers/authors';
import { copiesOf, type KnownCopies, knownCopies, rememberCopy } from '../../store/answers/colleagues';
import { type Copy, claimCopy, lineageOf } from '../../store/answers/lineage';
import type { Project } from '../../store/project/project';
import { projectName } from '../../store/project/project-files';
import type { TheirProject } from './their-project';

export interface Names {
  author?: string;
  ownAuthor?: string;
  isOwnCopy?: boolean;
}

export interface Authors {
  /** Of their own copy, as it is stored here. */
  author: string;
  /** As it is stored here. */
  authorOf(answer: AnswerRow): string;
  /** By each copy that this project has been, the time up to which we know all of its answers. */
  knownUntil: Map<number, number>;
  /** Our answers as they are now, by item. */
  byItem: Map<number, AnswerRow[]>;
  warnings: Warning[];
}

/** The copies that their project takes for one person. */
interface Person {
  copies: number[];
  /** What to call them, if they are new here. */
  name: string;
}

const nameOfCopy = ({ name, place }: Copy, otherwise: string): string =>
  name ?? (place ? projectName(place.file) : otherwise);

/** A copy, the legacy copy that it carried on, and those that its user has called their own. */
function withKin(id: number, lineage: Copy[], known: KnownCopies): number[] {
  const kin = new Set([id]);
  for (const each of kin) {
    const legacy = lineage.find((copy) => copy.id === each)?.upgradeOf;
    if (legacy !== undefined) kin.add(legacy);
    for (const own of copiesOf(known, '')) if (known[own]?.claimedBy === each) kin.add(own);
  }
  return [...kin];
}

function freeName(wanted: string, isTaken: (name: string) => boolean): string {
  let name = wanted;
  for (let count = 2; isTaken(name); count++) name = `${wanted} (${count})`;
  return name;
}

function takenNames(project: Project): Set<string | undefined> {
  const ofCopies = Object.values(knownCopies(project)).map((copy) => copy?.author);
  return new Set([ownAuthor(project), ...colleagueNames(project), ...ofCopies]);
}

function newName(project: Project, wanted: string): string {
  const taken = takenNames(project);
  return freeName(tidyAuthor(wanted) || 'a colleague', (name) => taken.has(name));
}

function knownUntil(project: Project, ours: AnswerRow[]): Map<number, number> {
  const known = knownCopies(project);
  const own = lineageOf(project).filter(({ id }) => !known[id]?.author);
  const times = new Map(own.map(({ id, lastTime }) => [id, lastTime]));
  // The lineage of a recovered project can be older than its answers.
  for (const { origin, time } of ours)
    if (origin !== null && (time ?? 0) > (times.get(origin) ?? Infinity)) times.set(origin, time as number);
  return times;
}

/**
 * The answers that came with a file pass for its user's own, since it may only have gone to their new computer. That ends
 * when the copy that it was made from turns out to live on: it has later answers, is still in its place, or has another name.
 */
function partFromAncestors(
  project: Project,
  theirs: TheirProject,
  ours: AnswerRow[],
  { author: chosen, ownAuthor: ownName }: Names,
): Warning[] {
  const own = claimCopy(project);
  const known = knownCopies(project);
  const until = knownUntil(project, ours);
  const withLaterAnswers = new Set(
    theirs.answers
      .filter(
        (answer) => isPersons(answer) && (answer.time ?? 0) > (until.get(answer.origin ?? 0) ?? Infinity),
      )
      .map(({ origin }) => origin),
  );
  const isNamedOtherwise = Boolean(ownName && theirs.copy.name && ownName !== theirs.copy.name);
  const livesOn = ({ id }: Copy): boolean =>
    withLaterAnswers.has(id) || (id === theirs.copy.id && (theirs.isInPlace || isNamedOtherwise));
  const lineage = lineageOf(project);
  const ancestors = lineage.filter(({ id, isLegacy }) => id !== own.id && !isLegacy && !known[id]);
  return ancestors.slice(0, ancestors.map(livesOn).lastIndexOf(true) + 1).flatMap((copy) => {
    const isTheirs = copy.id === theirs.copy.id;
    const usual = isTheirs
      ? (theirs.copy.name ?? theirs.name)
      : theirs.known[copy.id]?.author || nameOfCopy(copy, theirs.name);
    const author = (isTheirs && chosen) || newName(project, usual);
    for (const id of withKin(copy.id, lineage, known)) giveBackAnswers(project, id, author);
    if (!colleagueNames(project).includes(author)) return [];
    const message = `This project began as a copy of "${author}", so the answers that came with it are now under that name. If that is you, give it as your own name.`;
    return { code: 'inherited-answers', message };
  });
}

/** Their user comes first. */
function personsOf({ copy, lineage, known, name }: TheirProject, me: string): Person[] {
  const own = withKin(copy.id, lineage, known);
  const ancestors = lineage.filter(({ id, isLegacy }) => !isLegacy && !own.includes(id) && !known[id]);
  const colleagues = new Set(Object.values(known).flatMap((each) => each?.author || []));
  return [
    { copies: own, name: copy.name && copy.name !== me ? copy.name : name },
    ...ancestors.map((each) => ({ copies: withKin(each.id, lineage, known), name: nameOfCopy(each, name) })),
    ...[...colleagues].map((author) => ({ copies: copiesOf(known, author), name: author })),
  ];
}

/**
 * A file from before format 4 has no lasting id. It is an author's later file if it holds the latest answer that we have
 * of theirs, under the same name. Two colleagues who began from one file share only earlier answers.
 */
function legacyAuthor(project: Project, theirs: TheirProject, ours: AnswerRow[]): string | undefined {
  if (theirs.legacyTimes.size === 0) return undefined;
  const known = knownCopies(project);
  const latest = new Map<string, number>();
  for (const { author, role, time } of ours)
    if (author !== '' && role !== 'verdict') latest.set(author, Math.max(time ?? 0, latest.get(author) ?? 0));
  return [...latest].find(
    ([author, time]) =>
      theirs.legacyTimes.has(time) &&
      copiesOf(known, author).every((id) => known[id]?.legacyName === theirs.name),
  )?.[0];
}

/** The colleague that this person is here already. Two people can have carried on one legacy copy, and only the first has its name. */
function recognise(
  project: Project,
  theirs: TheirProject,
  { copies }: Person,
  ours: AnswerRow[],
): string | undefined {
  const known = knownCopies(project);
  const recent = copies.filter((id) => !isLegacyCopy(theirs, id));
  const authorsOf = (ids: number[]): string[] => ids.flatMap((id) => known[id]?.author || []);
  const isUnclaimed = (author: string): boolean =>
    recent.length === 0 || copiesOf(known, author).every((id) => known[id]?.legacyName);
  return (
    authorsOf(recent)[0] ??
    authorsOf(copies).find(isUnclaimed) ??
    (copies.includes(theirs.lineage[0]?.id) ? legacyAuthor(project, theirs, ours) : undefined)
  );
}

export const isLegacyCopy = ({ lineage, known }: TheirProject, id: number): boolean =>
  (lineage[0]?.id === id && lineage[0].isLegacy === true) || known[id]?.legacyName !== undefined;

function copiedFromWarnings(project: Project, theirs: TheirProject): Warning[] {
  const known = knownCopies(project);
  const parent = theirs.lineage.at(-2);
  const from = parent && known[parent.id]?.questions && known[parent.id]?.author;
  if (!from) return [];
  const message = `This is a copy of the project of "${from}", and is taken to be somebody else's. If it is theirs, give their name.`;
  return [{ code: 'another-author', message }];
}

/** Puts this person's copies under that author, except those that are known here already or are our own. */
function admit(project: Project, theirs: TheirProject, { copies }: Person, author: string): void {
  const known = knownCopies(project);
  const own = lineageOf(project).map(({ id }) => id);
  for (const id of copies.filter((each) => each !== 0 && !known[each] && !own.includes(each))) {
    assignCopy(project, id, author);
    if (isLegacyCopy(theirs, id))
      rememberCopy(project, id, { legacyName: theirs.known[id]?.legacyName ?? theirs.name });
  }
}

/** A name that the user gives renames an author who is known, and makes one person of two who then share it. */
function nameTheirUser(
  project: Project,
  theirs: TheirProject,
  user: Person,
  ours: AnswerRow[],
  { author: chosen, isOwnCopy }: Names,
): Pick<Authors, 'author' | 'warnings'> {
  const { id } = theirs.copy;
  const was = knownCopies(project)[id]?.author;
  const lineage = lineageOf(project).map((copy) => copy.id);
  if (isOwnCopy) {
    if (was) renameAuthor(project, was, '');
    else if (id !== 0 && id !== lineage.at(-1)) assignCopy(project, id, '');
    return { author: '', warnings: [] };
  }
  // Either nobody has answered in their file since it was ours, or it is known to be ours.
  if (was === undefined ? lineage.includes(id) : was === '' && !chosen && isOwnCopy === undefined)
    return { author: '', warnings: [] };
  const usual = was || recognise(project, theirs, user, ours);
  const author = chosen || usual || newName(project, user.name);
  const warnings = chosen || usual ? [] : copiedFromWarnings(project, theirs);
  if (author !== usual && takenNames(project).has(author)) {
    const message = `"${author}" has answered here before, and is taken to be the same person, whose later answers replace the earlier. If this is somebody else, choose another name.`;
    warnings.push({ code: 'same-author', message });
  }
  if (was && was !== author) renameAuthor(project, was, author);
  if (was === '')
    for (const each of user.copies.filter((copy) => copy === id || !lineage.includes(copy)))
      giveBackAnswers(project, each, author);
  return { author, warnings };
}

/** For their answers, once everyone has been admitted. */
function authorFinder(project: Project, theirs: TheirProject, theirUser: string): Authors['authorOf'] {
  const known = knownCopies(project);
  const me = ownAuthor(project);
  const own = new Set(lineageOf(project).map(({ id }) => id));
  // An author whom only a table has named is known by that name, unless it is a copy's here.
  function authorNamed(name: string): string {
    const [copy] = copiesOf(theirs.known, name);
    if (name === '') return theirUser;
    if (copy !== undefined) return known[copy]?.author ?? '';
    return name === me ? '' : freeName(name, (each) => each === me || copiesOf(known, each).length > 0);
  }
  const byName = new Map<string, string>();
  return ({ origin, author: name }) => {
    const copy = origin === null ? undefined : known[origin];
    if (copy) return copy.author;
    if (origin !== null && own.has(origin)) return '';
    if (!byName.has(name)) byName.set(name, authorNamed(name));
    return byName.get(name) as string;
  };
}

/** Call it inside a step. */
export function identifyAuthors(project: Project, theirs: TheirProject, names: Names): Authors {
  const { isOwnCopy } = names;
  const chosen = tidyAuthor(names.author ?? '');
  const me = tidyAuthor(names.ownAuthor ?? '') || ownAuthor(project);
  if (!isOwnCopy && (chosen || knownCopies(project)[theirs.copy.id]?.author) === me)
    throw new UserError(
      `You and your colleague cannot both be called "${me}". Choose another name, or say that it is your own copy.`,
    );
  const ownCopy = claimCopy(project);
  const ownName = names.ownAuthor?.trim() ? me : ownCopy.name;
  const authorsBefore = colleagueNames(project).join('\n');
  const knownBefore = knownCopies(project);
  const before = allAnswers(project);
  // The ancestors go first, or their answers could be replaced by those that the user's new name brings.
  if (names.ownAuthor?.trim()) project.setSetting('author', me);
  const parted = isOwnCopy
    ? []
    : partFromAncestors(project, theirs, before, { author: chosen, ownAuthor: ownName });
  nameOwnAuthor(project, names.ownAuthor ?? '');

  const [user, ...others] = personsOf(theirs, me);
  const { author, warnings } = nameTheirUser(project, theirs, user, before, { author: chosen, isOwnCopy });
  admit(project, theirs, user, author);
  for (const person of others)
    admit(
      project,
      theirs,
      person,
      recognise(project, theirs, person, before) ?? newName(project, person.name),
    );

  const haveMoved =
    parted.length > 0 ||
    knownBefore[theirs.copy.id]?.author === '' ||
    colleagueNames(project).join('\n') !== authorsBefore;
  const answers = haveMoved ? allAnswers(project) : before;
  return {
    author,
    authorOf: authorFinder(project, theirs, author),
    knownUntil: knownUntil(project, answers),
    byItem: groupBy(answers, ({ item }) => item),
    warnings: [...parted, ...warnings],
  };
}
