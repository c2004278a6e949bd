import { Cancelled, Damaged, isDamage, messageOf } from '../../api/errors';
import { type Call, type Envelope, REQUESTS, type RequestName } from '../../api/requests';
import { validate } from '../../api/validate';
import { UserError } from '../../model/user-error';
import { log } from '../home/log';
import { estimateHandlers } from './estimates';
import { exportHandlers } from './exports';
import { fieldHandlers } from './fields';
import type { Handlers } from './handler';
import { importHandlers } from './imports';
import { itemHandlers } from './items';
import { labelHandlers } from './labels';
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
  ...regionHandlers,
  ...runHandlers,
  ...estimateHandlers,
  ...exportHandlers,
  ...pretrainedHandlers,
  ...preferenceHandlers,
};

/** The one door into the back end. Nothing about `name` or `input` is trusted. */
async function dispatch(session: Session, name: unknown, input: unknown): Promise<unknown> {
  if (typeof name !== 'string' || !Object.hasOwn(REQUESTS, name))
    throw new UserError(`There is no request "${String(name).slice(0, 80)}".`);
  const valid = validate(REQUESTS[name as RequestName].input, input, 'That request is not valid');
  try {
    return (await HANDLERS[name as RequestName](session, valid as never)) ?? null;
  } catch (error) {
    if (!(error instanceof Cancelled)) log(`${name} failed`, error);
    const isOurs =
      session.hasProject && !(error instanceof Damaged) && [error, (error as Error)?.cause].some(isDamage);
    throw isOurs ? new Damaged(messageOf(error), session.project.file) : error;
  }
}

/** For a caller in this process. */
export const callerOf = (session: Session): Call => ((name, input) => dispatch(session, name, input)) as Call;

/** For a caller in another. */
export const answer = (session: Session, name: unknown, input: unknown): Promise<Envelope> =>
  dispatch(session, name, input).then(
    (value) => ({ value }),
    (error) => ({
      error: messageOf(error),
      cancelled: error instanceof Cancelled,
      ...(error instanceof Damaged && { damaged: error.file }),
    }),
  );
