import { InvalidArgumentError, Option } from 'commander';
import {
  BY_CASE,
  type CaseOffer,
  type CaseRule,
  caseNoun,
  caseReportText,
  caseRuleText,
} from '../../../api/cases';
import { type Call, canGoByCase } from '../../../api/requests';
import { counted } from '../../../api/wording';
import { UserError } from '../../../model/user-error';
import type { Context } from './context';
import { print } from './terminal';

const SECONDS_IN: [RegExp, number][] = [
  [/^(s|secs?|seconds?)$/, 1],
  [/^(m|mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(d|days?)$/, 86_400],
];

function parseGap(text: string): number {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?)\s*([a-z]+)$/.exec(text.trim().toLowerCase()) ?? [];
  const [, seconds] = SECONDS_IN.find(([name]) => name.test(unit)) ?? [];
  if (!seconds) throw new InvalidArgumentError('Expected a time with its unit, such as 30min, 45s or 2h.');
  return Number(amount) * seconds;
}

/** Requests that see each case as one item. A project without cases is seen item by item. */
export const callingByCase = (call: Call): Call =>
  ((name, input) => call(name, canGoByCase(name) ? { ...input, [BY_CASE]: true } : input)) as Call;

/** For a command with `--cases`. */
export async function callFor(call: Call, { cases }: { cases?: boolean }): Promise<Call> {
  if (!cases) return call;
  if ((await call('app.state', {})).project?.cases) return callingByCase(call);
  throw new UserError('This project has no cases. Say what they are with "skewmix cases".');
}

interface Options {
  json?: boolean;
  question?: string;
  by?: string;
  events?: number;
  within?: string;
  background?: string;
  mean?: boolean;
  clear?: boolean;
  dryRun?: boolean;
}

function ruleOf({ by, events, within, clear }: Options): CaseRule | null | undefined {
  if (within !== undefined && events === undefined)
    throw new UserError('--within says which camera a visit is at, so it goes with --events.');
  if (by !== undefined) return { kind: 'field', field: by };
  if (events !== undefined) return { kind: 'events', seconds: events, within };
  return clear ? null : undefined;
}

function offerText({ rule, cases }: CaseOffer): string {
  const flags =
    rule.kind === 'field'
      ? `--by "${rule.field}"`
      : `--events ${rule.seconds / 60}min${rule.within === undefined ? '' : ` --within "${rule.within}"`}`;
  return ` With ${flags} it would have ${counted(cases, caseNoun(rule))}, each of ${caseRuleText(rule)}.`;
}

export function addCasesCommand({ asking, call, openAt }: Context): void {
  asking('cases <project>', 'say which images share one result, such as those of a patient or a visit')
    .addOption(new Option('--by <field>', 'each value of this field is a case').conflicts('events'))
    .option('--events <gap>', 'a longer gap than this, such as 30min, begins a new visit', parseGap)
    .option('--within <field>', 'the field that tells the cameras apart')
    .option('--background <class>', 'a case has this class unless one of its images shows another')
    .addOption(
      new Option('--mean', 'take the background away, and go by the mean of the images').conflicts(
        'background',
      ),
    )
    .addOption(new Option('--clear', 'have no cases').conflicts(['by', 'events', 'background', 'mean']))
    .option('--dry-run', 'say what would come of it, and change nothing')
    .action(async (project: string, options: Options) => {
      const rule = ruleOf(options);
      await openAt(project, options);
      const background = options.mean ? null : options.background;
      const report = await call('cases.set', { rule, background, apply: !options.dryRun });
      const offer = rule === undefined && !report.rule ? await call('cases.offer', {}) : null;
      const hint = offer ? offerText(offer) : '';
      print(options, report, () => caseReportText(report) + hint);
    });
}
