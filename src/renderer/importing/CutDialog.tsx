import { type ReactNode, useState } from 'react';
import type { Assume } from '../../api/assumptions';
import type { ProjectSummary } from '../../api/projects';
import { type CutRecipe, cutText, type PicturePreview, SMALLEST_TILE } from '../../api/regions';
import type { Input } from '../../api/requests';
import { ENTRY } from '../../api/tally';
import { counted, percent } from '../../api/wording';
import { call } from '../backend/connection';
import { useRequest } from '../backend/queries';
import { Assumptions, otherWarnings } from '../dialogs/Assumptions';
import { choose } from '../dialogs/choose';
import { tellOutcome } from '../dialogs/OutcomeDialog';
import { TallyNote } from '../dialogs/TallyNote';
import { Button, Segmented, Select } from '../parts/controls';
import { Dialog, showDialog } from '../parts/Dialog';
import { Field, NumberInput } from '../parts/Field';
import { notifyUndoable } from '../parts/Toasts';
import { useSettled } from '../parts/useSettled';

import { pathOf } from '../workspace/Outlines';
import { showItems } from '../workspace/view';
import { QuestionChoice } from './QuestionChoice';
import './cutting.css';

type Request = Input<'regions.cut'>;
type Kind = Request['source']['kind'];

const KINDS: [Kind, string][] = [
  ['objects', 'Find objects'],
  ['tiles', 'Cut tiles'],
  ['annotations', 'Use annotations'],
];
/** Each slider runs over two doublings to either side of its usual value. */
const SLIDERS = [
  ['sensitivity', 'Find fainter objects', 1],
  ['splitting', 'Part those that touch', 1],
  ['smallest', 'Leave out small ones', 0.2],
] as const;
const USUAL_TILE = 224;

const OVERLAPS: [share: string, title: string][] = [
  ['0', 'None'],
  ['0.25', 'A quarter'],
  ['0.5', 'A half'],
];

/** The command line may have cut the project with any overlap. */
function overlapsWith(recipe?: CutRecipe): [string, string][] {
  if (recipe?.kind !== 'tiles' || OVERLAPS.some(([share]) => Number(share) === recipe.overlap))
    return OVERLAPS;
  return [...OVERLAPS, [String(recipe.overlap), percent(recipe.overlap, 0)]];
}

function Preview({
  picture: { id, width, height, outlines, problem },
  contents,
}: {
  picture: PicturePreview;
  contents: string;
}): ReactNode {
  return (
    <figure>
      <svg viewBox={`0 0 ${width} ${height}`} role="img" aria-label="A picture with its outlines">
        <image href={`/original/${id}?of=${contents}`} width={width} height={height} />
        <path className="previewed" d={pathOf(outlines)} />
      </svg>
      <figcaption className={problem ? 'caution' : 'quiet'}>
        {problem ?? counted(outlines.length, 'region')}
      </figcaption>
    </figure>
  );
}

function CutDialog({
  project,
  offered,
  close,
}: {
  project: ProjectSummary;
  offered?: string;
  close(request?: Request): void;
}): ReactNode {
  // It opens on the project's own cut, so that its main button changes nothing by surprise.
  const recipe = project.regions?.recipe;
  const [kind, setKind] = useState<Kind>(
    offered || (project.regions && !recipe) ? 'annotations' : (recipe?.kind ?? 'objects'),
  );
  const [finder, setFinder] = useState<Partial<Record<(typeof SLIDERS)[number][0], number>>>(
    recipe?.kind === 'objects' ? recipe : {},
  );
  const [tiles, setTiles] = useState<{ side?: number; overlap: number; skipsBlank: boolean }>(
    recipe?.kind === 'tiles' ? recipe : { overlap: 0, skipsBlank: false },
  );
  const [from, setFrom] = useState(offered);
  const [question, setQuestion] = useState<string>();
  const [assume, setAssume] = useState<Assume>();
  const [takesLabels, setTakesLabels] = useState(false);
  const side = Math.max(SMALLEST_TILE, Math.round(tiles.side ?? USUAL_TILE));
  const source =
    kind === 'objects'
      ? { kind, ...finder }
      : kind === 'tiles'
        ? { kind, ...tiles, side }
        : from
          ? { kind, from, question, assume }
          : null;
  const settled = useSettled(JSON.stringify(source));
  const { data: survey, error } = useRequest(
    'regions.survey',
    JSON.parse(settled) && { source: JSON.parse(settled) },
    {
      steadyUntil: [settled],
      keep: true,
    },
  );
  const pictures = survey?.pictures;
  // The labels of every question are handed on, and the count is of the open one alone.
  const mayHaveLabels = project.counts.labelled > 0 || project.questions.length > 1;
  async function chooseFrom(what: 'file' | 'folder'): Promise<void> {
    const [chosen] = await choose({ kind: what, title: 'Choose the annotations' });
    if (!chosen) return;
    setFrom(chosen);
    setAssume(undefined);
  }
  return (
    <Dialog
      wide
      title="Cut the pictures into regions"
      onClose={close}
      action={{
        label: 'Cut them all',
        run: () => source && close({ source, takesLabels }),
        disabled: !source,
      }}
    >
      <Segmented label="Regions" value={kind} options={KINDS} onChange={setKind} />
      <div className="cut-previews">
        {error ? (
          <p className="note warning">{error.message}</p>
        ) : source ? (
          (pictures?.map((picture) => (
            <Preview key={picture.id} picture={picture} contents={project.contents} />
          )) ?? <p className="quiet">Looking…</p>)
        ) : (
          <p className="quiet">
            Skewmix reads COCO, Pascal VOC, YOLO, LabelMe, CVAT, Label Studio, MegaDetector, GeoJSON, tables
            of boxes or points, and masks.
          </p>
        )}
      </div>
      <div className="cut-settings">
        {kind === 'objects' &&
          SLIDERS.map(([name, title, usual]) => (
            <label key={name} className="stacked">
              {title}
              <input
                type="range"
                min={-2}
                max={2}
                step={0.25}
                value={Math.log2((finder[name] ?? usual) / usual)}
                onChange={({ target }) => setFinder({ ...finder, [name]: usual * 2 ** target.valueAsNumber })}
              />
            </label>
          ))}
        {kind === 'tiles' && (
          <>
            <Field name="Side, in pixels">
              <NumberInput
                label="Side, in pixels"
                value={tiles.side}
                usual={String(USUAL_TILE)}
                onChange={(value) => setTiles({ ...tiles, side: value })}
              />
            </Field>
            <Field name="Overlap">
              <Select
                label="Overlap"
                value={String(tiles.overlap)}
                options={overlapsWith(recipe)}
                onChange={(share) => setTiles({ ...tiles, overlap: Number(share) })}
              />
            </Field>
            <label className="row">
              <input
                type="checkbox"
                checked={tiles.skipsBlank}
                onChange={({ target }) => setTiles({ ...tiles, skipsBlank: target.checked })}
              />
              Leave out blank ones
            </label>
          </>
        )}
        {kind === 'annotations' && (
          <div className="row">
            <span className="grow truncate" title={from}>
              {from}
            </span>
            <Button onClick={() => chooseFrom('file')}>Choose a file…</Button>
            <Button onClick={() => chooseFrom('folder')}>Choose a folder…</Button>
          </div>
        )}
      </div>
      {kind === 'annotations' && survey?.tally && !error && (
        <>
          <TallyNote tally={survey.tally} noun={ENTRY} />
          {survey.skipped.length > 0 && (
            <p className="quiet">
              {survey.skipped[0].path}: {survey.skipped[0].reason}.
            </p>
          )}
          {otherWarnings({ assumptions: [], ...survey }).map(({ message }) => (
            <p key={message} className="quiet">
              {message}
            </p>
          ))}
          <Assumptions made={survey.assumptions} chosen={assume} onChange={setAssume} />
        </>
      )}
      {kind === 'annotations' && pictures?.[0]?.question && (
        <QuestionChoice value={question ?? pictures[0].question} onChange={setQuestion} />
      )}
      {!project.regions && mayHaveLabels && (
        <label className="row">
          <input
            type="checkbox"
            checked={takesLabels}
            onChange={({ target }) => setTakesLabels(target.checked)}
          />
          Give each region its picture’s label
        </label>
      )}
    </Dialog>
  );
}

/** `offered` are annotations that came with the pictures. */
export async function askAndCut(offered?: string): Promise<void> {
  const project = (await call('app.state', {})).project as ProjectSummary;
  const request = await showDialog<Request>((close) => <CutDialog {...{ project, offered, close }} />);
  if (!request) return;
  const report = await call('regions.cut', request);
  showItems({ kind: 'all' });
  // The user has agreed to that already, and the account tells of it.
  const warnings = otherWarnings({ assumptions: [], ...report }).filter(
    ({ code }) => code !== 'answered-regions-removed',
  );
  await tellOutcome(cutText(report), report.skipped, warnings);
}

export async function makeWhole(): Promise<void> {
  await call('regions.clear', {});
  notifyUndoable('The pictures are whole again.');
}
