import type { PREDICTION_TABLE_REQUESTS } from '../../api/prediction-tables';
import { applyPredictions, holdsPredictions, previewPredictions } from '../import/tables/prediction-table';
import { afterSlowEdits } from '../store/history/writer';
import { changing, type Handlers } from './handler';

export const predictionTableHandlers: Handlers<typeof PREDICTION_TABLE_REQUESTS> = {
  'predictions.recognise': (_session, { file }) => holdsPredictions(file),
  'predictions.preview': ({ project }, { file, ...choices }) => previewPredictions(project, file, choices),
  'predictions.apply': changing((session, { file, ...choices }) =>
    session.perform('fit', async () => {
      await afterSlowEdits(session.project);
      return applyPredictions(session.project, file, choices);
    }),
  ),
};
