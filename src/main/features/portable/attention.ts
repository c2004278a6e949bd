// Attention in standard operators. A change in the last bit of a sum moves some value across a step of the next eight-bit
// layer, and a few layers on every token has another rounding error. That changes the class of one or two images in a
// hundred. So where it can, the file adds up in the order that ONNX Runtime's own operator does on this processor.
import { mean, range } from '../../../model/numeric/arrays';
import { denseFrom } from '../../../model/numeric/dense';
import { createRandom } from '../../../model/numeric/random';
import { OnnxGraph } from '../network/onnx-graph';
import { type Runtime, SESSION_OPTIONS } from '../network/runtime';
import { Value } from './value';

/** Every head of both networks is this wide. */
const HEAD_WIDTH = 64;
/** How many running sums a processor's vector holds. */
const LANES = [16, 8, 4];
/** A wider vector is first folded in half. Then neighbours are added. */
const WIDEST_PAIRED = 8;
/** The runtime takes tokens in blocks, and one that is left over goes another way. A wrong order matches about half. */
const NEARLY_ALL = 0.95;

/** Each step is a product with zeros and ones, which is quick, and adds in order. */
function sumInLanes(terms: Value, lanes: number): Value {
  const laneOfTerm = terms.sizeOf(-1).range().modulo(lanes).reshaped(-1, 1);
  let sums = terms.dot(laneOfTerm.equals(range(lanes)).as('float32'));
  for (let width = lanes; width > 1; width /= 2) {
    const pairOf = (lane: number): number => (width > WIDEST_PAIRED ? lane % (width / 2) : lane >> 1);
    sums = sums.dot(sums.matrix(denseFrom(width, width / 2, (lane, pair) => Number(pairOf(lane) === pair))));
  }
  return sums;
}

/** The inputs are the queries, keys and values, each 1 × tokens × width. Without `lanes`, any order will do. */
export function attention(inputs: Value[], heads: number, lanes?: number): Value {
  const [queries, keys, values] = inputs.map((input) => input.reshaped(1, -1, heads, HEAD_WIDTH));
  const logits = queries
    .transposed(0, 2, 1, 3)
    .dot(keys.transposed(0, 2, 3, 1))
    .times(HEAD_WIDTH ** -0.5);
  function weighed(rows: Value): Value {
    if (!lanes) return logits.softmax().dot(rows);
    const weights = logits.minus(logits.max()).exp();
    return weights.dot(rows).over(sumInLanes(weights, lanes));
  }
  return weighed(values.transposed(0, 2, 1, 3))
    .transposed(0, 2, 1, 3)
    .reshaped(1, -1, heads * HEAD_WIDTH);
}

/** The lanes, if any, with which `attention` gives the runtime's own result to the last bit, for so many tokens. */
export async function matchingLanes(
  { InferenceSession, Tensor }: Runtime,
  tokens: number,
): Promise<number | undefined> {
  const graph = new OnnxGraph();
  const shape = [1, tokens, HEAD_WIDTH];
  const names = ['queries', 'keys', 'values'];
  const inputs = names.map((name) => new Value(graph, name));
  const outputs = [
    graph.node('MultiHeadAttention', names, { num_heads: 1 }),
    ...LANES.map((lanes) => attention(inputs, 1, lanes).name),
  ];
  const declared = (all: string[]): Record<string, number[]> =>
    Object.fromEntries(all.map((name) => [name, shape]));
  const session = await InferenceSession.create(
    graph.encode(declared(names), declared(outputs)),
    SESSION_OPTIONS,
  );

  const { normal } = createRandom(1);
  const feeds = names.map((name) => [
    name,
    new Tensor('float32', denseFrom(tokens, HEAD_WIDTH, normal).values, shape),
  ]);
  const results = await session.run(Object.fromEntries(feeds));
  await session.release();
  const [own, ...spelled] = outputs.map((name) => results[name].data as Float32Array);
  const shareSame = (values: Float32Array): number =>
    mean(values.map((value, at) => Number(value === own[at])));
  return LANES.find((_, l) => shareSame(spelled[l]) > NEARLY_ALL);
}
