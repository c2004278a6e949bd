// The two towers of SigLIP (Zhai and others, 2023) as ONNX graphs, built from the authors' weights.
import { range } from '../../../model/numeric/arrays';
import {
  floatLayer,
  type Layer,
  type Linear,
  layerNorm,
  linearOf,
  quantisedLayer,
  selfAttention,
  type Tensors,
} from './layers';
import { OnnxGraph } from './onnx-graph';

export const WIDTH = 768;
export const SIDE = 224;
export const PATCH_SIDE = 16;
export const PATCHES = (SIDE / PATCH_SIDE) ** 2;
/** A text is padded to this many tokens. */
export const TEXT_LENGTH = 64;
const BLOCKS = 12;
const HEADS = 12;

/** The runtime takes one scale for a whole input, and a few tokens are far larger than the rest. This gives each token its own.
 * Texts need it in every layer, and images only where the values are largest, after the GELU. */
const tokenwiseLayer: Layer = (graph, input, { weights, bias }) => {
  const sizes = graph.node('ReduceMax', [graph.node('Abs', [input])], { axes: [-1] });
  const product = quantisedLayer(graph, graph.node('Div', [input, sizes]), {
    weights,
    bias: bias.map(() => 0),
  });
  return graph.node('Add', [graph.node('Mul', [product, sizes]), graph.constant(bias)]);
};

function perceptron(graph: OnnxGraph, tensors: Tensors, input: string, name: string, first: Layer): string {
  const hidden = graph.node('FastGelu', [first(graph, input, linearOf(tensors, `${name}.fc1`))]);
  return tokenwiseLayer(graph, hidden, linearOf(tensors, `${name}.fc2`));
}

function encoder(graph: OnnxGraph, tensors: Tensors, tower: string, embedded: string, layer: Layer): string {
  const positions = tensors(`${tower}.embeddings.position_embedding.weight`);
  let tokens = graph.node('Add', [embedded, graph.constant(positions, [1, positions.length / WIDTH, WIDTH])]);
  for (const block of range(BLOCKS)) {
    const name = `${tower}.encoder.layers.${block}`;
    const parts = ['q', 'k', 'v'].map((part) => linearOf(tensors, `${name}.self_attn.${part}_proj`));
    const attended = selfAttention(
      graph,
      layer,
      layerNorm(graph, tensors, tokens, `${name}.layer_norm1`),
      parts,
      HEADS,
    );
    tokens = graph.node('Add', [
      tokens,
      layer(graph, attended, linearOf(tensors, `${name}.self_attn.out_proj`)),
    ]);
    const normalised = layerNorm(graph, tensors, tokens, `${name}.layer_norm2`);
    tokens = graph.node('Add', [tokens, perceptron(graph, tensors, normalised, `${name}.mlp`, layer)]);
  }
  return tokens;
}

/** The input `patches` is 1 × PATCHES × WIDTH, and the output `embedding` is 1 × 1 × WIDTH. */
export function imageTower(tensors: Tensors): Uint8Array {
  const graph = new OnnxGraph();
  const embedded = floatLayer(graph, 'patches', linearOf(tensors, 'vision_model.embeddings.patch_embedding'));
  const tokens = layerNorm(
    graph,
    tensors,
    encoder(graph, tensors, 'vision_model', embedded, quantisedLayer),
    'vision_model.post_layernorm',
  );

  // One learned query attends to the patches. Its three projections are stored as one.
  const head = 'vision_model.head';
  const projection = (part: number): Linear =>
    linearOf((name) => {
      const all = tensors(`${head}.attention.in_proj_${name.slice(1)}`);
      return all.subarray((part * all.length) / 3, ((part + 1) * all.length) / 3);
    }, '');
  const query = floatLayer(graph, graph.constant(tensors(`${head}.probe`), [1, 1, WIDTH]), projection(0));
  const [keys, values] = [1, 2].map((part) => floatLayer(graph, tokens, projection(part)));
  const attended = graph.node('MultiHeadAttention', [query, keys, values], { num_heads: HEADS });
  const pooled = floatLayer(graph, attended, linearOf(tensors, `${head}.attention.out_proj`));
  const normalised = layerNorm(graph, tensors, pooled, `${head}.layernorm`);
  graph.node(
    'Add',
    [pooled, perceptron(graph, tensors, normalised, `${head}.mlp`, quantisedLayer)],
    {},
    'embedding',
  );
  return graph.encode({ patches: [1, PATCHES, WIDTH] }, { embedding: [1, 1, WIDTH] });
}

/** The input `tokens` and the output `embeddings` are 1 × TEXT_LENGTH × WIDTH. The last position stands for the text. */
export function textTower(tensors: Tensors): Uint8Array {
  const graph = new OnnxGraph();
  const tokens = layerNorm(
    graph,
    tensors,
    encoder(graph, tensors, 'text_model', 'tokens', tokenwiseLayer),
    'text_model.final_layer_norm',
  );
  graph.node('Identity', [floatLayer(graph, tokens, linearOf(tensors, 'text_model.head'))], {}, 'embeddings');
  return graph.encode({ tokens: [1, TEXT_LENGTH, WIDTH] }, { embeddings: [1, TEXT_LENGTH, WIDTH] });
}

/** A token's embedding is stored as a 32-bit scale and then a byte for each value. */
export const TOKEN_BYTES = 4 + WIDTH;

export function vocabulary(tensors: Tensors): Uint8Array {
  const values = tensors('text_model.embeddings.token_embedding.weight');
  const stored = Buffer.alloc((values.length / WIDTH) * TOKEN_BYTES);
  for (let token = 0; token * WIDTH < values.length; token++) {
    const row = values.subarray(token * WIDTH, (token + 1) * WIDTH);
    const scale = Math.fround(Math.max(1e-20, ...row.map(Math.abs)) / 127);
    stored.writeFloatLE(scale, token * TOKEN_BYTES);
    for (let j = 0; j < WIDTH; j++) stored.writeInt8(Math.round(row[j] / scale), token * TOKEN_BYTES + 4 + j);
  }
  return stored;
}
