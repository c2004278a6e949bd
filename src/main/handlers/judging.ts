import type { JUDGING_REQUESTS } from '../../api/judging';
import { calibrationOf } from '../scores/calibration';
import { compareRuns } from '../scores/paired-items';
import { slicesOf } from '../scores/slices';
import { classCurves, versusRest } from '../scores/versus-rest';
import type { Handlers } from './handler';

export const judgingHandlers: Handlers<typeof JUDGING_REQUESTS> = {
  'scores.versusRest': ({ project }, choice) => versusRest(project, choice),
  'scores.curves': ({ project }, { run, group, orWorse }) => classCurves(project, run, group, orWorse),
  'scores.calibration': ({ project }, { run }) => calibrationOf(project, run),
  'scores.slices': ({ project }, { run, by }) => slicesOf(project, run, by),
  'scores.compare': ({ project }, { run, against }) => compareRuns(project, run, against),
};
