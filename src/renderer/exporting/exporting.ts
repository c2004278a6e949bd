import { type ExportFormat, type ExportOption, splitSentence } from '../../api/exports';
import { agreementSentence } from '../../api/portable';
import type { ProjectSummary } from '../../api/projects';
import { call } from '../backend/connection';
import { choose } from '../dialogs/choose';
import { chosenKeys } from '../estimates/useGroupings';
import { attempt } from '../parts/Toasts';
import { requirePortable } from '../runs/portable-fit';
import type { WorkspaceState } from '../workspace/context';
import { announceOutcome } from './outcome';

/** A folder has none. */
export const extensionOf = ({ ending }: ExportOption): string | undefined => ending.split('.')[1];

/** Nothing inside most files says which question they answer. */
function nameWithQuestion({ name, question, questions }: ProjectSummary): string {
  return questions.length > 1 ? `${name}-${question.name.replace(/[^\p{L}\p{N}]+/gu, '-')}` : name;
}

export const exportAs = ({ project, run, ask }: WorkspaceState, format: ExportFormat): Promise<void> =>
  attempt(async () => {
    const option = (await call('export.formats', {})).find(({ name }) => name === format) as ExportOption;
    if (format === 'onnx' && run && !(await requirePortable(run.run))) return;
    const extension = extensionOf(option);
    const everyQuestion = project.questions.length > 1 && option.isOfEveryQuestion;
    const [out] = await choose({
      kind: 'save',
      title: extension ? 'Export' : 'Export into a new folder',
      name: (everyQuestion ? project.name : nameWithQuestion(project)) + option.ending,
      extensions: extension ? [extension] : undefined,
    });
    if (!out) return;
    const by = chosenKeys(await call('estimates.groupings', {}), project);
    const subject = everyQuestion ? { everyQuestion } : { run: run?.run };
    const exported = await ask('export.write', { format, out, ...subject, by, forExcel: true });
    const warnings = [...exported.warnings];
    if (everyQuestion && run && run.run !== project.runs[0].run)
      warnings.push({
        code: 'other-run',
        message: `The table holds the latest run of each question, and not run ${run.run}, which is on view.`,
      });
    const about = agreementSentence(exported) + splitSentence(exported);
    await announceOutcome('Saved', `Saved ${exported.out}${about && `.${about}`}`, warnings);
  });
