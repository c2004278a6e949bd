import type { Reply, RequestName, ValidInput } from '../../api/requests';
import type { Session } from './session';

type Answer<Name extends RequestName> = Reply<Name> extends null ? unknown : Reply<Name> | Promise<Reply<Name>>;

/** The handlers of the requests whose names begin with one of `Area`. */
export type Handlers<Area extends string> = {
  [Name in Extract<RequestName, `${Area}.${string}`>]: (session: Session, input: ValidInput<Name>) => Answer<Name>;
};

/** For a handler that writes: the window is told afterwards, whether or not it finished. */
export function changing<Input, Result>(
  handler: (session: Session, input: Input) => Result,
): (session: Session, input: Input) => Promise<Awaited<Result>> {
  return async (session, input): Promise<Awaited<Result>> => {
    try {
      return await handler(session, input);
    } finally {
      session.changed();
    }
  };
}
