import type { Grouping } from '../../api/estimates';
import type { ProjectSummary } from '../../api/projects';
import { preference, usePreference } from '../backend/preferences';
import { useRequest } from '../backend/queries';
import { useWorkspace } from '../workspace/context';

const UNCHOSEN: string[] = [];
const countsBy = preference<string[]>('project', 'countsBy', UNCHOSEN);

/** Those of the chosen keys whose fields are still there. Visits begin by the hour. The report takes them too. */
export function chosenKeys(offered: Grouping[], { cases }: ProjectSummary): string[] {
  const chosen = countsBy.get();
  const hour = offered.find(({ period }) => period === 'hour');
  if (chosen === UNCHOSEN && hour && cases?.rule.kind === 'events') return [hour.key];
  return chosen.filter((key) => offered.some((each) => each.key === key));
}

/** `keys` is undefined until the fields are known. */
export function useGroupings(): {
  offered: Grouping[];
  keys: string[] | undefined;
  choose(keys: string[]): void;
} {
  const { project } = useWorkspace();
  const { data: offered } = useRequest('estimates.groupings', {});
  const [, choose] = usePreference(countsBy);
  return { offered: offered ?? [], keys: offered && chosenKeys(offered, project), choose };
}
