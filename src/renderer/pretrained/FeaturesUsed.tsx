import type { ReactNode } from 'react';
import { FEATURE_TITLES } from '../../api/features';
import { givesSet, NETWORKS } from '../../api/pretrained';
import { percent } from '../../api/wording';
import { isBuiltIn, type SetId } from '../../model/features/feature-sets';
import { Card } from '../parts/controls';
import type { ShownRun } from '../workspace/context';
import './pretrained.css';

const isSameAs =
  (set: SetId) =>
  (other: SetId): boolean =>
    set.name === other.name && set.network === other.network;

/** Which features the run compared its images by, and what each gave alone. */
export function FeaturesUsed({ run }: { run: ShownRun }): ReactNode {
  const { featureShares = [], partAccuracies, namesWeight, settings, warnings } = run;
  // Leaving out one label at a time flatters labels that have near twins.
  const hasTwins = settings.groupBy !== undefined || warnings.some(({ code }) => code === 'unrepresentative');
  const featureTrials = hasTwins ? [] : (run.featureTrials ?? []);
  if (featureShares.length === 0) return null;
  const unused = featureTrials.filter((trial) => !featureShares.some(isSameAs(trial)));
  const sets: SetId[] = [...featureShares, ...unused];
  const shown = (value: number | undefined, otherwise: string): string =>
    value === undefined ? otherwise : percent(value, 0);
  function sourceOf(set: SetId): string | undefined {
    if (isBuiltIn(set.name)) return 'Built in';
    const network = NETWORKS.find((each) => givesSet(each, set));
    if (!network) return set.network ?? run.features?.[0];
    return settings.quick && network.sides.quick < network.sides.full
      ? `${network.title}, quick`
      : network.title;
  }
  return (
    <Card title="The features that it compared">
      <table className="data features-used">
        <thead>
          <tr>
            <th>Features</th>
            <th>From</th>
            <th>Share in this run</th>
            {featureTrials.length > 0 && (
              <th title="Each label was predicted from the others, by kernel ridge on these features">
                Labels right with it alone
              </th>
            )}
          </tr>
        </thead>
        <tbody>
          {sets.map((set) => {
            const share = featureShares.find(isSameAs(set))?.share;
            return (
              <tr key={`${set.network} ${set.name}`} className={share ? undefined : 'quiet'}>
                <td>{FEATURE_TITLES[set.name]}</td>
                <td>{sourceOf(set)}</td>
                <td>{shown(share, 'not used')}</td>
                {featureTrials.length > 0 && (
                  <td>{shown(featureTrials.find(isSameAs(set))?.accuracy, '–')}</td>
                )}
              </tr>
            );
          })}
        </tbody>
      </table>
      {namesWeight !== undefined && run.labelled > 0 && (
        <p className="quiet">
          {namesWeight > 0
            ? `The names of the classes guided this run, with a weight of ${namesWeight} out of 1.`
            : 'Your labels did not bear out the names of the classes, so the names were not used.'}
        </p>
      )}
      {partAccuracies && (
        <p className="quiet">
          Two methods share the answer. The mixture, which also learns from what has no label, got{' '}
          {percent(partAccuracies.mixture, 0)} of your labels right when they were hidden from it. Kernel
          ridge, which learns from the labels {namesWeight ? 'and the names' : 'only'}, got{' '}
          {percent(partAccuracies.ridge, 0)}.
        </p>
      )}
    </Card>
  );
}
