// Finds whose each of a colleague's answers is. Every copy is an author of its own, with a name that no other has,
// until the user says that two are one person.
import type { Warning } from '../../../api/warnings';
import { groupBy } from '../../../model/numeric/arrays';
import { UserError } from '../../../model/user-error';
import {
  type AnswerRow,
  allAnswers,
  colleagueNames,
  giveBackAnswers,
  isPersons,
  nameOwnAuthor,
  ownAuthor,
  renameAuthor,
  tidyAuthor,
} from '../../store/answers/authors';
import { copiesOf, knownCopies, rememberCopy } from '../../store/answers/colleagues';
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
  /** Ours, as they are now. */
  answers: AnswerRow[];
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

/** A legacy copy goes with the copy that carried it on. */
const withLegacy = ({ id, upgradeOf }: Copy): number[] => (upgradeOf === undefined ? [id] : [id, upgradeOf]);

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
function partFromAncestors(project: Project, theirs: TheirProject, ours: AnswerRow[], chosen: string): Warning[] {
  const own = claimCopy(project);
  const known = knownCopies(project);
  const until = knownUntil(project, ours);
  const withLaterAnswers = new Set(
    theirs.answers
      .filter((answer) => isPersons(answer) && (answer.time ?? 0) > (until.get(answer.origin ?? 0) ?? Infinity))
      .map(({ origin }) => origin),
  );
  const isNamedOtherwise = Boolean(own.name && theirs.copy.name && own.name !== theirs.copy.name);
  const livesOn = ({ id }: Copy): boolean =>
    withLaterAnswers.has(id) || (id === theirs.copy.id && (theirs.isInPlace || isNamedOtherwise));
  const ancestors = lineageOf(project).filter(({ id, isLegacy }) => id !== own.id && !isLegacy && !known[id]);
  return ancestors.slice(0, ancestors.findLastIndex(livesOn) + 1).flatMap((copy) => {
    const isTheirs = copy.id === theirs.copy.id;
    const usual = isTheirs ? (theirs.copy.name ?? theirs.name) : theirs.known[copy.id]?.author || nameOfCopy(copy, theirs.name);
    const author = (isTheirs && chosen) || newName(project, usual);
    for (const id of withLegacy(copy)) {
      giveBackAnswers(project, id, author);
      rememberCopy(project, id, { author });
    }
    if (!colleagueNames(project).includes(author)) return [];
    const message = `This project began as a copy of "${author}", so the answers that came with it are now under that name. If that is you, give it as your own name.`;
    return { code: 'inherited-answers', message };
  });
}

/** Their user comes first. */
function personsOf({ copy, lineage, known, answers, name }: TheirProject, me: string): Person[] {
  const named = groupBy(Object.keys(known).map(Number), (id) => known[id]?.author);
  const own = new Set([...withLegacy(copy), ...(named.get('') ?? [])]);
  named.delete('');
  const ancestors = lineage.filter(({ id, isLegacy }) => !isLegacy && !own.has(id) && !known[id]);
  const listed = new Set([...lineage.map(({ id }) => id), ...Object.keys(known).map(Number)]);
  for (const answer of answers)
    if (answer.author === '' && isPersons(answer) && !listed.has(answer.origin as number)) own.add(answer.origin as number);
  for (const each of lineage) if (own.has(each.id)) for (const id of withLegacy(each)) own.add(id);
  return [
    { copies: [...own], name: copy.name && copy.name !== me ? copy.name : name },
    ...ancestors.map((each) => ({ copies: withLegacy(each), name: nameOfCopy(each, name) })),
    ...[...named].map(([author, copies]) => ({ copies, name: author as string })),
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
      theirs.legacyTimes.has(time) && copiesOf(known, author).every((id) => known[id]?.legacyName === theirs.name),
  )?.[0];
}

/** The author that these copies have here already. Two people can have carried on one legacy copy, and only the first has its name. */
function recognise(project: Project, { copies }: Person, theirs: TheirProject, own: Set<number | null>): string | undefined {
  const known = knownCopies(project);
  const legacy = copies.filter((id) => isLegacyCopy(theirs, id));
  const recent = copies.filter((id) => !legacy.includes(id));
  const authorOf = (id: number): string | undefined => known[id]?.author ?? (own.has(id) ? '' : undefined);
  if (recent.length === 0) return legacy.map(authorOf).find((author) => author !== undefined);
  // What is ours here says nothing of whoever has taken it for their own.
  const isUnclaimed = (author: string): boolean => copiesOf(known, author).every((id) => known[id]?.legacyName);
  return (
    authorOf(recent[0]) ??
    recent.map(authorOf).find((author) => author) ??
    legacy.map(authorOf).find((author) => author && isUnclaimed(author))
  );
}

export const isLegacyCopy = ({ lineage, known }: TheirProject, id: number): boolean =>
  (lineage[0]?.id === id && lineage[0].isLegacy === true) || known[id]?.legacyName !== undefined;

/** The user's word on who the other project's user is. It renames an author who is known, and joins two who get one name. */
function nameTheirUser(project: Project, person: Person, was: string | undefined, author: string): Warning[] {
  if (was === author) return [];
  const isJoined = author !== '' && takenNames(project).has(author);
  if (was) renameAuthor(project, was, author);
  else if (was === '')
    for (const id of person.copies.filter((each) => lineageOf(project).every((copy) => copy.id !== each))) {
      giveBackAnswers(project, id, author);
      rememberCopy(project, id, { author });
    }
  const message = `"${author}" has answered here before, and is taken to be the same person, whose later answers replace the earlier. If this is somebody else, choose another name.`;
  return isJoined ? [{ code: 'same-author', message }] : [];
}

function copiedFromWarnings(project: Project, theirs: TheirProject, author: string): Warning[] {
  const known = knownCopies(project);
  const parent = theirs.lineage.at(-2);
  const from = parent && known[parent.id]?.questions && known[parent.id]?.author;
  if (!from || from === author) return [];
  const message = `This is a copy of the project of "${from}", and is taken to be somebody else's. If it is theirs, give their name.`;
  return [{ code: 'another-author', message }];
}

/** Call it inside a step. */
export function identifyAuthors(project: Project, theirs: TheirProject, names: Names): Authors {
  const chosen = tidyAuthor(names.author ?? '');
  const me = tidyAuthor(names.ownAuthor ?? '') || ownAuthor(project);
  const isTheirName = !chosen && names.ownAuthor && knownCopies(project)[theirs.copy.id]?.author === me;
  if (!names.isOwnCopy && (chosen === me || isTheirName))
    throw new UserError(
      `You and your colleague cannot both be called "${me}". Choose another name, or say that it is your own copy.`,
    );
  nameOwnAuthor(project, names.ownAuthor ?? '');
  const before = allAnswers(project);
  const warnings = names.isOwnCopy ? [] : partFromAncestors(project, theirs, before, chosen);
  let hasMoved = warnings.length > 0;
  const ownCopy = claimCopy(project).id;
  const own = new Set<number | null>(lineageOf(project).map(({ id }) => id));
  for (const answer of before) if (answer.author === '' && isPersons(answer)) own.add(answer.origin);

  const isInLineage = (id: number): boolean => lineageOf(project).some((copy) => copy.id === id);
  function settle({ copies }: Person, author: string): void {
    for (const id of copies.filter((each) => each !== 0 && !own.has(each) && !knownCopies(project)[each])) {
      const legacyName = theirs.known[id]?.legacyName ?? theirs.name;
      rememberCopy(project, id, { author, ...(isLegacyCopy(theirs, id) && { legacyName }) });
    }
  }

  const [user, ...others] = personsOf(theirs, me);
  const was = recognise(project, user, theirs, own);
  // Nobody has answered in that file since it was ours, so there is nobody to name.
  const isUnanswered = was === '' && isInLineage(theirs.copy.id);
  const isAskedApart = names.isOwnCopy === false && was === '';
  const earlier = was === undefined || isAskedApart ? undefined : was;
  const hasLegacy = user.copies.some((id) => isLegacyCopy(theirs, id));
  let author = '';
  if (!names.isOwnCopy && !isUnanswered)
    author =
      chosen ||
      (earlier ?? (hasLegacy ? legacyAuthor(project, theirs, before) : undefined) ?? newName(project, user.name));
  if (chosen || names.isOwnCopy || isAskedApart) {
    warnings.push(...nameTheirUser(project, user, was, author));
    hasMoved ||= was !== undefined && was !== author;
  } else if (was === undefined) warnings.push(...copiedFromWarnings(project, theirs, author));
  if (names.isOwnCopy && theirs.copy.id !== ownCopy) rememberCopy(project, theirs.copy.id, { author });
  settle(user, author);
  for (const person of others) {
    const isLegacy = person.copies.includes(theirs.lineage[0]?.id) && theirs.lineage[0].isLegacy;
    settle(
      person,
      recognise(project, person, theirs, own) ??
        (names.isOwnCopy && person.copies.every((id) => !theirs.known[id]) ? '' : undefined) ??
        (isLegacy ? legacyAuthor(project, theirs, before) : undefined) ??
        newName(project, person.name),
    );
  }

  const known = knownCopies(project);
  const byName = new Map<string, string>();
  /** An author whom only a table has named is known by that name, unless it is a copy's here. */
  function authorNamed(name: string): string {
    const [copy] = copiesOf(theirs.known, name);
    if (copy !== undefined) return known[copy]?.author ?? '';
    return name === me ? '' : freeName(name, (each) => each === me || copiesOf(known, each).length > 0);
  }
  function authorOf({ origin, author: name }: AnswerRow): string {
    if (origin !== null) return known[origin]?.author ?? (own.has(origin) ? '' : name || author);
    if (!byName.has(name)) byName.set(name, authorNamed(name));
    return byName.get(name) as string;
  }
  const answers = hasMoved ? allAnswers(project) : before;
  return { author, authorOf, knownUntil: knownUntil(project, answers), answers, warnings };
}
