// What goes into a run's ONNX file, and what cannot.
import { version as release } from '../../../../package.json';
import type { Obstacle } from '../../../api/portable';
import { type InstallableNetwork, networkNamed } from '../../../api/pretrained';
import type { Warning } from '../../../api/warnings';
import { checkedFolder, requireNetwork } from '../../features/network/networks';
import { nameFor, networksIn, type PortableModel } from '../../features/portable/portable-model';
import { isMatrixRecipe, loadModels, type MatrixRecipe } from '../../formats/model-file/model-file';
import { hasImages } from '../../store/items/items';
import type { Project } from '../../store/project/project';
import { readJointModel } from '../../store/runs/joint-model';
import { type OpenModel, openModel } from '../../tasks';
import type { JobContext } from '../../workers/job';

/** One for each question, as "export --format model" would hold them. */
export const modelsOfRun = (project: Project, run: number, everyQuestion?: boolean): OpenModel[] =>
  loadModels(readJointModel(project, run, everyQuestion), `Run ${run}`).map(openModel);

export function obstacleIn(models: OpenModel[]): Obstacle | null {
  for (const { name, question, portable, mixture } of models) {
    const subject = question ? `The run for “${question.name}”` : name;
    const saying = (what: string): string =>
      `${subject} uses ${what}, which Skewmix cannot put in an ONNX file.`;
    if (networksIn(portable).some(({ file }) => file)) return { message: saying('a network of your own') };
    if (mixture?.encoder?.builtIn) return { message: saying('the built-in features') };
  }
  return null;
}

const licenceOf = ({ name, maker, licence, repository }: InstallableNetwork): object => ({
  network: name,
  maker,
  licence,
  source: `https://huggingface.co/${repository}`,
  changes: 'Converted to ONNX, with most weights in eight bits.',
});

function metadataOf(models: OpenModel[], networks: InstallableNetwork[]): Record<string, string> {
  const [{ classes, levels }] = models;
  const questions = models.flatMap(({ question }) => question?.name ?? []);
  const lists = {
    classes,
    licences: networks.map(licenceOf),
    ...(questions.length > 0 && { questions }),
    ...Object.fromEntries(questions.map((question, q) => [nameFor('classes', question), models[q].classes])),
    ...(levels.sides && { rows: levels.sides.rows, columns: levels.sides.columns }),
  };
  return {
    release,
    ...Object.fromEntries(Object.entries(lists).map(([key, list]) => [key, JSON.stringify(list)])),
  };
}

/** Fails in plain words when a network is missing or damaged. */
export async function portableModelOf(
  project: Project,
  job: JobContext,
  models: OpenModel[],
): Promise<PortableModel> {
  const used = models.flatMap(({ portable }) => networksIn(portable));
  for (const network of used) await requireNetwork(job, network);
  const networks = [...new Set(used.map(({ name }) => networkNamed(name) as InstallableNetwork))];
  const folders: PortableModel['folders'] = {};
  for (const network of networks) folders[network.name] = await checkedFolder(network);

  const [{ mixture, regions }] = models;
  const isOfMatrices = mixture && isMatrixRecipe(mixture.recipe) && !hasImages(project);
  return {
    questions: models.map(({ question, classes, portable }) => ({
      name: question?.name,
      classes,
      rule: portable,
    })),
    matrix: isOfMatrices ? (mixture.recipe as MatrixRecipe).size : undefined,
    isOfRegions: regions !== undefined,
    folders,
    metadata: metadataOf(models, networks),
  };
}

/** What Skewmix does around the model, and the file's user must now do. */
export function cautionsFor(models: OpenModel[], missingCells = 0): Warning[] {
  const [{ regions, levels, cases }] = models;
  const cautions = {
    'onnx-takes-regions':
      regions &&
      'The file does not cut pictures. Give it one region at a time, framed as in the export of folders.',
    'onnx-takes-items':
      cases && 'The file answers for each image, and does not put those of a case together.',
    'onnx-takes-eight-bits':
      (levels.integer || levels.float || levels.each || levels.bands) &&
      'The file takes eight-bit RGB. Give it the bands and the brightness range that this project uses.',
    'onnx-takes-no-gaps':
      missingCells > 0 &&
      'The file cannot take missing values. For a matrix that has one, the probabilities are NaN and "unfamiliar" is true.',
    'onnx-keeps-threshold':
      models.some(({ portable }) => portable.keptThreshold) &&
      'This run keeps a threshold, so take the class from the output "predicted", and not from the largest probability.',
  };
  return Object.entries(cautions).flatMap(([code, message]) => (message ? { code, message } : []));
}
