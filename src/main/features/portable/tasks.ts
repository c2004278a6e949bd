import type { InferenceSession } from 'onnxruntime-node';
import { loadRuntime, SESSION_OPTIONS } from '../network/runtime';
import type { PortableModel } from './portable-model';

/** An image, rows × cols × RGB, or a matrix. */
export interface PortableItem {
  rows: number;
  cols: number;
  data: Uint8Array | Float32Array;
}

/** What a network process does for the export of an ONNX file. */
export function createPortableTasks() {
  let session: InferenceSession | undefined;
  return {
    // Loaded late, so that it does not slow the start of every other job.
    buildPortable: async (model: PortableModel): Promise<Uint8Array> =>
      (await import('./model-graph')).modelGraph(model),
    async openPortable(file: Uint8Array): Promise<void> {
      session = await (await loadRuntime()).InferenceSession.create(file, SESSION_OPTIONS);
    },
    /** The open file's value for each of `outputs`, which hold one number an item. */
    async runPortable({ item, outputs }: { item: PortableItem; outputs: string[] }): Promise<number[]> {
      const { Tensor } = await loadRuntime();
      const { rows, cols, data } = item;
      const input: InferenceSession.FeedsType =
        data instanceof Float32Array
          ? { matrix: new Tensor('float32', data, [1, rows, cols]) }
          : { image: new Tensor('uint8', data, [1, rows, cols, 3]) };
      const results = await (session as InferenceSession).run(input, outputs);
      return outputs.map((name) => Number(results[name].data[0]));
    },
    async closePortable(): Promise<void> {
      await session?.release();
      session = undefined;
    },
  };
}
