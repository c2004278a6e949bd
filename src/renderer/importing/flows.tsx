import {
  type ImportChoices,
  importSummary,
  predictedText,
  type ReadingChoices,
  type Skipped,
  type TableChoices,
  touchesItems,
} from '../../api/imports';
import type { Role } from '../../api/labels';
import { recoveryText } from '../../api/projects';
import { mergeText } from '../../api/questions';
import type { Warning } from '../../api/warnings';
import { counted } from '../../api/wording';
import { call, hasProject } from '../backend/connection';
import { otherWarnings } from '../dialogs/Assumptions';
import { choose } from '../dialogs/choose';
import { tellOutcome } from '../dialogs/OutcomeDialog';
import { showDialog } from '../parts/Dialog';
import { notify, notifyUndoable } from '../parts/Toasts';

import { askAndCut } from './CutDialog';
import { CANNOT_OPEN_COPY } from './dropped-paths';
import { hasQuestions, ImportDialog } from './ImportDialog';
import { offerKnownProject } from './KnownProjectDialog';
import { type MergeChoice, MergeDialog } from './MergeDialog';
import { offerMatrices } from './offer-matrices';
import { offerPredictions } from './PredictionsDialog';
import { ReadingDialog } from './ReadingDialog';
import { TableDialog } from './TableDialog';

/** Warnings that the range and the bands can answer. */
const ABOUT_READING = /^(range|clipped|low-contrast|guessed-bands)/;

/** Warnings of what the import's dialog has shown already. */
const TOLD_BEFOREHAND = ['no-class', 'another-folder', 'pictures-replaced', 'missing-sources'];

async function announce(summary: string, skipped: Skipped[], warnings: Warning[] = []): Promise<void> {
  if (
    await tellOutcome(
      summary,
      skipped,
      warnings,
      warnings.some(({ code }) => ABOUT_READING.test(code)),
    )
  )
    await changeRangeAndBands();
}

export async function changeRangeAndBands(): Promise<void> {
  const reading = await call('import.reading', {});
  const choices = await showDialog<ReadingChoices>((close) => (
    <ReadingDialog reading={reading} close={close} />
  ));
  if (!choices) return;
  const { reread, skipped, warnings, cancelled } = await call('import.reread', choices);
  const summary = `Changed ${counted(reread, 'image')}.${cancelled ? ' The next import will change the rest.' : ''}`;
  await announce(summary, skipped, warnings);
}

export async function importSources(sources: string[]): Promise<void> {
  if (sources.length === 0) return;
  let survey = await call('import.survey', { sources });
  if (survey.files === 0) {
    // Only its contents tell a Parquet table from a Parquet set of images.
    if (sources.length === 1 && /label table$/.test(survey.skipped[0]?.reason ?? ''))
      return (await offerMatrices(sources[0])) ? undefined : readTable(sources[0]);
    const [cause] = survey.skipped.map(({ path, reason }) => `Could not read ${path}: ${reason}.`);
    throw new Error(cause ?? `There are no files that can be read in ${survey.name}.`);
  }
  const destination = (await hasProject()) ? undefined : await offerKnownProject(sources);
  if (destination === 'cancelled') return;
  // What the project holds bears on what the folder means.
  if (destination === 'opened') survey = await call('import.survey', { sources });
  const forecast = (await hasProject()) ? await call('import.forecast', { sources }) : undefined;
  const choices =
    hasQuestions(survey) || (forecast && touchesItems(forecast))
      ? await showDialog<ImportChoices>((close) => <ImportDialog {...{ sources, survey, forecast, close }} />)
      : ({ folders: 'ignore' } as const);
  if (!choices) return;
  if (!(await hasProject())) await call('project.create', { name: survey.name });
  const report = await call('import.run', { sources, ...choices });
  const offer = report.imported > 0 ? survey.annotations : null;
  const warnings = otherWarnings(report).filter(({ code }) => !TOLD_BEFOREHAND.includes(code));
  const tables = report.imported > 0 ? report.labelTables : [];
  // The files that were skipped are then the annotations, or the tables.
  const skipped = report.skipped.filter(
    ({ path }) => !((offer || tables.length > 0) && /\.(jsonl?|xml|txt|csv|tsv|ya?ml|parquet)$/i.test(path)),
  );
  const unfinished = report.cancelled ? ' Import the same folder again to finish.' : '';

  // An array may hold images or matrices.
  const unit = survey.stacks > 0 ? undefined : 'image';
  await announce(
    importSummary(report, unit) + unfinished + predictedText(report.predicted),
    skipped,
    warnings,
  );
  if (offer) await askAndCut(offer);
  else for (const table of tables) await readTable(table);
}

export async function readTable(file: string): Promise<void> {
  if (!(await hasProject())) throw new Error('Import the images first, and then their table.');
  if ((await call('predictions.recognise', { file })) && (await offerPredictions(file))) return;
  await readLabels(file);
}

async function readLabels(file: string): Promise<void> {
  const choices = await showDialog<TableChoices & { as: Role }>((close) => (
    <TableDialog file={file} close={close} />
  ));
  if (!choices) return;
  const { labelColumn, classes } = await call('labels.table', { file, ...choices, apply: true });
  const column = labelColumn === null ? '' : ` in “${labelColumn}”`;
  notify(`Read the classes${column}.`);
  if (choices.tags && classes[0]) await call('questions.choose', { name: classes[0].name });
}

/** Work on a copy would never reach the user's own file, so one is merged and never opened. */
export async function mergeOrOpen(file: string, isCopy = false): Promise<void> {
  const { project } = await call('app.state', {});
  const isColleagues = project && project.file !== file && project.counts.items > 0;
  const choice = isColleagues
    ? await showDialog<MergeChoice>((close) => (
        <MergeDialog file={file} knownAs={project.author} close={close} />
      ))
    : 'open';
  if (choice === 'open' && isCopy) throw new Error(CANNOT_OPEN_COPY);
  if (choice === 'open') await call('project.open', { file });
  else if (choice) notifyUndoable(mergeText(await call('project.merge', { ...choice, apply: true })));
}

export async function chooseAndMerge(): Promise<void> {
  const [file] = await choose({
    kind: 'file',
    title: 'Merge a colleague’s project',
    extensions: ['skewmix'],
  });
  if (file) await mergeOrOpen(file);
}

export async function chooseAndReadTable(): Promise<void> {
  const [file] = await choose({ kind: 'file', title: 'Read labels from a table' });
  if (file) await readLabels(file);
}

export async function chooseAndJudge(): Promise<void> {
  const [file] = await choose({ kind: 'file', title: 'Choose a table of your model’s predictions' });
  if (file && !(await offerPredictions(file))) await readLabels(file);
}

export async function chooseAndOpen(): Promise<void> {
  const [file] = await choose({ kind: 'file', title: 'Open a project', extensions: ['skewmix'] });
  if (file) await call('project.open', { file });
}

export async function recoverProject(file: string): Promise<void> {
  const recovery = await call('project.recover', { file });
  await call('project.open', { file: recovery.out });
  await announce(
    `${recoveryText(recovery)} This is a new project, and no other file was changed.`,
    [],
    recovery.warnings,
  );
}
