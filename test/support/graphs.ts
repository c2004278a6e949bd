import { Tensor } from 'onnxruntime-node';
import { type DataType, OnnxGraph } from '../../src/main/features/network/onnx-graph';
import { loadRuntime, SESSION_OPTIONS } from '../../src/main/features/network/runtime';
import { Value } from '../../src/main/features/portable/value';

/** Builds a graph around one stage. The function that it returns gives each output as plain numbers. */
export async function stage(
  types: Record<string, DataType>,
  build: (inputs: Record<string, Value>) => Record<string, Value>,
) {
  const graph = new OnnxGraph();
  const inputs = Object.entries(types).map(([name, type]) => new Value(graph, name, type));
  const outputs = Object.entries(
    build(Object.fromEntries(inputs.map((input) => [input.name, input]))),
  ).filter(([, value]) => value);
  for (const [name, value] of outputs) graph.node('Identity', [value.name], {}, name);
  const file = graph.encode(
    Object.fromEntries(inputs.map(({ name, type }) => [name, { type }])),
    Object.fromEntries(outputs.map(([name, { type }]) => [name, { type }])),
  );
  return openGraph(file);
}

export async function openGraph(file: Uint8Array) {
  const { InferenceSession } = await loadRuntime();
  const session = await InferenceSession.create(file, SESSION_OPTIONS);
  return async (feeds: Record<string, Tensor>): Promise<Record<string, number[]>> =>
    Object.fromEntries(
      Object.entries(await session.run(feeds)).map(([name, { data }]) => [
        name,
        Array.from(data as Float32Array, Number),
      ]),
    );
}

export const floats = (values: ArrayLike<number>, ...shape: number[]) =>
  new Tensor('float32', Float32Array.from(values), shape.length > 0 ? shape : [values.length]);

export const bytes = (values: Uint8Array, ...shape: number[]) =>
  new Tensor('uint8', Uint8Array.from(values), shape);

/** NaN where the lengths differ, so that no comparison passes. */
export function largestGap(found: ArrayLike<number>, expected: ArrayLike<number>): number {
  if (found.length !== expected.length) return Number.NaN;
  return Array.from(found).reduce((most, value, i) => Math.max(most, Math.abs(value - expected[i])), 0);
}
