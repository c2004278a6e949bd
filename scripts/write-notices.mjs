// Gathers the licence of everything that Skewmix ships into out/NOTICES.txt. It runs last in the build.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const PREFACE = `Skewmix is made with the work of others. Their licences follow its own.

libvips, libheif and its decoder libde265 are used under the GNU Lesser General Public License, whose text is given under
libheif-js. They are unchanged, and stand in files of their own under node_modules, where you may replace them. Their
source is at https://github.com/lovell/sharp-libvips, https://github.com/strukturag/libheif and
https://github.com/strukturag/libde265.

The licences of Electron and Chromium come with Electron, in LICENSE.electron.txt and LICENSES.chromium.html.`;

/** Where a package keeps licence terms that are not in a file named for them. */
const OTHER_TERMS = [
  [/^@img\/sharp-(libvips|win32)/, 'README.md'],
  [/^libheif-js$/, 'libheif/LICENSE'],
];
/** Vite lists what it bundled in these, under headings of the form "## name - version". */
const BUNDLES = ['main', 'renderer', 'model'].map((part) => join('out', part, 'BUNDLED-LICENSES.md'));

const read = (file) => readFileSync(file, 'utf8').replaceAll('\r', '').trim();
const manifestOf = (folder) => JSON.parse(read(join(folder, 'package.json')));

/** The folder that Node would load `name` from. Another system's optional package has none. */
function locate(name, from) {
  const folder = join(from, 'node_modules', name);
  if (existsSync(folder)) return folder;
  return from === '.' ? null : locate(name, dirname(from));
}

/** Electron's own dependencies only download it, and are not shipped. */
function addDependencies(folder, found) {
  const { dependencies, optionalDependencies } = manifestOf(folder);
  for (const name of Object.keys({ ...dependencies, ...optionalDependencies })) {
    const inner = name === 'electron' ? null : locate(name, folder);
    if (inner && !found.has(inner)) addDependencies(inner, found.add(inner));
  }
  return found;
}

/** For packages that leave out their own licence, or that of the library which they were compiled from. */
function supplementOf(name) {
  const file = join('resources', 'licences', `${basename(name)}.txt`);
  return existsSync(file) ? [read(file)] : [];
}

function installedNotice(folder) {
  const { name, version, license, repository } = manifestOf(folder);
  const files = [
    ...readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file)),
    ...OTHER_TERMS.filter(([pattern]) => pattern.test(name)).map(([, file]) => file),
  ];
  const texts = files.map((file) => read(join(folder, file)));
  if (texts.length === 0)
    texts.push(
      `Its source and its terms are at ${String(repository?.url ?? repository).replace(/^git\+/, '')}`,
    );
  return { title: `${name} - ${version} (${license})`, text: [...texts, ...supplementOf(name)].join('\n\n') };
}

function bundledNotices(file) {
  const [, ...sections] = read(file).split(/^## (?=\S+ - \d)/m);
  return sections.map((section) => {
    const [title, ...lines] = section.trim().split('\n');
    const texts = [lines.join('\n').trim(), ...supplementOf(title.split(' ')[0])].filter(Boolean);
    return {
      title,
      text: texts.join('\n\n') || 'It comes with no licence text. Its terms are those of the licence named.',
    };
  });
}

const resourceNotices = (folder) =>
  readdirSync(folder)
    .filter((file) => file.startsWith('LICENSE-') || file === 'README.md')
    .map((file) => ({ title: `${folder}/${file}`, text: read(join(folder, file)) }));

const notices = [
  { title: 'Skewmix', text: read('LICENSE') },
  ...[...addDependencies('.', new Set())].map(installedNotice),
  ...BUNDLES.flatMap(bundledNotices),
  { title: 'cairo, which is part of libvips', text: read(join('resources', 'licences', 'cairo.txt')) },
  ...['resources', 'resources/examples'].flatMap(resourceNotices),
];

// Dozens of packages share one text, which is given once.
const titlesByText = new Map();
for (const { title, text } of notices)
  titlesByText.set(text, (titlesByText.get(text) ?? new Set()).add(title));
const sections = [...titlesByText].map(
  ([text, titles]) => `${'='.repeat(100)}\n${[...titles].join('\n')}\n\n${text}`,
);
writeFileSync(join('out', 'NOTICES.txt'), `${[PREFACE, ...sections].join('\n\n')}\n`);
