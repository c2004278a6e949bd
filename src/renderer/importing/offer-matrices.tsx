import { importSummary, predictedText } from '../../api/imports';
import type { MatrixChoices } from '../../api/matrix-tables';
import { call, hasProject } from '../backend/connection';
import { tellOutcome } from '../dialogs/OutcomeDialog';
import { showDialog } from '../parts/Dialog';
import { offerKnownProject } from './KnownProjectDialog';
import { MatrixDialog } from './MatrixDialog';

/** False if the table holds no measurements, and so is still to be read as something else. */
export async function offerMatrices(file: string): Promise<boolean> {
  if (!(await call('matrices.recognise', { file }))) return false;
  if (!(await hasProject()) && (await offerKnownProject([file], 'table')) === 'cancelled') return true;
  const choices = await showDialog<MatrixChoices>((close) => <MatrixDialog file={file} close={close} />);
  if (!choices) return true;
  const name = file.replace(/^.*[\\/]|\.\w+$/g, '');
  if (!(await hasProject())) await call('project.create', { name });
  const report = await call('matrices.import', { file, ...choices });
  // The dialog has shown the other warnings.
  const warnings = report.warnings.filter(({ code }) => ['labels-kept', 'not-predicted'].includes(code));
  await tellOutcome(
    importSummary(report, 'matrix') + predictedText(report.predicted),
    report.skipped,
    warnings,
  );
  return true;
}
