import type { ReactNode } from 'react';
import type { Figure } from '../../api/figures/drawing';
import { type QuantilePanel, quantileFigure } from '../../api/figures/quantiles';
import type { FamilyName } from '../../model/mixture/families/family';
import { FAMILY_TITLES } from '../../model/mixture/families/titles';
import type { QuantilePlots } from '../../model/mixture/inference/quantile-plots';
import { Drawing, SaveFigure } from '../parts/Drawing';
import type { Look } from '../workspace/context';
import { useItemNoun } from '../workspace/item-noun';

/** One component's Q–Q plot, beside that of a matrix normal fitted to the same items. */
export function FitCheck({
  family,
  plots,
  look,
}: {
  family: FamilyName;
  plots: QuantilePlots;
  look: Look;
}): ReactNode {
  const noun = useItemNoun();
  const panels: QuantilePanel[] = [
    { title: FAMILY_TITLES[family], points: plots.fitted },
    ...(plots.normal ? [{ title: FAMILY_TITLES.normal, points: plots.normal }] : []),
  ];
  const figureOf = (title: string, shown: QuantilePanel[]): Figure =>
    quantileFigure(title, shown, look.colour);
  return (
    <div className="examples-row">
      <small>Does it fit?</small>
      <div className="panels">
        {panels.map((panel) => (
          <Drawing key={panel.title} figure={figureOf(`Q–Q plot: ${panel.title}`, [panel])} />
        ))}
        <div className="panels-note">
          <small>
            The distances of {noun.count(plots.items)} from the centre, on a log scale, against those of draws
            from the model. Where it fits, the points keep to the grey band.
          </small>
          <SaveFigure name="the Q–Q plots" draw={() => figureOf(`Q–Q plots of ${look.name}`, panels)} />
        </div>
      </div>
    </div>
  );
}
