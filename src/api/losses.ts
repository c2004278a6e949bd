// A loss is a person's answer that goes as a side effect. The window asks before one, and the command line warns of it.
import { type Account, type AccountLine, answersText, countOf } from './accounts';
import type { RequestAccount, RequestName } from './requests';
import type { Warning } from './warnings';

/**
 * Beside any request's input. Where it is true, a request that would lose answers changes nothing. A caller over HTTP
 * that gives it either way gets accounts with its replies.
 */
export const ASK_FIRST = 'askBeforeLosingAnswers';

export const asksFirst = (input: unknown): unknown => (input as Record<string, unknown> | null)?.[ASK_FIRST];

/** With these, a person answers the items that they have chosen, or takes their answers back. */
const ANSWERING: RequestName[] = [
  'labels.set',
  'labels.fix',
  'answers.clear',
  'tags.toggle',
  'tags.denyOthers',
];

export const isAnswering = (request: RequestName): boolean => ANSWERING.includes(request);

const everyAnswer = (): boolean => true;
const importedAnswers = ({ isImported }: AccountLine): boolean => isImported;

/** The answers that a request is meant to remove. A request that is not here is meant to remove none. */
const MEANT_TO_GO: Partial<Record<RequestName, (line: AccountLine) => boolean>> = {
  'history.undo': everyAnswer,
  'history.redo': everyAnswer,
  'classes.delete': ({ kind, author }) => kind === 'label' && author === '',
  'questions.delete': ({ author }) => author === '',
  'batches.remove': importedAnswers,
  'items.remove': importedAnswers,
  'items.removePaths': importedAnswers,
  'items.removeMissing': importedAnswers,
};

/** People's answers that went as a side effect of the request. */
export const lossesOf = (request: RequestName, { answers }: Account): AccountLine[] =>
  answers.filter(
    (line) =>
      line.change === 'removed' &&
      line.kind !== 'machine' &&
      !line.livesOn &&
      !isAnswering(request) &&
      !MEANT_TO_GO[request]?.(line),
  );

export function lossWarnings(account: RequestAccount): Warning[] {
  const losses = lossesOf(account.request, account);
  if (losses.length === 0) return [];
  const message = account.isPreview
    ? `This would also remove ${answersText(losses)}.`
    : `This also removed ${answersText(losses)}. Undo brings ${countOf(losses) === 1 ? 'it' : 'them'} back.`;
  return [{ code: 'answers-removed', message }];
}
