// Where DINOv2's time goes, by ONNX Runtime's own profile.
import { openSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { dinov2Graph, PATCH_VALUES } from '../src/main/features/network/dinov2-graph';
import { loadRuntime, SESSION_OPTIONS } from '../src/main/features/network/runtime';
import { tensorReader } from '../src/main/features/network/safetensors';
import { dataFolder } from '../src/main/home/places';
import { BLOCKS, TOKEN_WIDTH } from '../src/model/features/tokens';
import { groupBy, range, sum } from '../src/model/numeric/arrays';
import { scratch } from './harness';

const GRID = 16;
const IMAGES = 30;
/** Twelve blocks, each with twelve squares of weights, and a product and a sum for each weight. */
const EIGHT_BIT_OPERATIONS = 12 * 12 * TOKEN_WIDTH ** 2 * (1 + GRID ** 2) * 2;

export async function operators() {
  const { InferenceSession, Tensor } = await loadRuntime();
  const tensors = tensorReader(
    openSync(join(dataFolder(), 'pretrained', 'dinov2-small', 'model.safetensors'), 'r'),
  );
  const network = await InferenceSession.create(
    dinov2Graph(tensors, { grid: GRID, blocks: BLOCKS, quantised: true }),
    {
      ...SESSION_OPTIONS,
      enableProfiling: true,
      profileFilePrefix: join(scratch, 'profile'),
    },
  );
  const patches = new Tensor(
    'float32',
    new Float32Array(GRID ** 2 * PATCH_VALUES).map((_, i) => Math.sin(i)),
    [1, GRID ** 2, PATCH_VALUES],
  );
  for (const _ of range(IMAGES)) await network.run({ patches });
  network.endProfiling();
  const file = readdirSync(scratch).find((name) => name.startsWith('profile'));
  const events: { cat: string; dur: number; args: { op_name: string } }[] = JSON.parse(
    readFileSync(join(scratch, file), 'utf8'),
  );
  const byOperator = groupBy(
    events.filter(({ cat }) => cat === 'Node'),
    ({ args }) => args.op_name,
  );
  for (const [name, own] of byOperator) {
    const milliseconds = sum(own.map(({ dur }) => dur)) / IMAGES / 1000;
    const rate =
      name === 'DynamicQuantizeMatMul'
        ? `, ${(EIGHT_BIT_OPERATIONS / milliseconds / 1e6).toFixed(0)} billion operations a second`
        : '';
    console.log(`${name}: ${milliseconds.toFixed(1)} ms${rate}`);
  }
}
