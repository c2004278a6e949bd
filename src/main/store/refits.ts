// "Refit as I label" keeps one run, and of those before it only their scores.
import type { RunListing } from '../../api/runs';
import type { Project } from './project';
import { deleteRun, listRuns } from './runs';

/** Far more points than the chart can show apart. */
const MOST_REPLACED = 500;

export const replacedRefits = (project: Project): RunListing[] => project.setting('replacedRefits') ?? [];

export function keepRefit(project: Project, run: number): void {
  project.write(() => {
    const last = project.setting<number>('lastRefit');
    const replaced = listRuns(project).find((each) => each.run === last && each.run < run && each.name === '');
    project.setSetting('lastRefit', run);
    if (!replaced) return;
    project.setSetting('replacedRefits', [replaced, ...replacedRefits(project)].slice(0, MOST_REPLACED));
    deleteRun(project, replaced.run);
  });
}
