import type { ExportFormat, ExportOption } from '../../api/exports';
import { counted } from '../../api/wording';
import { call } from '../backend/connection';
import { choose } from '../dialogs/choose';
import { tellOutcome } from '../dialogs/OutcomeDialog';
import { chosenKeys } from '../estimates/useGroupings';
import { attempt } from '../parts/Toasts';
import type { WorkspaceState } from '../workspace/context';
import { announceOutcome } from './outcome';

/** A folder has none. */
export const extensionOf = ({ ending }: ExportOption): string | undefined => ending.split('.')[1];

export const exportAs = ({ project, run, ask }: WorkspaceState, format: ExportFormat): Promise<void> =>
  attempt(async () => {
    const option = (await call('export.formats', {})).find(({ name }) => name === format) as ExportOption;
    const extension = extensionOf(option);
    const everyQuestion = project.questions.length > 1 && option.isOfEveryQuestion;
    const [out] = await choose({
      kind: 'save',
      title: extension ? 'Export' : 'Export into a new folder',
      name: project.name + option.ending,
      extensions: extension ? [extension] : undefined,
    });
    if (!out) return;
    const by = chosenKeys(await call('estimates.groupings', {}));
    const subject = everyQuestion ? { everyQuestion } : { run: run?.run };
    const exported = await ask('export.write', { format, out, ...subject, by, forExcel: true });
    const warnings = [...exported.warnings];
    if (everyQuestion && run && run.run !== project.runs[0].run)
      warnings.push({
        code: 'other-run',
        message: `The table holds the latest run of each question, and not run ${run.run}, which is on view.`,
      });
    await announceOutcome('Saved', `Saved ${exported.out}`, warnings);
  });

export const applyModel = ({ run }: WorkspaceState): Promise<void> =>
  attempt(async () => {
    const sources = await choose({ kind: 'folder', title: 'The folder of new images' });
    const [out] =
      sources.length > 0
        ? await choose({
            kind: 'save',
            title: 'Save the predictions',
            name: 'predictions.csv',
            extensions: ['csv'],
          })
        : [];
    if (!out || !run) return;
    const { predicted, skipped, warnings } = await call('export.predictions', {
      model: run.run,
      sources,
      out,
      forExcel: true,
    });
    await tellOutcome(`Saved ${counted(predicted, 'prediction')} to ${out}`, skipped, warnings);
  });
