// Picks the answers of a colleague's project that this one lacks.
import { type AnswerRow, isPersons, legacyTimes } from '../../store/answers/authors';
import { lineageOf } from '../../store/answers/lineage';
import type { Project } from '../../store/project/project';
import { type Authors, isLegacyCopy } from './authors';
import type { TheirProject } from './their-project';

interface Rules {
  /** Our own answers come back from it even if they have been cleared here. */
  restoresOwn: boolean;
  /** The classes that the user has just mapped. An answer that came by another mapping follows. */
  remapped: Set<number>;
}

export interface Picked {
  /** New, or of another class than their author's earlier ones. */
  changed: AnswerRow[];
  /** Given again later, with the same class. */
  renewed: AnswerRow[];
  /** How many are the user's own, and have been changed or cleared since. */
  outdated: number;
  /** How many verdicts differ from the user's own. */
  overruled: number;
}

type Test = (answer: AnswerRow, beside: AnswerRow[]) => boolean;

/** Before format 4 only its time, to the millisecond, shows that an answer in a copy of this project is the user's own. */
function ownLegacyTest(project: Project, theirs: TheirProject): Test {
  if (!theirs.isRelated || !lineageOf(project)[0]?.isLegacy) return () => false;
  const times = legacyTimes(project);
  let parted = 0;
  for (const time of theirs.legacyTimes) if (times.has(time)) parted = Math.max(parted, time);
  return ({ origin, time }, beside) => {
    if (origin === null || !isLegacyCopy(theirs, origin)) return false;
    if (time === null) return origin === theirs.lineage[0]?.id;
    const isChangedSince = beside.some((own) => own.author === '' && (own.time ?? 0) > parted);
    return times.has(time) || (time <= parted && isChangedSince);
  };
}

/** `translated` has their answers in our terms. */
export function pickAnswers(
  project: Project,
  theirs: TheirProject,
  translated: AnswerRow[],
  { byItem, author: theirUser, knownUntil }: Authors,
  { restoresOwn, remapped }: Rules,
): Picked {
  const isOwnLegacy = ownLegacyTest(project, theirs);
  const isOwn: Test = (answer, beside) =>
    (answer.time ?? 0) <= (knownUntil.get(answer.origin ?? 0) ?? -1) || isOwnLegacy(answer, beside);
  // Withholding changes an answer's role and keeps its time. An answer with no known origin may be under another name.
  const isHeld: Test = ({ author, role, classId, time, origin }, beside) =>
    beside.some(
      (own) =>
        own.time === time &&
        own.classId === classId &&
        (own.role === 'verdict') === (role === 'verdict') &&
        (own.author === author || (time !== null && (origin === null || isLegacyCopy(theirs, origin)))),
    );

  const picked: Picked = { changed: [], renewed: [], outdated: 0, overruled: 0 };
  for (const answer of translated) {
    const { question, role, author, classId, source, origin } = answer;
    const beside = byItem.get(answer.item)?.filter((own) => own.question === question) ?? [];
    if (!restoresOwn && isOwn(answer, beside)) {
      if (isPersons(answer) && !beside.some((own) => own.time === answer.time)) picked.outdated++;
      continue;
    }
    if (!isPersons(answer)) {
      if (beside.every((own) => own.role === 'truth')) picked.changed.push(answer);
      continue;
    }
    const earlier = beside.find((own) => own.role === role && own.author === author && isPersons(own));
    const lateness = (answer.time ?? 0) - (earlier?.time ?? 0);
    // It came first through a project for which it was no fair check.
    const regainsCheck = earlier?.source === 'person' && source === 'check' && lateness === 0;
    if (!regainsCheck && isHeld(answer, beside)) continue;
    // A table that merely bears the user's name never replaces what they have said themselves.
    if (earlier && author === '' && origin === null) continue;
    const isFirstHand = author !== '' && (author === theirUser || remapped.has(classId));
    if (earlier && !(lateness > 0 || regainsCheck || (lateness === 0 && isFirstHand))) continue;
    const isSame = earlier?.classId === classId && earlier.source === source;
    (isSame ? picked.renewed : picked.changed).push(answer);
    if (role === 'verdict' && author !== '')
      picked.overruled += Number(
        beside.some((own) => own.role === role && !own.author && own.classId !== classId),
      );
  }
  return picked;
}
