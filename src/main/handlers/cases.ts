import { BY_CASE, type CASE_REQUESTS } from '../../api/cases';
import { naturalOrder } from '../../api/class-names';
import { canGoByCase, type RequestName } from '../../api/requests';
import { UserError } from '../../model/user-error';
import { byCase } from '../store/cases/by-case';
import { readCases } from '../store/cases/cases';
import { chooseCases } from '../store/cases/choosing';
import { offerCases } from '../store/cases/offer';
import { itemPaths } from '../store/items/items';
import type { Handlers } from './handler';
import type { Session } from './session';

/** For a request that asks to go by case: the same session, whose project sees each case as one item. */
export function sessionFor(session: Session, request: RequestName, input: unknown): Session {
  if ((input as Record<string, unknown> | null)?.[BY_CASE] !== true) return session;
  if (!canGoByCase(request)) throw new UserError(`The request "${request}" cannot go by case.`);
  return new Proxy(session, {
    get(target, key) {
      const value = key === 'project' ? byCase(target.project) : Reflect.get(target, key);
      return typeof value === 'function' ? value.bind(target) : value;
    },
  });
}

export const caseHandlers: Handlers<typeof CASE_REQUESTS> = {
  'cases.set'(session, choice) {
    if (choice.apply) session.settleSteps();
    const report = chooseCases(session.project, choice);
    if (choice.apply) session.changed();
    return report;
  },
  'cases.offer': ({ project }) => offerCases(project),
  'cases.items'({ project }, { id }) {
    const cases = readCases(project);
    const place = cases?.placeOf(id) ?? -1;
    if (!cases || place < 0) throw new UserError('That item is in no case.');
    const ids = cases.members[place];
    const name = cases.names[place];
    if (cases.rule.kind === 'events') return { name, ids };
    const paths = itemPaths(project, ids);
    return {
      name,
      ids: [...ids.keys()].sort((a, b) => naturalOrder(paths[a], paths[b])).map((at) => ids[at]),
    };
  },
};
