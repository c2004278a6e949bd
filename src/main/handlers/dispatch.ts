import { joinAccounts } from '../../api/accounts';
import { Cancelled, Damaged, isDamage, messageOf } from '../../api/errors';
import { asksFirst, lossesOf } from '../../api/losses';
import type { RequestAccount } from '../../api/requests';
import { type Answered, type Call, type Envelope, REQUESTS, type RequestName } from '../../api/requests';
import { validateChoices } from '../../api/validate';
import { UserError } from '../../model/user-error';
import { log } from '../home/log';
import { type Ledger, NeedsConsent, newLedger, withLedger } from '../store/history/ledger';
import { taskHandlers } from '../tasks';
import { caseHandlers, sessionFor } from './cases';
import { estimateHandlers } from './estimates';
import { exportHandlers } from './exports';
import { fieldHandlers } from './fields';
import type { Handlers } from './handler';
import { importHandlers } from './imports';
import { itemHandlers } from './items';
import { judgingHandlers } from './judging';
import { labelHandlers } from './labels';
import { predictionTableHandlers } from './prediction-tables';
import { preferenceHandlers } from './preferences';
import { pretrainedHandlers } from './pretrained';
import { projectHandlers } from './projects';
import { questionHandlers } from './questions';
import { regionHandlers } from './regions';
import { reviewHandlers } from './review';
import { runHandlers } from './runs';
import type { Session } from './session';

const HANDLERS: Handlers<typeof REQUESTS> = {
  ...projectHandlers,
  ...importHandlers,
  ...itemHandlers,
  ...labelHandlers,
  ...reviewHandlers,
  ...fieldHandlers,
  ...questionHandlers,
  ...caseHandlers,
  ...regionHandlers,
  ...runHandlers,
  ...taskHandlers,
  ...estimateHandlers,
  ...judgingHandlers,
  ...predictionTableHandlers,
  ...exportHandlers,
  ...pretrainedHandlers,
  ...preferenceHandlers,
};

/** The account of the steps that were taken in the open project, if there were any. */
function closeLedger(session: Session, request: RequestName, ledger: Ledger): RequestAccount | undefined {
  const accounts = [...ledger.accounts.values()]
    .filter(({ project }) => session.isOpen(project))
    .map(({ read }) => read());
  return accounts.length > 0
    ? { ...joinAccounts(accounts), request, isPreview: ledger.isPreview }
    : undefined;
}

/** The one door into the back end. Nothing about `name` or `input` is trusted. */
async function dispatch(
  session: Session,
  name: unknown,
  input: unknown,
  wantsAccount: boolean,
): Promise<Answered> {
  if (typeof name !== 'string' || !Object.hasOwn(REQUESTS, name))
    throw new UserError(`There is no request "${String(name).slice(0, 80)}".`);
  const request = name as RequestName;
  const valid = validateChoices(REQUESTS[request].input, input);
  const ledger = newLedger((account) => asksFirst(input) === true && lossesOf(request, account).length > 0);
  // An account of 100,000 answers takes a fifth of a second, so it is worked out only for a caller who reads it.
  ledger.isClosed = !wantsAccount;
  try {
    const value =
      (await withLedger(ledger, () =>
        HANDLERS[request](sessionFor(session, request, input), valid as never),
      )) ?? null;
    const account = closeLedger(session, request, ledger);
    return account ? { value, account } : { value };
  } catch (error) {
    if (!(error instanceof Cancelled || error instanceof NeedsConsent)) log(`${name} failed`, error);
    const isOurs =
      session.hasProject && !(error instanceof Damaged) && [error, (error as Error)?.cause].some(isDamage);
    throw isOurs ? new Damaged(messageOf(error), session.project.file) : error;
  } finally {
    ledger.isClosed = true;
  }
}

/** For a caller in this process. */
export const callerOf = (session: Session, onAccount?: (account: RequestAccount) => void): Call =>
  (async (name, input) => {
    const { value, account } = await dispatch(session, name, input, onAccount !== undefined);
    if (account) onAccount?.(account);
    return value;
  }) as Call;

/** For a caller in another. */
export const answer = (
  session: Session,
  name: unknown,
  input: unknown,
  wantsAccount = true,
): Promise<Envelope> =>
  dispatch(session, name, input, wantsAccount).catch((error) => ({
    error: messageOf(error),
    cancelled: error instanceof Cancelled,
    ...(error instanceof Damaged && { damaged: error.file }),
    ...(error instanceof NeedsConsent && { needsConsent: error.step }),
  }));
