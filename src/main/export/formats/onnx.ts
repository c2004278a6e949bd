import { agreementSentence } from '../../../api/portable';
import { UserError } from '../../../model/user-error';
import { type NetworkProcess, useProcess } from '../../features/network/networks';
import { refusePrecious, writeWhole } from '../destination';
import { compareWithRun, type Trial } from '../portable/agreement';
import { cautionsFor, modelsOfRun, obstacleIn, portableModelOf } from '../portable/contents';
import { type ExportFormat, requireRun, type Written } from './format';

/** Rounding moves only images that lie between classes, and it has never moved this many of a hundred. */
const DOUBTFUL_AGREEMENT = 0.9;

const untried = (reason: string): Written => ({
  agreement: null,
  compared: 0,
  warnings: [{ code: 'onnx-untried', message: `The file was not compared with the run. ${reason}` }],
});

async function tryFile(child: NetworkProcess, file: Uint8Array, trial: Trial): Promise<Written> {
  try {
    await child.call('openPortable', file);
  } catch (error) {
    // A model without a network can be fitted where ONNX Runtime cannot load.
    if (error instanceof UserError && !trial.job.signal.aborted) return untried(error.message);
    throw error;
  }
  const { agreeing, compared } = await compareWithRun(child, trial);
  await child.call('closePortable', undefined);
  if (compared === 0)
    return untried(
      trial.isOfMatrices ? 'Every matrix has missing values.' : 'The original files have moved or changed.',
    );
  const agreement = agreeing / compared;
  const message = `The file often differs from the run.${agreementSentence({ agreement, compared })} Test it before you rely on the run’s accuracy.`;
  return {
    agreement,
    compared,
    warnings: agreement < DOUBTFUL_AGREEMENT ? [{ code: 'onnx-disagrees', message }] : [],
  };
}

export const onnx: ExportFormat = {
  name: 'onnx',
  title: 'Model for other programs',
  ending: '-model.onnx',
  needs: 'run',
  shows: 'run',
  async write(request) {
    const { project, job, out, everyQuestion } = request;
    const { run, missingCells } = requireRun(request, 'onnx');
    const models = modelsOfRun(project, run, everyQuestion);
    const obstacle = obstacleIn(models);
    if (obstacle)
      throw new UserError(`${obstacle.message} Fit again with "skewmix fit --portable", which does without.`);
    await refusePrecious(out, false);

    job.report({ stage: 'Building the file', done: 0, total: 0 });
    const model = await portableModelOf(project, job, models);
    const trial = { project, job, run, models, isOfMatrices: model.matrix !== undefined };
    async function writeAndTry(child: NetworkProcess): Promise<Written> {
      const file = await child.call('buildPortable', model);
      const tried = await tryFile(child, file, trial);
      await writeWhole(out, [file], job.signal);
      return tried;
    }
    const { warnings = [], ...tried } = await useProcess(job, writeAndTry, '');
    return { ...tried, warnings: [...warnings, ...cautionsFor(models, missingCells)] };
  },
};
