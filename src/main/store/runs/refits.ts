// "Refit as I label" keeps one run, and of those before it only their scores.
import type { ScorePoint } from '../../../api/preferences';
import type { RunListing } from '../../../api/runs';
import { FIRST_QUESTION, type Project } from '../project/project';
import { deleteRun, listRuns } from './runs';

/** Far more points than the chart can show apart. */
const MOST_REPLACED = 500;

const suffixOf = ({ question }: Project): string => (question === FIRST_QUESTION ? '' : ` ${question}`);

/** Newest first. */
export const replacedScores = (project: Project): ScorePoint[] =>
  project.setting(`replacedScores${suffixOf(project)}`) ?? [];

/** Deletes the refit before this one, unless it has been named. `scoreOf` is asked what to keep of it. */
export function keepRefit(
  project: Project,
  run: number,
  scoreOf: (replaced: RunListing) => ScorePoint[],
): void {
  project.write(() => {
    const last = project.setting<number>(`lastRefit${suffixOf(project)}`);
    const replaced = listRuns(project).find(
      (each) => each.run === last && each.run < run && each.name === '',
    );
    project.setSetting(`lastRefit${suffixOf(project)}`, run);
    if (!replaced) return;
    project.setSetting(
      `replacedScores${suffixOf(project)}`,
      [...scoreOf(replaced), ...replacedScores(project)].slice(0, MOST_REPLACED),
    );
    deleteRun(project, replaced.run);
  });
}
