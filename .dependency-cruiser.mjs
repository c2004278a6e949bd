// The floors of docs/architecture.md, lowest first. A folder may import only from the floors below its own.
const BACK_END = [
  ['formats', 'home'],
  ['store'],
  ['workers'],
  ['reading'],
  ['originals'],
  ['import', 'features'],
  ['fields', 'scores'],
  ['estimates'],
  ['training', 'review'],
  ['tasks'],
  ['prediction', 'export'],
  ['handlers'],
  ['hosts'],
];

const WINDOW = [
  ['backend'],
  ['parts'],
  ['workspace'],
  ['dialogs'],
  ['runs', 'importing', 'fields'],
  ['cases', 'estimates', 'pretrained', 'model', 'map'],
  ['images', 'exporting'],
  ['regions', 'fit'],
  ['results', 'sidebar', 'home'],
  ['tasks'],
  ['shell'],
];

const forbid = (name, from, to, except = []) => ({
  name,
  severity: 'error',
  from: { path: from, pathNot: except },
  to: { path: to },
});

/** A folder that is on no floor can be imported by none that is. */
const floors = (root, levels) =>
  levels.flatMap((folders, level) =>
    folders.map((folder) => {
      const allowed = [folder, ...levels.slice(0, level).flat()].join('|');
      return forbid('imports-only-from-below', `^${root}/${folder}/`, `^${root}/(?!(${allowed})/)`);
    }),
  );

const onlyIn = (library, folders) =>
  forbid(
    `${library}-stays-in-its-folder`,
    '^src/',
    `node_modules/(@types/)?${library}/`,
    folders.map((folder) => `^src/${folder}/`),
  );

export default {
  forbidden: [
    ...floors('src/main', BACK_END),
    ...floors('src/renderer', WINDOW),
    forbid('a-reader-knows-no-project', '^src/main/reading/', '^src/main/store/'),
    forbid('the-mathematics-stands-alone', '^src/model/', '^src/(?!model/)'),
    forbid('the-api-knows-no-host', '^src/api/', '^src/(main|preload|renderer)/'),
    forbid('the-window-goes-through-the-api', '^src/renderer/', '^src/(main|preload)/'),
    forbid('the-back-end-knows-no-window', '^src/main/', '^src/renderer/'),
    onlyIn('better-sqlite3', ['main/store']),
    onlyIn('electron', ['main/hosts/desktop', 'preload']),
    onlyIn('react', ['renderer']),
    onlyIn('sharp', ['main/reading']),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    exclude: { path: 'kernels/assembly' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'require', 'node', 'default'],
    },
  },
};
