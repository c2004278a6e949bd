// Puts a graph that Skewmix runs inside another, with ONNX Runtime's own operators spelled out in standard ones.
// The spellings are those that ONNX Runtime knows, and fuses again.
import { type GraphNode, readGraph } from '../network/onnx-reader';

import { Value } from './value';

type Spelling = (inputs: Value[], attributes: GraphNode['attributes']) => Value;

/** Every head of both networks is this wide. */
const HEAD_WIDTH = 64;

/** The inputs are the queries, keys and values, each 1 × tokens × width. */
function attention(inputs: Value[], heads: number): Value {
  const [queries, keys, values] = inputs.map((input) => input.reshaped(1, -1, heads, HEAD_WIDTH));
  return queries
    .transposed(0, 2, 1, 3)
    .dot(keys.transposed(0, 2, 3, 1))
    .times(HEAD_WIDTH ** -0.5)
    .softmax()
    .dot(values.transposed(0, 2, 1, 3))
    .transposed(0, 2, 1, 3)
    .reshaped(1, -1, heads * HEAD_WIDTH);
}

const SPELLINGS: Record<string, Spelling> = {
  DynamicQuantizeMatMul([input, weights, scales, _weightsZero, bias]) {
    const [bytes, scale, zero] = input.applyForSeveral('DynamicQuantizeLinear', [], {}, [
      'uint8',
      'float32',
      'uint8',
    ]);
    const product = bytes.apply('MatMulInteger', [weights, zero], {}, 'int32');
    return product.as('float32').times(scale.times(scales)).plus(bias);
  },
  MultiHeadAttention: (inputs, { num_heads }) => attention(inputs, num_heads as number),
  Gelu: ([x]) => x.times(x.over(Math.SQRT2).apply('Erf').plus(1)).times(0.5),
  FastGelu([x]) {
    const half = x.times(0.5);
    const inner = x.plus(x.apply('Pow', [3]).times(0.044715)).times(Math.sqrt(2 / Math.PI));
    return half.times(inner.apply('Tanh').plus(1));
  },
};

/** Returns a function from the name of one of the file's values to that value. Only what it needs is added. */
export function include(file: Uint8Array, inputs: Record<string, Value>): (name: string) => Value {
  const { nodes, constants } = readGraph(file);
  const [anchor] = Object.values(inputs);
  // An optional input that is left out has no name.
  const known = new Map([...Object.entries(inputs), ['', new Value(anchor.graph, '')]]);

  function add({ operator, inputs: names, outputs, attributes }: GraphNode): void {
    const [first, ...others] = names.map(valueNamed);
    const types = outputs.map(() => first.type);
    const values = SPELLINGS[operator]
      ? [SPELLINGS[operator]([first, ...others], attributes)]
      : first.applyForSeveral(operator, others, attributes, types);
    for (const [i, name] of outputs.entries()) known.set(name, values[i]);
  }

  function valueNamed(name: string): Value {
    if (!known.has(name)) {
      const constant = constants.get(name);
      if (constant) known.set(name, anchor.constant(constant.values(), constant.shape));
      else add(nodes.find(({ outputs }) => outputs.includes(name)) as GraphNode);
    }
    return known.get(name) as Value;
  }
  return valueNamed;
}
