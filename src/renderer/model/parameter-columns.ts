// The columns of the table of parameters, and their colour scales.
import type { HeatScale } from '../../api/colours';
import { type Extent, extentOf, type HeatColumn } from '../../api/figures/matrices';
import type { ComponentView } from '../../api/runs';
import type { FamilyName } from '../../model/mixture/families/family';
import type { Matrix } from '../../model/numeric/stack';

export interface MixtureView {
  family: FamilyName;
  components: ComponentView[];
}

export type ParameterName = 'M' | 'mean' | 'A' | 'Sigma' | 'Psi';
export type ParameterColumn = HeatColumn & { name: ParameterName };

const TITLES: Record<ParameterName, string> = {
  mean: 'Mean',
  M: 'Location M',
  A: 'Skewness A',
  Sigma: 'Row scale Σ',
  Psi: 'Column scale Ψ',
};

/** A matrix that spans less than this share of the widest on its scale would be drawn in one flat colour. */
const LEAST_SPAN = 1 / 6;

/** One scale for all of these, so that they can be compared by eye. Null where one would then be blank. */
function commonExtent(given: (Matrix | null)[], scale: HeatScale): Extent | null {
  const matrices = given.filter((matrix) => matrix !== null);
  const spans = matrices.map((matrix) => extentOf([matrix], scale)).map(([low, high]) => high - low);
  // One that is constant is flat on any scale.
  const narrowest = Math.min(...spans.filter((span) => span > 0));
  return narrowest < LEAST_SPAN * Math.max(...spans) ? null : extentOf(matrices, scale);
}

/** `levels` is the scale for values like the items' own. The mean comes first, because near the normal M and A mean little. */
export function parameterColumns(
  { family, components }: MixtureView,
  levels: HeatScale,
  shown: 'estimates' | 'errors',
): ParameterColumn[] {
  const matricesOf = (name: ParameterName): (Matrix | null)[] =>
    components.map(
      ({ matrices, errors }) => (shown === 'errors' ? errors?.matrices : matrices)?.[name] ?? null,
    );
  const names: ParameterName[] =
    family === 'normal' ? ['M', 'Sigma', 'Psi'] : ['mean', 'M', 'A', 'Sigma', 'Psi'];
  return names
    .filter((name) => matricesOf(name).some(Boolean))
    .map((name) => {
      const matrices = matricesOf(name);
      const isLevel = shown === 'estimates' && (name === 'M' || name === 'mean');
      const scale = isLevel ? levels : shown === 'errors' ? 'sequential' : 'diverging';
      const ofBoth = isLevel ? commonExtent([...matricesOf('M'), ...matricesOf('mean')], scale) : null;
      return { name, title: TITLES[name], scale, matrices, extent: ofBoth ?? commonExtent(matrices, scale) };
    });
}
