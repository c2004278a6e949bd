import type { ReactNode } from 'react';
import { FEATURE_TITLES } from '../../api/features';
import { BUILT_IN_SETS } from '../../model/features/built-in-sets';
import type { FeatureSetName } from '../../model/features/feature-sets';
import { setsOf } from '../../model/features/pretrained-sets';
import { useRequest } from '../backend/queries';
import { Field } from '../fit/Field';
import type { Fitting } from '../fit/useFit';
import { choose } from '../importing/choose';
import { Button, Select } from '../parts/controls';
import { send } from '../parts/Toasts';
import { installFromFolder, installNetwork, NETWORK_TERMS } from './install';

/** No file has an empty path. */
const ANOTHER_FILE = '';

/** The automatic recipe's choice of network and of features. */
export function NetworkSettings({ fitting: { settings, change } }: { fitting: Fitting }): ReactNode {
  const installed = useRequest('pretrained.status', {}).data?.installed;
  const { pretrained = 'auto', quick, descriptor } = settings;
  const [isOurs, isOwn] = [pretrained === 'auto', pretrained !== 'auto' && pretrained !== 'none'];

  async function pick(choice: string): Promise<void> {
    const [picked] =
      choice === ANOTHER_FILE ? await choose({ kind: 'file', title: 'Choose an ONNX model', extensions: ['onnx'] }) : [choice];
    if (picked) change({ pretrained: picked === 'auto' ? undefined : picked, quick: undefined, descriptor: undefined });
  }
  const networks: [string, string][] = [
    ['auto', installed ? 'Pretrained' : 'Pretrained, once installed'],
    ['none', 'None'],
    ...(isOwn ? [[pretrained, pretrained.split(/[\\/]/).pop()] as [string, string]] : []),
    [ANOTHER_FILE, 'My own ONNX file…'],
  ];
  const sets: FeatureSetName[] = [...BUILT_IN_SETS, ...(isOurs && installed ? setsOf(false) : [])];
  return (
    <>
      <Field name="Network" help={isOurs ? NETWORK_TERMS : undefined}>
        <Select label="Network" value={pretrained} options={networks} onChange={(choice) => void pick(choice)} />
      </Field>
      {isOurs && (
        <div className="row network-actions">
          {installed ? (
            <Button className="small" onClick={() => send('pretrained.remove', {})}>
              Remove the network
            </Button>
          ) : (
            <>
              <Button className="small" onClick={() => void installNetwork()}>
                Download it
              </Button>
              <Button className="small" onClick={() => void installFromFolder()}>
                From a folder…
              </Button>
            </>
          )}
        </div>
      )}
      {isOurs && installed && (
        <Field name="Detail" help="Quick is four times as fast, for large collections. It is less accurate.">
          <Select
            label="Detail"
            value={quick ? 'quick' : 'full'}
            options={[
              ['full', 'Full, 224 pixels'],
              ['quick', 'Quick, 112 pixels'],
            ]}
            onChange={(detail) => change({ quick: detail === 'quick' || undefined })}
          />
        </Field>
      )}
      {!isOwn && (
        <Field name="Descriptor" help="What the images are compared by.">
          <Select<FeatureSetName | ''>
            label="Descriptor"
            value={descriptor ?? ''}
            options={[['', 'Automatic'], ...sets.map((name): [FeatureSetName, string] => [name, FEATURE_TITLES[name]])]}
            onChange={(name) => change({ descriptor: name || undefined })}
          />
        </Field>
      )}
    </>
  );
}
