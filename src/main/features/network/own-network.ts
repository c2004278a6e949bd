// A user's own ONNX model: anything that turns one image into numbers.

import type { InferenceSession, Tensor } from 'onnxruntime-node';
import { causeOf } from '../../../api/errors';
import { luma } from '../../../model/features/images';
import { mean } from '../../../model/numeric/arrays';
import { columnMeans } from '../../../model/numeric/pca';
import { UserError } from '../../../model/user-error';
import { LARGEST_SIDE } from '../../formats/model-file/pretrained-schema';
import type { OpenNetwork } from './open-network';
import { standardised } from './pixels';
import { type Runtime, SESSION_OPTIONS } from './runtime';

/** For a network that takes any size. Most were trained at this one. */
const USUAL_SIDE = 224;
const MOST_FEATURES = 16_384;
/** How exporters name the output that is meant as features. */
const FEATURE_NAME = /embed|feat|pool/i;

interface InputLayout {
  name: string;
  isBytes: boolean;
  channelsFirst: boolean;
  channels: number;
  rows: number;
  cols: number;
}

function layoutOf({ inputMetadata }: InferenceSession): InputLayout {
  const [input] = inputMetadata;
  if (inputMetadata.length !== 1 || !input.isTensor)
    throw new Error(`it takes ${inputMetadata.length} inputs, and should take one image`);
  const shape = input.shape.map((size) => (typeof size === 'number' && size > 0 ? size : null));
  const shown = `its input has the shape [${input.shape.join(', ')}]`;
  if (shape.length !== 4) throw new Error(`${shown}, and an image has four dimensions`);
  if ((shape[0] ?? 1) !== 1) throw new Error(`${shown}, so it cannot take one image at a time`);
  if (input.type !== 'float32' && input.type !== 'uint8')
    throw new Error(`its input is of type ${input.type}, and should be float32 or uint8`);
  const isChannels = (size: number | null): boolean => size === 1 || size === 3;
  const channelsFirst = isChannels(shape[1]) || !isChannels(shape[3]);
  const [channels, rows, cols] = channelsFirst ? shape.slice(1) : [shape[3], shape[1], shape[2]];
  if (!isChannels(channels ?? 3)) throw new Error(`${shown}, and should have 1 or 3 channels`);
  if (Math.max(rows ?? 0, cols ?? 0) > LARGEST_SIDE)
    throw new Error(`${shown}, which is over ${LARGEST_SIDE} pixels a side`);
  return {
    name: input.name,
    isBytes: input.type === 'uint8',
    channelsFirst,
    channels: channels ?? 3,
    rows: rows ?? USUAL_SIDE,
    cols: cols ?? USUAL_SIDE,
  };
}

function inputOf(
  { Tensor }: Runtime,
  { isBytes, channelsFirst, channels, rows, cols }: InputLayout,
  rgb: Uint8Array,
): Tensor {
  const pixels = rows * cols;
  const values = isBytes ? new Uint8Array(pixels * channels) : new Float32Array(pixels * channels);
  for (let pixel = 0; pixel < pixels; pixel++) {
    for (let c = 0; c < channels; c++) {
      const at = 3 * pixel;
      const value = channels === 3 ? rgb[at + c] : luma(rgb[at], rgb[at + 1], rgb[at + 2]);
      values[channelsFirst ? c * pixels + pixel : pixel * channels + c] = isBytes
        ? value
        : standardised(value, c);
    }
  }
  return new Tensor(
    isBytes ? 'uint8' : 'float32',
    values,
    channelsFirst ? [1, channels, rows, cols] : [1, rows, cols, channels],
  );
}

/** A grid of features, or a sequence of tokens, is averaged over its positions. */
function vectorOf({ dims, data }: Tensor, channelsFirst: boolean): Float32Array {
  const values = data as Float32Array;
  if (dims.filter((size) => size > 1).length <= 1) return values.slice();
  if (dims.length === 4 && channelsFirst) {
    const positions = dims[2] * dims[3];
    return new Float32Array(dims[1]).map((_, c) => mean(values.subarray(c * positions, (c + 1) * positions)));
  }
  const cols = dims[dims.length - 1];
  return Float32Array.from(columnMeans({ rows: values.length / cols, cols, values }));
}

export async function openOwnNetwork(runtime: Runtime, file: string): Promise<OpenNetwork> {
  const refusal = (error: unknown): UserError =>
    new UserError(`${file} cannot describe images: ${causeOf(error)}.`);
  try {
    const session = await runtime.InferenceSession.create(file, SESSION_OPTIONS).catch((error) => {
      const isOnnx = !/protobuf|does not have a graph|no graph/i.test(String(error));
      throw new Error(
        isOnnx ? `ONNX Runtime could not load it (${causeOf(error)})` : 'it is not an ONNX model',
      );
    });
    const layout = layoutOf(session);
    const outputs = session.outputMetadata.filter((output) => output.isTensor && output.type === 'float32');
    const output = outputs.find(({ name }) => FEATURE_NAME.test(name)) ?? outputs[0];
    if (!output) throw new Error('it has no output of type float32');
    const describe = async (rgb: Uint8Array): Promise<Float32Array> => {
      const results = await session.run({ [layout.name]: inputOf(runtime, layout, rgb) }, [output.name]);
      const vector = vectorOf(results[output.name], layout.channelsFirst);
      if (vector.length < 2 || vector.length > MOST_FEATURES)
        throw new Error(`its output has ${vector.length} values, and should have from 2 to ${MOST_FEATURES}`);
      if (!vector.every(Number.isFinite)) throw new Error('it gives values that are not finite numbers');
      return vector;
    };
    // A fault should show now, and not after a wait.
    await describe(new Uint8Array(3 * layout.rows * layout.cols).map((_, at) => at));
    return {
      release: () => session.release(),
      size: { rows: layout.rows, cols: layout.cols },
      describe: ({ rgb }) => describe(rgb).catch((error) => Promise.reject(refusal(error))),
    };
  } catch (error) {
    throw refusal(error);
  }
}
