import { Option } from 'commander';
import { areaText, countRangeText, SMALL_GROUPS_NOTE } from '../../../api/estimate-wording';
import { type ClassCounts, COUNT_FIGURES, groupOfRow } from '../../../api/estimates';
import type { FieldSource } from '../../../api/fields';
import { nounOf } from '../../../api/nouns';
import type { Call } from '../../../api/requests';
import type { Warning } from '../../../api/warnings';
import { counted, number } from '../../../api/wording';
import { UserError } from '../../../model/user-error';
import * as parse from './arguments';
import { callFor } from './cases-command';
import type { Context } from './context';
import { assumedBy, assumeOption, onOption, withOtherChoices } from './import-commands';
import { failWithField, failWithFlags } from './remedies';
import { print, table } from './terminal';

function countsText(counts: ClassCounts): string {
  const { groupings, rows, items, checks, excluded, addsUp } = counts;
  const lines = rows.map(({ groups, class: name, assigned, estimate, interval, area }, row) => [
    ...groupings.map(({ key }) => groups[key] || '(none)'),
    name,
    number(assigned),
    number(estimate),
    countRangeText(interval, groupOfRow(counts, row).isKnown),
    ...(area ? [areaText(area)] : []),
  ]);
  const headings = [
    ...groupings.map(({ key }) => key),
    'class',
    'assigned',
    'estimate',
    '95% range',
    ...(rows[0]?.area ? ['area'] : []),
  ];
  const basis = `${nounOf(counts.unit).count(items)}${excluded > 0 ? ` (not the ${number(excluded)} excluded)` : ''}, with ${counted(checks, 'spot check')}.`;
  return `${table([headings, ...lines], 1 + groupings.length)}\n\n${basis}${addsUp ? '' : `\n${SMALL_GROUPS_NOTE}`}`;
}

async function deleteField(call: Call, name: string): Promise<Warning[]> {
  const hasCases = async (): Promise<boolean> => Boolean((await call('app.state', {})).project?.cases);
  const hadCases = await hasCases();
  await call('fields.delete', { name });
  if (!hadCases || (await hasCases())) return [];
  const message = `The cases went by “${name}”, so the project now has none. "skewmix undo" brings them back.`;
  return [{ code: 'cases-removed', message }];
}

export function addCountCommands({ command, asking, call, open, openAt }: Context): void {
  asking('counts <project>', "count each class, corrected for the run's mistakes")
    .option(
      '--by <fields>',
      'one field or two, with a comma; a date takes :year, :month, :week, :day or :hour',
    )
    .option('--cases', 'count the cases, and not single images')
    .option('--out <file>', 'also write the counts to a .csv file, or draw them in an .svg file')
    .option('--shares', 'draw shares in place of counts')
    .addOption(
      new Option('--figure <figure>', 'which count to draw (default: estimate)').choices(COUNT_FIGURES),
    )
    .option('--run <id>', 'which run (default: the latest)', parse.count)
    .action(async (project: string, options) => {
      await openAt(project, options);
      const ask = await callFor(call, options);
      const counts = await ask(
        options.out === undefined ? 'estimates.counts' : 'estimates.saveCounts',
        options,
      );
      const { groupings: _, classes: __, ...promised } = counts;
      print(options, promised, () => countsText(counts));
    });

  command(
    'fields <project> [table]',
    "add fields from a table's columns or from the items' paths; with neither, list them",
  )
    .option('--path-column <name>', "the table's column of paths (default: the one that matches most items)")
    .addOption(onOption())
    .option('--pattern <regex>', 'each named group is a field, as in "(?<site>[a-z]+)_(?<day>\\d+)"')
    .option(
      '--folders <names>',
      'a name for each level of the paths, with commas; leave a name empty to skip its level',
    )
    .addOption(assumeOption())
    .option('--delete <field>', 'remove this field')
    .option('--dry-run', 'show what would be matched, and change nothing')
    .action(async (project: string, file: string | undefined, options) => {
      const sources: FieldSource[] = [];
      if (file !== undefined)
        sources.push({ kind: 'table', file, pathColumn: options.pathColumn, assume: assumedBy(options) });
      if (options.pattern !== undefined) sources.push({ kind: 'pattern', pattern: options.pattern });
      if (options.folders !== undefined) sources.push({ kind: 'folders', names: options.folders.split(',') });
      if (sources.length + Number(options.delete !== undefined) > 1)
        throw new UserError('Give just one of a table, --pattern, --folders and --delete.');
      if (options.on !== undefined && file === undefined)
        throw new UserError('--on is for a table. Give one.');
      await open(project);
      if (sources.length > 0) {
        const report = await call('fields.add', { source: sources[0], apply: !options.dryRun }).catch(
          (error) => (file === undefined ? failWithFlags(error) : failWithField(call, file, error)),
        );
        const sample = table(
          [['path', ...report.fields], ...report.sample.map(({ path, values }) => [path, ...values])],
          Infinity,
        );
        const summary = `${options.dryRun ? 'Would set' : 'Set'} ${counted(report.fields.length, 'field')} on ${counted(report.matched, 'item')}`;
        return print(options, withOtherChoices(report), () => `${summary}, such as:\n${sample}`);
      }
      const isDeleting = options.delete !== undefined && !options.dryRun;
      const warnings = isDeleting ? await deleteField(call, options.delete) : [];
      const fields = await call('fields.list', {});
      print(options, { fields: fields.map(({ name }) => name), details: fields, warnings }, () =>
        fields.length > 0
          ? table([
              ['field', 'items', 'values'],
              ...fields.map(({ name, items, values }) => [name, number(items), number(values)]),
            ])
          : 'This project has no fields.',
      );
    });
}
