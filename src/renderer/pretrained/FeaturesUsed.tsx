import type { ReactNode } from 'react';
import { FEATURE_TITLES } from '../../api/features';
import { percent } from '../../api/wording';
import { isBuiltIn } from '../../model/features/feature-sets';
import { Card } from '../parts/controls';
import type { ShownRun } from '../workspace/context';
import './pretrained.css';

/** Which features the run compared its images by, and what each gave alone. */
export function FeaturesUsed({ run }: { run: ShownRun }): ReactNode {
  const { featureShares = [], partAccuracies, evaluation, settings, warnings } = run;
  // Leaving out one label at a time flatters labels that have near twins.
  const hasTwins = settings.groupBy !== undefined || warnings.some(({ code }) => code === 'unrepresentative');
  const featureTrials = hasTwins ? [] : (run.featureTrials ?? []);
  if (featureShares.length === 0) return null;
  const names = [...new Set([...featureShares, ...featureTrials].map(({ name }) => name))];
  const shown = (value: number | undefined, otherwise: string): string => (value === undefined ? otherwise : percent(value, 0));
  const network = settings.quick ? 'The network, quick' : 'The network';
  return (
    <Card title="What the images were compared by">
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
          {names.map((name) => {
            const share = featureShares.find((each) => each.name === name)?.share;
            return (
              <tr key={name} className={share ? undefined : 'quiet'}>
                <td>{FEATURE_TITLES[name]}</td>
                <td>{isBuiltIn(name) ? 'Built in' : name === 'own' ? run.features?.[0] : network}</td>
                <td>{shown(share, 'not used')}</td>
                {featureTrials.length > 0 && <td>{shown(featureTrials.find((each) => each.name === name)?.accuracy, '–')}</td>}
              </tr>
            );
          })}
        </tbody>
      </table>
      {partAccuracies && (
        <p className="quiet">
          Two methods share the answer. The mixture, which also learns from unlabelled images, got{' '}
          {percent(partAccuracies.mixture, 0)} of your labels right when they were hidden from it. Kernel ridge, which learns from
          the labels only, got {percent(partAccuracies.ridge, 0)}.
          {evaluation?.on === 'cross-validation' && ` Together they got ${percent(evaluation.accuracy, 0)}.`}
        </p>
      )}
    </Card>
  );
}
