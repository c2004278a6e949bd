import { DEFAULT_NETWORK, termsOf } from '../../api/pretrained';
import { isBuiltIn } from '../../model/features/feature-sets';
import { call } from '../backend/connection';
import { runCommand } from '../parts/commands';
import { confirm } from '../parts/prompts';
import { changeSettings, chosenSettings } from '../workspace/fit-choices';
import { installNetwork } from './install-network';

const OFFER =
  'A portable model uses the pretrained network instead. Its accuracy may differ, so look at its score, and then export it.';

/** Resolves with whether the run can be written as an ONNX file. If not, it offers a fit that can. */
export async function requirePortable(run: number): Promise<boolean> {
  const obstacle = await call('export.obstacle', { run });
  if (!obstacle) return true;
  const { installed } = await call('pretrained.status', {});
  const isWanted = await confirm(
    'Fit a portable model?',
    [obstacle.message, OFFER, ...(installed ? [] : [termsOf(DEFAULT_NETWORK)])].join(' '),
    installed ? 'Fit it' : 'Download and fit',
  );
  if (isWanted && (installed || (await installNetwork(DEFAULT_NETWORK)))) {
    const { descriptor } = chosenSettings.get();
    changeSettings({
      portable: true,
      pretrained: undefined,
      descriptor: descriptor && isBuiltIn(descriptor) ? undefined : descriptor,
    });
    runCommand('classify');
  }
  return false;
}
