import { type CutReport, cutText, REGION_REQUESTS } from '../../../api/regions';
import { ENTRY, tallyText } from '../../../api/tally';
import { validateChoices } from '../../../api/validate';
import { UserError } from '../../../model/user-error';
import * as parse from './arguments';
import type { Context } from './context';
import { assumeOption, withOtherChoices } from './import-commands';
import { print, warnSkipped } from './terminal';

export function addRegionsCommand({ command, call, open }: Context): void {
  command('regions <project>', 'cut the pictures into objects or tiles, which then are the items')
    .option('--picture-labels', "give each region its picture's label")
    .option('--scale <pixels>', 'measure in millimetres, each of this many pixels', parse.decimal)
    .option('--clear', 'make the pictures whole again')
    .option('--jobs <n>', 'cores to use (default: all)', parse.count)
    .optionsGroup('Objects:')
    .option('--find', 'find the objects on a plain background')
    .option('--sensitivity <factor>', 'above 1 finds fainter objects (default: 1)', parse.decimal)
    .option(
      '--splitting <factor>',
      'above 1 parts touching objects more readily, and 0 never (default: 1)',
      parse.decimal,
    )
    .option(
      '--smallest <share>',
      "the least area, as a share of a typical object's (default: 0.2)",
      parse.decimal,
    )
    .optionsGroup('Tiles:')
    .option('--tiles <side>', 'cut square tiles of this many pixels', parse.count)
    .option('--overlap <share>', 'as a share of a side, from 0 to 0.9 (default: 0)', parse.decimal)
    .option('--skip-blank', 'leave out those that show nothing')
    .optionsGroup('Annotations:')
    .option('--from <path>', 'read a file, folder or zip of annotations or masks')
    .option('--question <name>', 'the question that their classes answer')
    .addOption(assumeOption())
    .action(async (project: string, options) => {
      const { find, tiles, from, clear, scale, jobs } = options;
      const sources = [
        find && { ...options, kind: 'objects' },
        tiles && { kind: 'tiles', side: tiles, overlap: options.overlap, skipsBlank: options.skipBlank },
        from !== undefined && {
          kind: 'annotations',
          from,
          question: options.question,
          assume: options.assume,
        },
      ].filter(Boolean);
      if (sources.length + Number(clear ?? false) > 1)
        throw new UserError('Give just one of --find, --tiles, --from and --clear.');
      // It is set last, and a bad one must come to light before the pictures are cut.
      if (scale !== undefined)
        validateChoices(REGION_REQUESTS['regions.scale'].input, { pixelsPerMm: scale });
      await open(project);
      let report: CutReport | undefined;
      if (clear) report = await call('regions.clear', {});
      else if (sources[0])
        report = await call('regions.cut', { source: sources[0], takesLabels: options.pictureLabels, jobs });
      if (scale !== undefined) await call('regions.scale', { pixelsPerMm: scale });
      const { regions = 0, pictures = 0 } = (await call('app.state', {})).project?.regions ?? {};
      const outcome: CutReport = report ?? { regions, pictures, labelled: 0, skipped: [], warnings: [] };
      warnSkipped(outcome.skipped);
      const { tally, assumptions } = outcome;
      print(options, assumptions ? withOtherChoices({ ...outcome, assumptions }) : outcome, () =>
        tally ? `${tallyText(tally, ENTRY)}\n${cutText(outcome)}` : cutText(outcome),
      );
    });
}
