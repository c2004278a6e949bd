import { InvalidArgumentError, Option } from 'commander';
import { type Aim, HIGHEST_PROMISE, type ThresholdChoice, type VersusRest } from '../../../api/judging';
import {
  areaText,
  calibrationTable,
  calibrationText,
  comparisonText,
  promiseSentence,
  sliceTable,
  thresholdRows,
  thresholdText,
} from '../../../api/judging-wording';
import type { Unit } from '../../../api/nouns';
import { publicRun } from '../../../api/public-run';
import type { Call } from '../../../api/requests';
import type { Run, ScoredRun } from '../../../api/runs';
import type { Warning } from '../../../api/warnings';
import { weakSpotsText, weakSpotText } from '../../../api/weak-spots';
import { UserError } from '../../../model/user-error';
import * as parse from './arguments';
import { callFor } from './cases-command';
import type { Context } from './context';
import { runScoreText } from './run-text';
import { print, table } from './terminal';

interface Options extends Partial<Record<Aim['measure'] | 'threshold' | 'run' | 'against', number>> {
  json?: boolean;
  cases?: boolean;
  class?: string;
  orWorse?: boolean;
  keep?: boolean;
  calibration?: boolean;
  by?: string;
  weakSpots?: boolean;
}

/** What one option adds to the score. */
interface Part {
  fields: object;
  paragraphs: (string | null)[];
  warnings?: Warning[];
}

function parseTarget(text: string): number {
  const share = text.endsWith('%') ? parse.decimal(text.slice(0, -1)) / 100 : parse.decimal(text);
  if (share > 0 && share <= HIGHEST_PROMISE) return share;
  throw new InvalidArgumentError(
    'Expected a share above 0 and below 1, such as 0.9. No sample can promise all.',
  );
}

function parseProbability(text: string): number {
  if (parse.decimal(text) > 1) throw new InvalidArgumentError('Expected a probability from 0 to 1.');
  return parse.decimal(text);
}

function requireWholeChoice({ class: name, precision, recall, threshold, keep, orWorse }: Options): void {
  if (name === undefined && orWorse) throw new UserError('Name the grade with --class.');
  const isChosen = (precision ?? recall ?? threshold) !== undefined;
  if (name === undefined && (isChosen || keep))
    throw new UserError('A threshold is for one class. Name it with --class.');
  if (keep && !isChosen)
    throw new UserError('Say which threshold to keep, with --precision, --recall or --threshold.');
}

function requireSingleImages({ cases, keep, weakSpots }: Options): void {
  if (cases && keep)
    throw new UserError(
      'A kept threshold decides each single image too, so it cannot be chosen by case. Leave out --keep to see how it does on the cases, or --cases to choose it on the images.',
    );
  if (cases && weakSpots)
    throw new UserError(
      'Weak spots are groups of single images that look alike. Leave out --cases to see them.',
    );
}

/** A class goes by its name of today, in any case, also where another was merged into it. */
async function choiceOf(
  call: Call,
  { run, predicts }: Run,
  name: string,
  options: Options,
): Promise<ThresholdChoice> {
  const { project } = await call('app.state', {});
  const tallies = await call('items.groups', { run });
  const names = predicts.map(
    (group, place) => project?.classes.find(({ id }) => id === tallies[place].classId)?.name ?? group.name,
  );
  const group = names.includes(name)
    ? names.indexOf(name)
    : names.findIndex((each) => each.toLowerCase() === name.toLowerCase());
  if (group < 0)
    throw new UserError(
      `Run ${run} does not predict "${name}". It has ${[...new Set(names)].map((each) => `"${each}"`).join(', ')}.`,
    );
  const measure = options.precision === undefined ? 'recall' : 'precision';
  const target = options[measure];
  return {
    run,
    group,
    orWorse: options.orWorse,
    threshold: options.threshold,
    aim: target === undefined ? undefined : { measure, target },
  };
}

function classPart(whole: VersusRest, unit?: Unit): Part {
  const { warnings, ...figures } = whole;
  const { threshold } = figures;
  return {
    fields: { versusRest: figures },
    paragraphs: [
      areaText(whole, unit),
      promiseSentence(whole, unit),
      threshold === null
        ? null
        : table([[`From ${thresholdText(threshold)} up`, '', 'Probably', ''], ...thresholdRows(whole)], 4),
    ],
    warnings,
  };
}

const PATHS_SHOWN = 5;

async function weakSpotsPart(call: Call, run: number, unit?: Unit): Promise<Part> {
  const spots = await call('review.weakSpots', { run, waits: true });
  const texts = spots.map((spot) =>
    [`${spot.class}: ${weakSpotText(spot, unit)}`, ...spot.paths.slice(0, PATHS_SHOWN)].join('\n  '),
  );
  return {
    fields: { weakSpots: spots.map(({ ids, ...spot }) => spot) },
    paragraphs: [weakSpotsText(spots, unit), ...texts],
  };
}

async function otherParts(
  call: Call,
  { run, unit }: ScoredRun,
  { calibration, by, against, weakSpots }: Options,
): Promise<Part[]> {
  const parts: Part[] = [];
  if (calibration) {
    const found = await call('scores.calibration', { run });
    const paragraphs = found ? [calibrationText(found, unit), table(calibrationTable(found))] : [];
    parts.push({ fields: { calibration: found }, paragraphs });
  }
  if (by !== undefined) {
    const found = await call('scores.slices', { run, by });
    parts.push({ fields: { slices: found.slices }, paragraphs: [table(sliceTable(found))] });
  }
  if (against !== undefined) {
    // It too must first predict for any newer items.
    await call('runs.score', { run: against });
    const comparison = await call('scores.compare', { run, against });
    parts.push({ fields: { comparison }, paragraphs: [comparisonText(comparison, unit)] });
  }
  if (weakSpots) parts.push(await weakSpotsPart(call, run, unit));
  return parts;
}

export function addScoreCommand({ asking, call: callByItem, openAt }: Context): void {
  asking('score <project>', "score a run against today's answers")
    .option('--run <id>', 'which run (default: the latest)', parse.count)
    .option('--cases', 'score the cases, and not single images')
    .optionsGroup('Look closer:')
    .option('--calibration', 'compare the confidences with how often it is right')
    .option('--by <field>', 'give the accuracy for each value of a field, worst first')
    .option('--against <run>', 'compare it with another run', parse.count)
    .option('--weak-spots', 'find groups of similar images that it gets wrong')
    .optionsGroup('One class against the rest:')
    .option('--class <name>', 'judge this class against the rest')
    .option('--or-worse', 'take in every later grade too')
    .addOption(
      new Option('--precision <share>', 'find a threshold that promises this precision')
        .argParser(parseTarget)
        .conflicts(['recall', 'threshold']),
    )
    .addOption(
      new Option('--recall <share>', 'find a threshold that promises this recall')
        .argParser(parseTarget)
        .conflicts('threshold'),
    )
    .option(
      '--threshold <probability>',
      'take the class from this up (default: the kept one, or 0.5)',
      parseProbability,
    )
    .option('--keep', 'make a new run whose predictions and model follow the threshold')
    .action(async (project: string, options: Options) => {
      requireSingleImages(options);
      requireWholeChoice(options);
      await openAt(project, options);
      const call = await callFor(callByItem, options);
      const asked = await call('runs.score', { run: options.run });
      const choice = options.class === undefined ? null : await choiceOf(call, asked, options.class, options);
      const ofClass = choice ? [classPart(await call('scores.versusRest', choice), asked.unit)] : [];
      // A mistake in another option must come to light before a run is added.
      const against = options.keep && options.against === asked.run ? undefined : options.against;
      const ofAsked = await otherParts(call, asked, { ...options, against });
      const run =
        choice && options.keep ? await call('runs.score', await call('threshold.keep', choice)) : asked;
      const parts = [...ofClass, ...(run === asked ? ofAsked : await otherParts(call, run, options))];
      const warnings = [...run.warnings, ...parts.flatMap((part) => part.warnings ?? [])];
      const title =
        run === asked ? `Run ${run.run}.` : `Run ${run.run} is run ${asked.run} with the threshold kept.`;
      print(
        options,
        Object.assign(publicRun({ ...run, warnings }), ...parts.map(({ fields }) => fields)),
        () =>
          [title, runScoreText(run), ...parts.flatMap(({ paragraphs }) => paragraphs)]
            .filter(Boolean)
            .join('\n\n'),
      );
    });
}
