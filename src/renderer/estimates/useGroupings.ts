import type { Grouping } from '../../api/estimates';
import { preference, usePreference } from '../backend/preferences';
import { useRequest } from '../backend/queries';

const countsBy = preference<string[]>('project', 'countsBy', []);

/** Those of the chosen keys whose fields are still there. The report takes them too. */
export const chosenKeys = (offered: Grouping[]): string[] =>
  countsBy.get().filter((key) => offered.some((each) => each.key === key));

/** `keys` is undefined until the fields are known. */
export function useGroupings(): {
  offered: Grouping[];
  keys: string[] | undefined;
  choose(keys: string[]): void;
} {
  const { data: offered } = useRequest('estimates.groupings', {});
  const [, choose] = usePreference(countsBy);
  return { offered: offered ?? [], keys: offered && chosenKeys(offered), choose };
}
