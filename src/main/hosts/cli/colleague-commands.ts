import { nounOf } from '../../../api/nouns';
import { agreementText, mergeText } from '../../../api/questions';
import { counted, percent } from '../../../api/wording';
import { UserError } from '../../../model/user-error';
import type { Context } from './context';
import { print, table } from './terminal';

export function addColleagueCommands({ command, asking, call, open, openAt }: Context): void {
  command('merge <project> <other>', "add the answers of a colleague's project, which is not changed")
    .option(
      '--author <name>',
      'the name of the colleague (default: the one from an earlier merge, the one that they chose, or their project’s)',
    )
    .option('--me <name>', 'your own name, which the project keeps')
    .option('--mine', 'the other project is a copy of your own, so its answers are yours')
    .option('--exclusions', 'also exclude the images that the other project excludes')
    .option(
      '--map <theirs=ours>',
      'says which of your classes or questions one of theirs is; give it once for each',
      (pair: string, earlier: string[] = []) => [...earlier, pair],
    )
    .option('--dry-run', 'show what would be merged, and change nothing')
    .action(async (project: string, file: string, options) => {
      await open(project);
      const renames: Record<'questions' | 'classes', Record<string, string>> = { questions: {}, classes: {} };
      const request = {
        file,
        author: options.author,
        ownAuthor: options.me,
        isOwnCopy: options.mine,
        exclusions: options.exclusions,
        renames,
      };
      const found = options.map ? (await call('project.merge', { ...request, apply: false })).questions : [];
      for (const pair of (options.map ?? []) as string[]) {
        const named = [
          ...found.map((each) => ({ ...each, into: renames.questions })),
          ...found.flatMap(({ classes }) => classes.map((each) => ({ ...each, into: renames.classes }))),
        ].filter(({ theirs }) => pair.startsWith(`${theirs}=`));
        if (named.length === 0)
          throw new UserError(`"${pair}" names no class or question of ${file}. Write it as THEIRS=OURS.`);
        for (const { id, theirs, into } of named) into[id] = pair.slice(theirs.length + 1);
      }
      const {
        questions,
        account: _,
        ...report
      } = await call('project.merge', { ...request, apply: !options.dryRun });
      const renamed = questions
        .flatMap((each) => [each, ...each.classes])
        .flatMap(({ theirs, ours }) => (theirs === ours ? [] : { theirs, ours }));
      print(options, { ...report, renamed }, () =>
        [
          mergeText({ ...report, questions }),
          ...(report.hasOwnAnswers ? [`Their own answers are under the name "${report.author}".`] : []),
          ...report.authors
            .filter(({ name }) => name !== report.author)
            .map(({ name, answers }) => `It also brings ${counted(answers, 'answer')} by "${name}".`),
          ...(report.theirExclusions === 0
            ? []
            : [
                options.exclusions
                  ? `It excludes ${nounOf(report.unit).count(report.theirExclusions)}, as they have.`
                  : 'Merge with --exclusions to exclude what they have excluded.',
              ]),
          ...renamed.map(({ theirs, ours }) => `Their "${theirs}" is your "${ours}".`),
        ].join('\n'),
      );
    });

  asking('agreement <project>', 'say how far the authors agree, and list where they do not').action(
    async (project: string, options) => {
      await openAt(project, options);
      const agreement = await call('agreement.get', {});
      const disagreements = await call('agreement.disagreements', {});
      const { pairs, alpha } = agreement;
      print(options, { ...agreement, disagreements }, () =>
        pairs.length === 0
          ? `No ${nounOf(agreement.unit).one} has answers from two people.`
          : [
              table([
                ['authors', nounOf(agreement.unit).many, 'agreement', 'kappa'],
                ...pairs.map((pair) => [
                  pair.authors.join(' and '),
                  pair.items,
                  percent(pair.agreement),
                  pair.kappa?.toFixed(3) ?? '–',
                ]),
              ]),
              `${agreementText(agreement)} Krippendorff’s alpha is ${alpha?.toFixed(3) ?? 'not defined'}.`,
              [
                `${counted(disagreements.length, 'disagreement is', 'disagreements are')} not settled.`,
                ...disagreements.map(
                  ({ path, answers }) =>
                    `${path}  ${Object.entries(answers)
                      .map((pair) => pair.join(': '))
                      .join(', ')}`,
                ),
              ].join('\n'),
            ].join('\n\n'),
      );
    },
  );
}
