import type { ReactNode } from 'react';
import { FEATURE_TITLES } from '../../api/features';
import { type InstallableNetwork, NETWORKS, TEXT_NETWORK, termsOf } from '../../api/pretrained';
import { BUILT_IN_SETS } from '../../model/features/built-in-sets';
import type { FeatureSetName } from '../../model/features/feature-sets';
import { setsOf } from '../../model/features/pretrained-sets';
import { choose } from '../dialogs/choose';
import { Button, Select } from '../parts/controls';
import { Field } from '../parts/Field';
import { send } from '../parts/Toasts';
import { installFromFolder, installNetwork, useInstalled } from '../runs/install-network';
import type { Fitting } from '../workspace/task-view';

/** No file has an empty path. */
const ANOTHER_FILE = '';
/** A chosen file has a whole path, so none has this one. */
const PORTABLE = 'portable';

function Installing({
  network,
  isInstalled,
}: {
  network: InstallableNetwork;
  isInstalled: boolean;
}): ReactNode {
  return (
    <section className="network-entry" aria-label={network.title}>
      <small>
        {termsOf(network)} It {network.purpose}.
      </small>
      <div className="row">
        {isInstalled ? (
          <Button className="small" onClick={() => send('pretrained.remove', { name: network.name })}>
            Remove {network.title}
          </Button>
        ) : (
          <>
            <Button className="small" onClick={() => void installNetwork(network)}>
              Download it
            </Button>
            <Button className="small" onClick={() => void installFromFolder(network)}>
              From a folder…
            </Button>
          </>
        )}
      </div>
    </section>
  );
}

/** The automatic recipe's choice of network and of features. */
export function NetworkSettings({ fitting: { settings, change } }: { fitting: Fitting }): ReactNode {
  const installed = useInstalled() ?? [];
  const { pretrained = 'auto', quick, descriptor, portable } = settings;
  const isOurs = pretrained === 'auto';
  const isOwn = pretrained !== 'auto' && pretrained !== 'none';

  async function pick(choice: string): Promise<void> {
    const [picked] =
      choice === ANOTHER_FILE
        ? await choose({ kind: 'file', title: 'Choose an ONNX model', extensions: ['onnx'] })
        : [choice];
    if (!picked) return;
    change({
      pretrained: picked === 'auto' || picked === PORTABLE ? undefined : picked,
      portable: picked === PORTABLE || undefined,
      quick: undefined,
      descriptor: undefined,
    });
  }
  const networks: [string, string][] = [
    ['auto', installed.length > 0 ? 'Pretrained' : 'Pretrained, once installed'],
    [PORTABLE, 'Pretrained alone, for an ONNX file'],
    ['none', 'None'],
    ...(isOwn ? [[pretrained, pretrained.split(/[\\/]/).pop()] as [string, string]] : []),
    [ANOTHER_FILE, 'My own ONNX file…'],
  ];
  const sets: FeatureSetName[] = [
    ...(portable ? [] : BUILT_IN_SETS),
    ...(isOurs ? installed.flatMap(({ yields }) => setsOf(yields)) : []),
  ];
  return (
    <>
      <Field name="Network">
        <Select
          label="Network"
          value={portable ? PORTABLE : pretrained}
          options={networks}
          onChange={(choice) => void pick(choice)}
        />
      </Field>
      {isOurs &&
        NETWORKS.map((network) => (
          <Installing key={network.name} network={network} isInstalled={installed.includes(network)} />
        ))}
      {isOurs && installed.includes(TEXT_NETWORK) && (
        <Field name="Class names" help="The names guide the fit, as far as your labels bear them out.">
          <Select
            label="Class names"
            value={settings.names ?? 'auto'}
            options={[
              ['auto', 'Use them'],
              ['none', 'Ignore them'],
            ]}
            onChange={(names) => change({ names: names === 'none' ? names : undefined })}
          />
        </Field>
      )}
      {isOurs && installed.some(({ sides }) => sides.quick < sides.full) && (
        <Field name="Detail" help="Quick is three times as fast, for large collections. It is less accurate.">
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
        <Field name="Descriptor" help="Which features are compared.">
          <Select<FeatureSetName | ''>
            label="Descriptor"
            value={descriptor ?? ''}
            options={[
              ['', 'Automatic'],
              ...sets.map((name): [FeatureSetName, string] => [name, FEATURE_TITLES[name]]),
            ]}
            onChange={(name) => change({ descriptor: name || undefined })}
          />
        </Field>
      )}
    </>
  );
}
