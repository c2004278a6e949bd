// The order and the headings of the commands in `--help`, and each one's examples. A test runs them, in this order.
import type { Command } from 'commander';

/** For each heading, its commands. Each example is what it does, and then what follows the command's name. */
const GUIDE: Record<string, Record<string, Record<string, string>>> = {
  'Start here:': {
    open: { 'Open a project in the app': 'scans.skewmix' },
    demo: { 'See a whole job done, on simulated matrices': 'sim1' },
    pretrained: { 'See which networks are installed, and what "install" would download': 'status' },
  },
  'Bring in images and answers:': {
    import: {
      'Make a project from a folder': 'scans.skewmix scans',
      'Take the names of its subfolders as labels': 'sorted.skewmix scans --folders label',
    },
    fields: {
      'Add the other columns of a table that has a row for each file': 'scans.skewmix files.csv',
      'Add those of a table that has a row for each patient': 'scans.skewmix sites.csv --on patient',
    },
    label: {
      'Read a table of files and their classes': 'scans.skewmix labels.csv',
      'Read answers that only test the model, with a row for each patient':
        'scans.skewmix grades.csv --on patient --as truth',
    },
    classes: { 'Say that the classes are grades': 'scans.skewmix --order mild,severe' },
    cases: { 'Have one result for each patient': 'scans.skewmix --by patient' },
    regions: {
      'Find the objects in each picture': 'seeds.skewmix --find',
      'Cut each picture into tiles': 'seeds.skewmix --tiles 200',
    },
  },
  'Classify, check and count:': {
    fit: {
      'Classify the images that have no label': 'scans.skewmix',
      'Keep back three labels in ten, and score on those': 'sorted.skewmix --withhold 0.3',
    },
    suggest: { 'List ten to label next': 'scans.skewmix --count 10' },
    search: { 'Find images by words, once siglip-base is installed': 'scans.skewmix "a dark spot"' },
    score: {
      'See how often it is right at each site': 'scans.skewmix --by site',
      'Judge one class against the rest, by patient': 'scans.skewmix --cases --class severe',
    },
    audit: { 'List the labels that may be wrong': 'scans.skewmix' },
    counts: { 'Count each class at each site': 'scans.skewmix --by site --out counts.csv' },
  },
  'Take the results away:': {
    export: {
      'Write each image’s class': 'scans.skewmix --format csv --out results.csv',
      'Save the model, for "predict" and "apply"': 'scans.skewmix --format model --out model.json',
    },
    predict: { 'Classify a folder of new images': 'model.json new-scans --out new.csv' },
    apply: { 'Use a saved model in another project': 'sorted.skewmix model.json' },
  },
  'Work with colleagues:': {
    merge: { 'Add Ana’s answers to yours': 'scans.skewmix ana.skewmix --author Ana' },
    agreement: { 'See where you differ': 'scans.skewmix' },
  },
  'Look after a project:': {
    info: { 'See what it holds': 'scans.skewmix' },
    remove: { 'Take out one folder’s images': 'scans.skewmix scans/mild' },
    undo: { 'Take back the last change': 'scans.skewmix' },
    redo: { 'Make it again': 'scans.skewmix' },
    relink: { 'The folder "scans" is now in "archive"': 'scans.skewmix scans archive/scans' },
    recover: { 'Save what can be saved': 'scans.skewmix --out recovered.skewmix' },
  },
  'For statisticians:': {
    reproduce: { 'Run the paper’s first simulation, on one draw': 'sim1 --draws 1' },
  },
};

function examplesText(name: string, examples: Record<string, string>): string {
  const shown = Object.entries(examples).map(([about, rest]) => `  # ${about}\n  skewmix ${name} ${rest}`);
  return `\n${shown.length > 1 ? 'Examples' : 'Example'}:\n${shown.join('\n\n')}`;
}

export function arrangeHelp(program: Command): void {
  for (const [heading, commands] of Object.entries(GUIDE))
    for (const command of program.commands.filter((each) => each.name() in commands))
      command.helpGroup(heading).addHelpText('after', examplesText(command.name(), commands[command.name()]));
  // Commander lists commands, and their headings, in the order of this array.
  const order = Object.values(GUIDE).flatMap(Object.keys);
  (program.commands as Command[]).sort((a, b) => order.indexOf(a.name()) - order.indexOf(b.name()));
  program
    .commandsGroup('Help:')
    .helpCommand('help [command]', 'show a command’s options and examples, as its --help does')
    .configureHelp({ subcommandTerm: (command) => command.name() });
}
