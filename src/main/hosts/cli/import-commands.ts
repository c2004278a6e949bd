import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InvalidArgumentError, Option } from 'commander';
import { type Assume, type Assumption, joinedField } from '../../../api/assumptions';
import {
  ARRAY_MEANINGS,
  CHANGED_PIXELS,
  type ClassSource,
  FOLDER_MEANINGS,
  importSummary,
  predictedText,
  type ReadingChoices,
  type Skipped,
} from '../../../api/imports';
import { ROLES } from '../../../api/labels';
import { TIME_CHOICES } from '../../../api/matrix-tables';
import type { Call } from '../../../api/requests';
import { ROW, tallyText } from '../../../api/tally';
import type { Warning } from '../../../api/warnings';
import { counted } from '../../../api/wording';
import { UserError } from '../../../model/user-error';
import { mayHoldAnnotations } from '../../reading/annotations/files';
import { hasTableName } from '../../reading/file-names';
import { interval } from './arguments';
import type { Context } from './context';
import { longArgument, matrixChoicesOf, namesIn, tableText, wideArgument } from './matrix-options';
import { failWithField, failWithFlags, withFlags } from './remedies';
import { print, table, warn, warnSkipped } from './terminal';

export const onOption = (): Option =>
  new Option('--on <field>', "the table's rows name this field's values, such as patients, and not files");

/** `--on` is a short way to choose one assumption. */
export const assumedBy = ({ assume, on }: { assume?: Assume; on?: string }): Assume =>
  on === undefined ? assume : { ...assume, join: on };

export const assumeOption = (): Option =>
  new Option(
    '--assume <name=value>',
    'choose otherwise than Skewmix did; give it once for each assumption',
  ).argParser((pair: string, earlier: object = {}) => {
    const [, name, value] = /^([^=]+)=(.+)$/s.exec(pair) ?? [];
    if (!value) throw new InvalidArgumentError('Expected a name and a value, such as masks=import.');
    return { ...earlier, [name]: value };
  });

/** Adds to each assumption's warning the flags that would choose otherwise. */
export function withOtherChoices<Report extends { warnings: Warning[]; assumptions: Assumption[] }>(
  report: Report,
): Report {
  const warnings = report.warnings.map(({ code, message }) => {
    const { value, options = [] } = report.assumptions.find(({ name }) => name === code) ?? {};
    const others = options.flatMap((each) =>
      each.value === value ? [] : ` To ${each.deed}, give --assume "${code}=${each.value}".`,
    );
    return { code, message: others.length > 0 ? message + others.join('') : withFlags(message) };
  });
  return { ...report, warnings };
}

/** Windows' shells pass a wildcard on as it is. Only the last part of a path may have one. */
export function expandWildcards(source: string): string[] {
  const folder = dirname(source);
  const name = basename(source);
  if (existsSync(source) || !/[*?]/.test(name) || !existsSync(folder)) return [source];
  const pattern = new RegExp(
    `^(?!\\.)${name
      .replace(/[.+^${}()|[\]\\]/g, '\\$&')
      .replaceAll('?', '.')
      .replaceAll('*', '.*')}$`,
    'is',
  );
  const found = readdirSync(folder).filter((each) => pattern.test(each));
  return found.length > 0 ? found.sort().map((each) => join(folder, each)) : [source];
}

function rangeArgument(text: string): ReadingChoices['range'] {
  if (text === 'auto' || text === 'each') return text;
  const [low, high] = (/^(-?[\d.]+(?:e[+-]?\d+)?)[:,-](-?[\d.]+(?:e[+-]?\d+)?)$/i.exec(text.trim()) ?? [])
    .slice(1)
    .map(Number);
  if (!(low < high)) throw new InvalidArgumentError('Expected LOW:HIGH, such as 0:4095, or each, or auto.');
  return { low, high };
}

function bandsArgument(text: string): ReadingChoices['bands'] {
  if (text === 'auto') return text;
  if (!/^[1-9]\d{0,5}(, *[1-9]\d{0,5}){0,2}$/.test(text))
    throw new InvalidArgumentError('Expected up to three bands, counting from 1, such as 4,3,2; or auto.');
  return text.split(',').map(Number);
}

function classSourceArgument(text: string): ClassSource {
  if (text === 'auto' || text === 'names') return text;
  if (!/^[1-9]\d{0,3}$/.test(text))
    throw new InvalidArgumentError('Expected a level of folders from 1, or names, or auto.');
  return Number(text);
}

/** An import skips them, and their user would not know that another command reads them. */
async function annotationWarnings(call: Call, skipped: Skipped[]): Promise<Warning[]> {
  if (!skipped.some(({ path }) => mayHoldAnnotations(path))) return [];
  if ((await call('app.state', {})).project?.regions) return [];
  const offer = await call('regions.offer', {});
  if (!offer) return [];
  const message = `There seem to be annotations in ${offer.from}. To read them, give that path to "skewmix regions --from".`;
  return [{ code: 'annotations-found', message }];
}

export function addImportCommands({ command, asking, call, open }: Context): void {
  command(
    'import <project> <sources...>',
    'add folders, images, videos, archives, stacks and tables of measurements; creates the project',
  )
    .addOption(assumeOption())
    .optionsGroup('Labels from folders and file names:')
    .addOption(
      new Option('--folders <meaning>', 'what subfolder names are (default: "ignore")').choices(
        FOLDER_MEANINGS,
      ),
    )
    .option(
      '--classes-from <where>',
      'a level of folders from 1, or "names" for file names such as cat.12.jpg',
      classSourceArgument,
    )
    .option(
      '--question <name>',
      'the question that the classes answer (default: the one that they answered before, or the first)',
    )
    .optionsGroup('Reading images and videos:')
    .addOption(
      new Option('--arrays <kind>', 'how to read .npy and IDX stacks, in place of the guess').choices(
        ARRAY_MEANINGS,
      ),
    )
    .addOption(
      new Option(
        '--changed <meaning>',
        'other pixels at a known path are an edit (update) or another picture (add) (default: "auto")',
      ).choices(CHANGED_PIXELS),
    )
    .option(
      '--every <seconds>',
      'how often to take a frame from a video (default: 1, or what its folder had before)',
      interval,
    )
    .option(
      '--range <low:high>',
      'black and white for images of more than eight bits; or "each", or "auto"',
      rangeArgument,
    )
    .option(
      '--bands <list>',
      'one band for grey, or three for red, green and blue, such as 4,3,2; or "auto"',
      bandsArgument,
    )
    .optionsGroup('Reading a table of measurements:')
    .option(
      '--long <unit,row,column,value>',
      'a table has a line for each value, under these headings',
      longArgument,
    )
    .addOption(
      new Option(
        '--wide <unit,row>',
        'a table has a line for each unit and row; or give the unit alone, for headings such as weight_3',
      )
        .argParser(wideArgument)
        .conflicts('long'),
    )
    .option('--label-column <name>', 'the column of such a table that holds the classes, or "none"')
    .option('--leave-out <names>', 'measurements of such a table that are not wanted', namesIn)
    .addOption(new Option('--time <side>', 'the side of its matrices that is time').choices(TIME_CHOICES))
    .action(async (project: string, given: string[], options) => {
      const sources = given.flatMap(expandWildcards);
      // Before the project is made, so that a typo leaves nothing behind.
      const missing = sources.find((source) => !existsSync(source));
      if (missing) throw new UserError(`Could not read ${missing}: it does not exist.`);
      await open(project, true);
      const isTable = async (file: string): Promise<boolean> =>
        hasTableName(file) && (await call('matrices.recognise', { file }));
      if (options.long || options.wide || (sources.length === 1 && (await isTable(sources[0])))) {
        const choices = matrixChoicesOf(options);
        if (sources.length > 1) throw new UserError('Import tables of measurements one at a time.');
        const { cancelled: _, ...report } = await call('matrices.import', {
          file: sources[0],
          ...choices,
        }).catch(failWithFlags);
        warnSkipped(report.skipped);
        print(options, withOtherChoices(report), () => tableText(report));
        return;
      }
      const {
        classesFrom,
        arrays,
        range,
        bands,
        changed,
        question,
        folders = classesFrom || question ? 'label' : 'ignore',
      } = options;
      const choices = {
        folders,
        carried: options.folders,
        classesFrom,
        question,
        arrays,
        range,
        bands,
        changed,
        every: options.every,
        assume: options.assume,
      };
      const { cancelled, ...reply } = await call('import.run', { sources, ...choices }).catch(failWithFlags);
      const skipped = reply.skipped.map(({ path, reason }) => ({ path, reason: withFlags(reason) }));
      const unread = reply.labelTables.map((file) => ({
        code: 'labels-found',
        message: `There seem to be labels in ${file}. To read them, give that path to "skewmix label".`,
      }));
      const annotated = cancelled ? [] : await annotationWarnings(call, skipped);
      const report = withOtherChoices({
        ...reply,
        skipped,
        warnings: [...reply.warnings, ...unread, ...annotated],
      });
      if (cancelled)
        throw new UserError(
          `Stopped after ${counted(report.imported, 'item')}. Run the same command to finish.`,
        );
      if (report.imported + report.updated + report.unchanged + report.moved + report.missing === 0) {
        warnSkipped(skipped.slice(1));
        throw new UserError(
          `Nothing was imported: ${skipped[0] ? `${skipped[0].path}: ${skipped[0].reason}` : 'no files were found'}.`,
        );
      }
      warnSkipped(skipped);
      print(options, report, () => importSummary(report) + predictedText(report.predicted));
    });

  asking(
    'label <project> <table>',
    'read classes from a table, from a vector, or from the keywords of the images in a folder',
  )
    .addOption(
      new Option('--as <role>', 'labels train a fit; truth only scores it; checks answer a spot check')
        .choices(ROLES)
        .default('label'),
    )
    .option('--path-column <name>', 'the column that names the files, by its heading or its number from 1')
    .addOption(onOption())
    .option('--label-column <name>', 'the column that holds the classes')
    .option('--author <name>', 'whose answers they are (default: a column headed "author", or your own)')
    .option('--tags', 'each class is a tag, and an image may have several')
    .addOption(assumeOption())
    .option('--dry-run', 'show what would be matched, and change nothing')
    .action(async (project: string, file: string, options) => {
      await open(project);
      const { classes, sample, guessedEncoding, account, ...report } = await call('labels.table', {
        file,
        as: options.as,
        apply: !options.dryRun,
        pathColumn: options.pathColumn,
        labelColumn: options.labelColumn,
        question: options.question,
        author: options.author,
        tags: options.tags,
        assume: assumedBy(options),
      }).catch((error) => failWithField(call, file, error));
      const { labelled, tally, unmatchedRows, pathColumn, labelColumn } = report;
      const field = joinedField(report.assumptions);
      for (const { row, path } of unmatchedRows) warn(`Row ${row} matches no item: ${path}`);
      print(options, withOtherChoices(report), () =>
        [
          `${options.dryRun ? 'Would label' : 'Labelled'} ${counted(labelled, 'item')}.`,
          tallyText(tally, ROW),
          pathColumn === null
            ? 'The labels were joined by position.'
            : `The ${field === undefined ? 'paths' : `values of "${field}"`} are from "${pathColumn}", and the labels from "${labelColumn}".`,
          table(classes.map(({ name, items }) => [name, items])),
        ].join('\n'),
      );
    });
}
