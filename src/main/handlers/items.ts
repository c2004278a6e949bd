import type { ITEM_REQUESTS } from '../../api/items';
import { chooseRecipe, matrixRecipe } from '../features/matrices';
import { answerFacets } from '../review/answer-facets';
import { itemMatrices } from '../review/components';
import { describeItems } from '../review/descriptions';
import { tallyGroups } from '../review/group-tallies';
import { listItemIds } from '../review/listing';
import { fieldMarks, mapLayout, mapMarks } from '../review/map';
import { queueSizes } from '../review/queue-filters';
import { similarItems } from '../review/similar';
import { copyShapes, readCopy } from '../store/items/items';
import { fieldsOfItem, listFacets } from '../store/items/listing';
import { idsOfItems } from '../store/project/case-view';
import { positionOf } from '../store/runs/run-arrays';
import { readArrays } from '../store/runs/runs';
import { captureTimesOfDay, readOrigin } from '../store/sources/sources';
import type { Handlers } from './handler';

const SIMILAR = 12;

export const itemHandlers: Handlers<typeof ITEM_REQUESTS> = {
  'items.list': (session, query) => listItemIds(session.project, (task) => session.examine(task), query),
  'items.facets': ({ project }, { of, search }) =>
    of !== 'folders' && 'question' in of
      ? answerFacets(project, of.question, search)
      : listFacets(project, of, search),
  'review.sizes': (session, { run }) => session.quietly((job) => queueSizes(session.project, job, run)),
  'items.groups': ({ project }, { run }) => tallyGroups(project, run),
  'items.details': ({ project }, { id }) => ({
    file: readOrigin(project, id).file,
    fields: fieldsOfItem(project, id),
    time: captureTimesOfDay(project, [id])[0],
  }),
  'items.get': ({ project }, { ids, run }) => describeItems(project, ids, run),
  'items.probabilities'({ project }, { id, run }) {
    const { ids, probabilities } = readArrays(project, run);
    const at = positionOf(ids, idsOfItems(project, [id])[0]);
    const width = probabilities.length / ids.length;
    return at < 0 ? [] : Array.from(probabilities.subarray(at * width, (at + 1) * width));
  },
  'items.matrix': (session, { id, settings }) =>
    session.quietly(async (job) => {
      const { project } = session;
      const shapes = copyShapes(project);
      const name = chooseRecipe(shapes, settings.recipe);
      // The automatic recipe has no matrix of pixels, so this stands for its small view of the image.
      const { rows, cols } = readCopy(project, id);
      const size = name === 'auto' ? { rows: Math.min(rows, 32), cols: Math.min(cols, 32) } : settings.size;
      return (
        await itemMatrices(project, job, [id], {
          recipe: matrixRecipe(shapes, name === 'auto' ? 'plain' : name, { ...settings, size }),
        })
      )[0];
    }),
  'items.similar': (session, { id, run }) =>
    session.examine((job) => similarItems(session.project, job, [id], run, SIMILAR)),
  'map.layout': (session) => session.examine((job) => mapLayout(session.project, job)),
  'map.field': ({ project }, { name }) => fieldMarks(project, name),
  'map.marks': ({ project }, { run }) => mapMarks(project, run),
};
