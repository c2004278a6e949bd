import { composeSpectrum, spectrumOf, sumOf } from '../../numeric/symmetric';
import { fitVariances, orientationParameters, type ScaleStructure } from './structure';

/** The same eigenvalues in every component, along its own axes. */
export const sharedShape: ScaleStructure = {
  code: 'EV',
  title: 'Shared shape',
  parameters: (order, components) => order - 1 + components * orientationParameters(order),
  vectorsNeeded: (order) => order,
  estimate(components, order) {
    const spectra = components.map(({ scatter }) => spectrumOf(scatter, order));
    const shape = sumOf(spectra.map(({ values }) => values));
    for (const [k, { values, vectors }] of spectra.entries())
      composeSpectrum(components[k].scale, { values: fitVariances(shape, values), vectors }, order);
    return true;
  },
};
