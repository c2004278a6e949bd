// A whole model as one ONNX graph. It takes a batch one item at a time, because the networks' eight-bit layers scale by
// their whole input, and an image's answer must not depend on its neighbours.
import { givesSet, kindOf } from '../../../api/pretrained';
import type { SetId } from '../../../model/features/feature-sets';
import type { LearnedSet } from '../../../model/features/pretrained-sets';
import type { Bank } from '../../../model/features/tokens';
import { toMixture } from '../../../model/mixture/plain-model';
import { createEngine, type Engine } from '../../../model/numeric/kernels/engine';
import { bytesOf, digestOf } from '../../formats/bytes';
import {
  type AutomaticRecipe,
  type ModelNetwork,
  modelNetworks,
  sharesOf,
} from '../../formats/model-file/automatic-schema';
import type { LoadedMixture, MatrixRecipe } from '../../formats/model-file/model-file';
import type { NetworkRecord } from '../../formats/model-file/pretrained-schema';
import { type Declarations, OnnxGraph } from '../network/onnx-graph';

import { automaticScores } from './automatic';
import { type Answer, answerOf, type Scores } from './decision';
import { setScores } from './feature-sets';
import { inspectionAnswer } from './inspection';
import { mixtureScores } from './mixture';
import { PORTABLE_NETWORKS } from './networks';
import { once } from './once';
import { poolingOf, type SeenTokens } from './pooling';
import { nameFor, type PortableModel, type PortableQuestion } from './portable-model';
import { mapSlices, Value } from './value';
import { viewsOf } from './views';

const learnedKey = ({ network, pretrained }: ModelNetwork): string =>
  `${JSON.stringify(network)} ${digestOf(bytesOf(pretrained.means))}`;

/** Returns a function from a question to its answer for one item. Questions share every stage that they can. */
function answering(
  engine: Engine,
  item: Value,
  model: PortableModel,
): (question: PortableQuestion) => Answer {
  const views = viewsOf(item, model.isOfRegions);
  const seenBy = once(
    (network: NetworkRecord) => {
      const { name, rows: side } = network;
      return PORTABLE_NETWORKS[name](views.forNetwork(network), { side, folder: model.folders[name] });
    },
    ({ name, rows, input }) => `${name} ${rows} ${input}`,
  );
  const piecesOf = once(({ network, bank }: ModelNetwork) => {
    const seen = seenBy(network);
    return 'output' in seen ? () => seen.output : poolingOf(seen, bank as Bank);
  }, learnedKey);
  const setsOf = once(
    (giver: ModelNetwork) =>
      once((name: SetId['name']) => {
        const set = giver.pretrained.sets.find((each) => each.name === name) as LearnedSet;
        return setScores(engine, piecesOf(giver), giver.pretrained, set);
      }),
    learnedKey,
  );

  function byFeatures(loaded: LoadedMixture, recipe: AutomaticRecipe): Scores {
    const { discriminant: ridge, landmarks, names } = loaded;
    const networks = modelNetworks(recipe, loaded);
    const shares = sharesOf(recipe);
    const sets = shares.map((set) =>
      setsOf(networks.find(({ network }) => givesSet(network, set)) as ModelNetwork)(set.name),
    );
    const reader = names && networks.find(({ network }) => kindOf(network).textScale);
    const auto = { shares, mixture: toMixture(loaded), ridge, landmarks, names };
    return automaticScores(engine, sets, reader && piecesOf(reader)('output'), auto);
  }

  const byMatrix = (loaded: LoadedMixture, recipe: MatrixRecipe): Scores =>
    mixtureScores(engine, model.matrix ? item : views.asMatrix(recipe), toMixture(loaded));

  return ({ classes, rule }) => {
    if ('patches' in rule) {
      const { network, good } = rule.patches;
      return inspectionAnswer(seenBy({ ...network, input: 'sources' }) as SeenTokens, good, rule.alarms);
    }
    const { mixture, keptThreshold } = rule;
    const { recipe, calibration, unfamiliarBeyond } = mixture;
    const scores = recipe.name === 'auto' ? byFeatures(mixture, recipe) : byMatrix(mixture, recipe);
    return answerOf(scores, { classes: classes.length, calibration, unfamiliarBeyond, keptThreshold });
  };
}

/** The bytes of the file. */
export function modelGraph(model: PortableModel): Uint8Array {
  const { questions, matrix, metadata } = model;
  const graph = new OnnxGraph();
  const batch = matrix ? new Value(graph, 'matrix') : new Value(graph, 'image', 'uint8');
  const shape = matrix ? ['N', matrix.rows, matrix.cols] : ['N', 'H', 'W', 3];

  const named: Answer = {};
  const stacked = mapSlices(batch, (item) => {
    const answers = questions.map(answering(createEngine(), item, model));
    Object.assign(named, answers[0]);
    for (const [q, { name: question }] of questions.entries())
      for (const [name, output] of Object.entries(answers[q])) named[nameFor(name, question)] = output;
    return Object.values(named);
  });

  const outputs: Declarations = {};
  for (const [i, [name, output]] of Object.entries(named).entries()) {
    graph.node('Identity', [stacked[i].name], {}, name);
    outputs[name] = { type: stacked[i].type, shape: ['N', ...output.shape] };
  }
  return graph.encode({ [batch.name]: { type: batch.type, shape } }, outputs, metadata);
}
