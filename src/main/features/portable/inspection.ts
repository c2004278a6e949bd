// An image against the good parts' patches, as in `model/inspection`.
import { INSPECTED_BLOCKS, TOKEN_WIDTH } from '../../../model/features/tokens';
import {
  FORGIVENESS,
  type GoodPatches,
  LARGEST_VALUE,
  LEAST_DISTANCE,
  strangestCount,
  weightOfPatch,
} from '../../../model/inspection/patches';
import { type AlarmRule, spreadOf } from '../../../model/inspection/threshold';
import { range } from '../../../model/numeric/arrays';
import { PATCHES_AT_ONCE, searchGraph } from '../network/patch-search';
import { type Answer, single } from './decision';
import type { SeenTokens } from './pooling';
import { include } from './standard-operators';
import { joined, mapSlices, type Value } from './value';

/** For each patch, 1 less its highest cosine with a good part's. */
function distancesTo(tokens: Value, { directions, owners }: GoodPatches): Value {
  const rounded = tokens.times(LARGEST_VALUE).over(tokens.abs().max().orOne()).rounded();
  const [nearest] = mapSlices(rounded.unit().reshaped(-1, PATCHES_AT_ONCE, TOKEN_WIDTH), (patches) => {
    const handicap = patches.floats(new Float32Array(owners.length));
    return [
      { value: include(searchGraph(directions), { patches, handicap })('nearest'), shape: [PATCHES_AT_ONCE] },
    ];
  });
  return nearest.reshaped(-1).from(1).atLeast(0);
}

export function inspectionAnswer(
  { patches, after }: SeenTokens,
  good: GoodPatches[],
  rule: AlarmRule,
): Answer {
  const side = Math.sqrt(patches);
  const logs = INSPECTED_BLOCKS.map((block, b) =>
    distancesTo(after(block).slice(1, 1 + patches), good[b])
      .plus(LEAST_DISTANCE)
      .log()
      .reshaped(1, patches),
  );
  const distances = joined(logs).mean(0).exp().reshaped(patches);
  const median = distances.sorted('rising', patches).values.at(patches >> 1);
  const heat = distances
    .times(range(patches).map((patch) => weightOfPatch(patch, side)))
    .over(median.apply('Pow', [FORGIVENESS]));
  const anomaly = heat.sorted('falling', strangestCount(patches)).values.mean();
  const margin = anomaly.minus(rule.threshold).over(spreadOf(rule.goodScores));
  const isAlarm = anomaly.isAbove(rule.threshold);
  return {
    probabilities: { value: margin.times([-1, 1]).apply('Sigmoid'), shape: [2] },
    unfamiliar: single(isAlarm),
    predicted: single(isAlarm.as('int64')),
    anomaly: single(anomaly),
    heatmap: { value: heat.reshaped(side, side), shape: [side, side] },
  };
}
