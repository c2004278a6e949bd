import type { ReactNode } from 'react';
import { calibrationPlot } from '../../api/figures/judging';
import { calibrationText } from '../../api/judging-wording';
import { useRequest } from '../backend/queries';
import { LineChart } from '../parts/LineChart';
import { useWorkspace } from '../workspace/context';
import { usePlotColours } from './plot-colours';

export function Calibration({ run }: { run: number }): ReactNode {
  const { noun } = useWorkspace();
  const colours = usePlotColours();
  const { data: found, error } = useRequest('scores.calibration', { run });
  if (!found) return <p className="quiet">{error?.message}</p>;
  return (
    <>
      <p>{calibrationText(found, noun.one)}</p>
      <LineChart {...calibrationPlot(found, colours)} />
    </>
  );
}
