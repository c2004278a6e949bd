import type { ScoredRun } from '../../../api/runs';
import { taskOf } from '../../../api/tasks';
import { weakSpotsText, weakSpotText } from '../../../api/weak-spots';
import { UserError } from '../../../model/user-error';
import { dataUrl, thumbnailOf } from '../../formats/thumbnails';
import { weakSpots } from '../../review/weak-spots';
import { readCopy } from '../../store/items/items';
import type { Project } from '../../store/project/project';
import type { JobContext } from '../../workers/job';
import { type Content, html } from './markup';

const MOST_SPOTS = 10;
const PICTURES = 14;

export async function weakSpotsSection(project: Project, job: JobContext, run: ScoredRun): Promise<Content> {
  if (project.cases || !run.evaluation || !taskOf(run).predictsClasses) return null;
  // The rest of the report stands even where the items cannot be compared.
  const spots = await weakSpots(project, job, run.run).catch((error) =>
    error instanceof UserError && !job.signal.aborted ? error : Promise.reject(error),
  );
  if (spots instanceof UserError) return html`<h2>Weak spots</h2><p class="quiet">${spots.message}</p>`;
  const strips = spots.slice(0, MOST_SPOTS).map((spot) => {
    const images = spot.ids
      .slice(0, PICTURES)
      .map(
        (id, i) =>
          html`<img alt="${spot.paths[i]}" title="${spot.paths[i]}" src="${dataUrl(thumbnailOf(readCopy(project, id)))}">`,
      );
    return html`<p><b>${spot.class}</b>: ${weakSpotText(spot, run.unit)}<br>${images}</p>`;
  });
  return html`<h2>Weak spots</h2><p class="quiet">${weakSpotsText(spots, run.unit)}</p>${strips}`;
}
