import { resolve } from 'node:path';
import type { ESTIMATE_REQUESTS } from '../../api/estimates';
import { countsFigure } from '../../api/figures/counts';
import { svgText } from '../../api/figures/drawing';
import { UserError } from '../../model/user-error';
import { countClasses, countsCsv } from '../estimates/counts';
import { markForExcel, writeWhole } from '../export/destination';
import { refuseSource } from '../export/export';
import { listGroupings } from '../store/items/groupings';
import type { Handlers } from './handler';

export const estimateHandlers: Handlers<typeof ESTIMATE_REQUESTS> = {
  'estimates.counts': ({ project }, { run, by }) => countClasses(project, run, by),
  'estimates.groupings': ({ project }) => listGroupings(project),
  'estimates.saveCounts': (session, { run, by, out, shares, figure, forExcel }) =>
    session.perform('export', async ({ signal }) => {
      if (/\.(png|jpe?g|pdf)$/i.test(out))
        throw new UserError('Counts are saved as .csv, or drawn as .svg. The app can also save a PNG.');
      refuseSource(session.project, resolve(out));
      const counts = countClasses(session.project, run, by);
      await writeWhole(
        resolve(out),
        [/\.svg$/i.test(out) ? svgText(countsFigure(counts, { shares, figure })) : countsCsv(counts)],
        signal,
      );
      if (forExcel) await markForExcel(resolve(out), signal);
      return { ...counts, out: resolve(out) };
    }),
};
