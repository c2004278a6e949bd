// The layers that both transformers are made of.
import { concatenated } from '../../../model/numeric/arrays';
import { type Dense, denseFrom, joinColumns } from '../../../model/numeric/dense';
import type { OnnxGraph } from './onnx-graph';

/** Processors without VNNI add pairs of products in 16 bits, and would saturate on the full ±127. */
const LARGEST_WEIGHT = 63;

export type Tensors = (name: string) => Float32Array;

/** y = x·weights + bias, with `weights` inputs × outputs. */
export interface Linear {
  weights: Dense;
  bias: Float32Array;
}

/** `gains` scale the outputs, which folds a layer scale into the weights before it. */
export function linearOf(tensors: Tensors, name: string, gains?: Float32Array): Linear {
  const stored = tensors(`${name}.weight`);
  const bias = tensors(`${name}.bias`);
  const inputs = stored.length / bias.length;
  return {
    weights: denseFrom(inputs, bias.length, (i, j) => stored[j * inputs + i] * (gains?.[j] ?? 1)),
    bias: bias.map((value, j) => value * (gains?.[j] ?? 1)),
  };
}

export const floatLayer = (graph: OnnxGraph, input: string, { weights, bias }: Linear): string =>
  graph.node('Add', [
    graph.node('MatMul', [input, graph.constant(weights.values, [weights.rows, weights.cols])]),
    graph.constant(bias),
  ]);

/** Eight-bit weights, with a scale for each output. */
export function quantisedLayer(
  graph: OnnxGraph,
  input: string,
  { weights: { rows, cols, values }, bias }: Linear,
): string {
  const scales = new Float32Array(cols).fill(1e-20);
  const rounded = new Int8Array(values.length);
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < cols; j++)
      scales[j] = Math.max(scales[j], Math.abs(values[i * cols + j]) / LARGEST_WEIGHT);
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < cols; j++) rounded[i * cols + j] = Math.round(values[i * cols + j] / scales[j]);
  return graph.node('DynamicQuantizeMatMul', [
    input,
    graph.constant(rounded, [rows, cols]),
    graph.constant(scales),
    '',
    graph.constant(bias),
  ]);
}

export type Layer = typeof floatLayer;

export const layerNorm = (
  graph: OnnxGraph,
  tensors: Tensors,
  input: string,
  name: string,
  output?: string,
): string =>
  graph.node(
    'LayerNormalization',
    [input, graph.constant(tensors(`${name}.weight`)), graph.constant(tensors(`${name}.bias`))],
    { axis: -1, epsilon: { float: 1e-6 } },
    output,
  );

/** `parts` give the queries, the keys and the values, which are made in one product. */
export function selfAttention(
  graph: OnnxGraph,
  layer: Layer,
  input: string,
  parts: Linear[],
  heads: number,
): string {
  const joined = {
    weights: joinColumns(parts.map(({ weights }) => weights)),
    bias: concatenated(
      Float32Array,
      parts.map(({ bias }) => bias),
    ),
  };
  return graph.node('MultiHeadAttention', graph.split(layer(graph, input, joined), 3), { num_heads: heads });
}
