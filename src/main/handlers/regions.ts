import type { REGION_REQUESTS, ShownRegion } from '../../api/regions';
import { drawRegion, splitRegion } from '../import/regions/by-hand';
import { cutProject, makeWhole, setScale, surveyCut } from '../import/regions/requests';
import { annotationsIn } from '../reading/annotations/files';
import { describeItems } from '../review/descriptions';
import { finalAnswer } from '../store/answers/labels';
import { cutPictures, regionsOf } from '../store/items/regions';
import type { Project } from '../store/project/project';
import { listRoots } from '../store/sources/roots';
import { changing, type Handlers } from './handler';

function shownRegions(project: Project, picture: number, run: number | null): ShownRegion[] {
  const regions = regionsOf(project, picture);
  const items = describeItems(
    project,
    regions.map(({ id }) => id),
    run,
  );
  return regions.flatMap(({ id, box, outline }, i) =>
    items[i].excluded
      ? []
      : {
          id,
          box,
          outline,
          classId: finalAnswer(items[i], null)?.classId ?? null,
          group: items[i].prediction?.group ?? null,
        },
  );
}

export const regionHandlers: Handlers<typeof REGION_REQUESTS> = {
  'regions.cut': changing((session, { source, takesLabels, jobs }) =>
    session.perform('import', (job) => cutProject(session.project, job, source, takesLabels), jobs),
  ),
  'regions.clear': changing((session) => session.perform('import', async () => makeWhole(session.project))),
  'regions.survey': (session, { source }) =>
    session.quietly((job) => surveyCut(session.project, job, source)),
  'regions.preview': async (session, { source }) =>
    (await session.quietly((job) => surveyCut(session.project, job, source))).pictures,
  'regions.offer': (session) =>
    session.quietly((job) =>
      annotationsIn(
        listRoots(session.project).map(({ location }) => location),
        job.signal,
      ),
    ),
  'regions.scale': changing(({ project }, { pixelsPerMm }) => setScale(project, pixelsPerMm)),
  'regions.pictures': ({ project }) => cutPictures(project),
  'regions.list': ({ project }, { picture, run }) => shownRegions(project, picture, run),
  'regions.draw': changing((session, { picture, from, to }) =>
    session.quietly((job) => drawRegion(session.project, job, picture, from, to)),
  ),
  'regions.split': changing((session, { id, from, to }) =>
    session.quietly((job) => splitRegion(session.project, job, id, from, to)),
  ),
};
