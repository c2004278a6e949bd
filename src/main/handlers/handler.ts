import type { Reply, RequestName, ValidInput } from '../../api/requests';
import type { Session } from './session';

type Handled<Name extends RequestName> =
  Reply<Name> extends null ? unknown : Reply<Name> | Promise<Reply<Name>>;

/** A handler for each of an area's requests. */
export type Handlers<Requests> = {
  [Name in Extract<keyof Requests, RequestName>]: (
    session: Session,
    input: ValidInput<Name>,
  ) => Handled<Name>;
};

/** For a handler that writes: the window is told afterwards, whether or not it finished. */
export function changing<Input, Result>(
  handler: (session: Session, input: Input) => Result,
): (session: Session, input: Input) => Promise<Awaited<Result>> {
  return async (session, input): Promise<Awaited<Result>> => {
    try {
      session.settleSteps();
      return await handler(session, input);
    } finally {
      session.changed();
    }
  };
}
