// DINOv2's small vision transformer (Oquab and others, 2023) as an ONNX graph, built from the authors' weights.

import { TOKEN_WIDTH } from '../../../model/features/tokens';
import { clamp, range } from '../../../model/numeric/arrays';
import { type Dense, denseFrom } from '../../../model/numeric/dense';
import { floatLayer, layerNorm, linearOf, quantisedLayer, selfAttention, type Tensors } from './layers';
import { OnnxGraph } from './onnx-graph';

export const PATCH_PIXELS = 14;
export const PATCH_VALUES = 3 * PATCH_PIXELS ** 2;
const HEADS = 6;
/** The weights hold position embeddings for this many patches a side. */
const STORED_GRID = 37;
/** The parameter of PyTorch's bicubic kernel. */
const CUBIC = -0.75;

/** The four stored positions around position `index` of `grid`, and their bicubic weights. */
function cubicTaps(index: number, grid: number): { at: number; weight: number }[] {
  const centre = ((index + 0.5) * STORED_GRID) / grid - 0.5;
  return [-1, 0, 1, 2].map((offset) => {
    const d = Math.abs(Math.floor(centre) + offset - centre);
    return {
      at: clamp(Math.floor(centre) + offset, 0, STORED_GRID - 1),
      weight: d <= 1 ? ((CUBIC + 2) * d - (CUBIC + 3)) * d * d + 1 : CUBIC * (((d - 5) * d + 8) * d - 4),
    };
  });
}

/** grid² × width, from `stored`, whose first row is the class token's. */
function patchPositions(stored: Float32Array, grid: number): Dense {
  const taps = range(grid).map((index) => cubicTaps(index, grid));
  return denseFrom(grid * grid, TOKEN_WIDTH, (patch, j) => {
    let total = 0;
    for (const y of taps[Math.floor(patch / grid)])
      for (const x of taps[patch % grid])
        total += y.weight * x.weight * stored[(1 + y.at * STORED_GRID + x.at) * TOKEN_WIDTH + j];
    return total;
  });
}

export interface GraphOptions {
  /** Patches along each side of the image. */
  grid: number;
  /** The blocks, counted from 1, after which tokens are wanted. */
  blocks: readonly number[];
  quantised: boolean;
}

/**
 * The input `patches` is 1 × grid² × PATCH_VALUES, each patch channel by channel. Each output `block<n>` is
 * 1 × (1 + grid²) × TOKEN_WIDTH, the class token first, and has passed the final layer norm.
 */
export function dinov2Graph(tensors: Tensors, { grid, blocks, quantised }: GraphOptions): Uint8Array {
  const graph = new OnnxGraph();
  const layer = quantised ? quantisedLayer : floatLayer;
  const normalised = (input: string, name: string, output?: string): string =>
    layerNorm(graph, tensors, input, name, output);

  const positions = tensors('embeddings.position_embeddings');
  const classToken = tensors('embeddings.cls_token').map((value, j) => value + positions[j]);
  const embedded = graph.node('Add', [
    floatLayer(graph, 'patches', linearOf(tensors, 'embeddings.patch_embeddings.projection')),
    graph.constant(patchPositions(positions, grid).values, [1, grid * grid, TOKEN_WIDTH]),
  ]);
  let tokens = graph.node('Concat', [graph.constant(classToken, [1, 1, TOKEN_WIDTH]), embedded], { axis: 1 });

  for (let block = 1; block <= Math.max(...blocks); block++) {
    const name = `encoder.layer.${block - 1}`;
    const parts = ['query', 'key', 'value'].map((part) =>
      linearOf(tensors, `${name}.attention.attention.${part}`),
    );
    const attended = selfAttention(graph, layer, normalised(tokens, `${name}.norm1`), parts, HEADS);
    const projection = linearOf(
      tensors,
      `${name}.attention.output.dense`,
      tensors(`${name}.layer_scale1.lambda1`),
    );
    tokens = graph.node('Add', [tokens, layer(graph, attended, projection)]);

    const hidden = graph.node('Gelu', [
      layer(graph, normalised(tokens, `${name}.norm2`), linearOf(tensors, `${name}.mlp.fc1`)),
    ]);
    tokens = graph.node('Add', [
      tokens,
      layer(graph, hidden, linearOf(tensors, `${name}.mlp.fc2`, tensors(`${name}.layer_scale2.lambda1`))),
    ]);
    if (blocks.includes(block)) normalised(tokens, 'layernorm', `block${block}`);
  }
  return graph.encode(
    { patches: [1, grid * grid, PATCH_VALUES] },
    Object.fromEntries(blocks.map((block) => [`block${block}`, [1, 1 + grid * grid, TOKEN_WIDTH]])),
  );
}
