import { ChevronLeft, ChevronRight, Ellipsis, X } from 'lucide-react';
import { Fragment, type ReactNode, useId } from 'react';
import { paletteColour } from '../../api/colours';
import { type Item, type ItemList, reasonFor } from '../../api/items';
import { type CurrentRun, hasProbabilities } from '../../api/runs';
import type { Sides } from '../../api/sides';
import { number } from '../../api/wording';
import { range } from '../../model/numeric/arrays';
import { useRequest } from '../backend/queries';
import { IconButton, Swatch } from '../parts/controls';
import { Modal } from '../parts/Dialog';
import { HeatMap } from '../parts/HeatMap';
import { Menu } from '../parts/menus';
import { NamedMatrix } from '../parts/NamedMatrix';
import { useSettled } from '../parts/useSettled';
import { useWhereItLooked } from '../pretrained/WhereItLooked';

import { answerOf, confidenceText, ItemBadge, meaningOf, showsTags } from '../workspace/Badge';
import { ClassName } from '../workspace/ClassName';
import { groupLook, useWorkspace, visibleRun } from '../workspace/context';
import { coverOf, Picture } from '../workspace/Picture';
import { hasFilter, showItems } from '../workspace/view';
import { type Actions, menuOf, roleIn } from './actions';
import { Filmstrip } from './Filmstrip';
import { ActionButtons } from './SelectionBar';
import { Stage } from './Stage';
import type { Frames } from './useFrames';
import './viewer.css';

const LIKELIEST = 4;
/** In a larger project, a search at every image would slow labelling down. "Find similar" still works there. */
const MOST_COMPARED = 100_000;

function Probabilities({ id, run, byItem }: { id: number; run: CurrentRun; byItem: boolean }): ReactNode {
  const { project } = useWorkspace();
  const { data: shares = [] } = useRequest(
    'items.probabilities',
    { id, run: run.run },
    { keep: true, byItem },
  );
  if (shares.length !== run.predicts.length || !hasProbabilities(run)) return null;
  return (
    <section>
      <h3 className="heading">{run.calibrated || run.table ? 'Probabilities' : 'Rough probabilities'}</h3>
      {range(shares.length)
        .sort((a, b) => shares[b] - shares[a])
        .slice(0, LIKELIEST)
        .map((group) => {
          const { name: now, colour } = groupLook(project, run, group);
          // Classes that were merged since the run are still apart in it.
          const name =
            run.predicts[group].classId !== null && now !== run.predicts[group].name
              ? `${now} (was ${run.predicts[group].name})`
              : now;
          return (
            <div key={group} className="probability">
              <ClassName name={name} />
              <span className="track">
                <span style={{ width: `${100 * shares[group]}%`, background: colour }} />
              </span>
              <span className="quiet">{confidenceText(shares[group])}</span>
            </div>
          );
        })}
    </section>
  );
}

/** Only where the model is fitted to the pixels themselves is there a matrix to show. */
function ModelsEye({ id, run }: { id: number; run: CurrentRun }): ReactNode {
  const { project } = useWorkspace();
  const { data: matrix } = useRequest(
    'items.matrix',
    { id, settings: run.settings },
    { steadyUntil: [id, run.run], keep: true },
  );
  if (!matrix) return null;
  return (
    <section>
      <h3 className="heading">What the model saw</h3>
      <div className="row seen">
        <HeatMap
          matrix={matrix}
          scale={project.hasImages ? 'grey' : 'sequential'}
          label="What the model saw"
        />
        <small>
          {matrix.length} rows and {matrix[0].length} columns of{' '}
          {project.hasImages ? 'grey pixels' : 'numbers'}.
        </small>
      </div>
    </section>
  );
}

function Values({ id, sides }: { id: number; sides: Sides }): ReactNode {
  const { data: matrix } = useRequest('items.matrix', { id, settings: { recipe: 'plain' } }, { keep: true });
  if (matrix?.length !== sides.rows.length || matrix[0].length !== sides.columns.length) return null;
  return (
    <section>
      <h3 className="heading">Values</h3>
      <NamedMatrix label="Values" sides={sides} matrix={matrix} />
    </section>
  );
}

export function Fields({ id }: { id: number }): ReactNode {
  const { fields = [], time } = useRequest('items.details', { id }, { keep: true }).data ?? {};
  if (fields.length === 0 && !time) return null;
  return (
    <section>
      <h3 className="heading">Fields</h3>
      <dl className="item-fields">
        {fields.map(({ name, value }) => (
          <Fragment key={name}>
            <dt className="quiet truncate">{name}</dt>
            <dd>
              <button
                type="button"
                className="link"
                title="Show all with this value"
                onClick={() => showItems({ kind: 'field', name, value })}
              >
                {value}
              </button>
            </dd>
          </Fragment>
        ))}
        {time && (
          <>
            <dt className="quiet">taken at</dt>
            <dd>{time}</dd>
          </>
        )}
      </dl>
    </section>
  );
}

function Similar({ id }: { id: number }): ReactNode {
  const { noun, run } = useWorkspace();
  const { data: ids = [] } = useRequest(
    'items.similar',
    { id, run: run?.run },
    { steadyUntil: [id], keep: true },
  );
  if (ids.length === 0) return null;
  const showAll = (): void => showItems({ kind: 'similar', ids: [id] });
  return (
    <section>
      <h3 className="heading">Most similar</h3>
      <button
        type="button"
        className="similar"
        aria-label={`Show the most similar ${noun.many}`}
        onClick={showAll}
      >
        {ids.map((each) => (
          <Picture key={each} id={each} />
        ))}
      </button>
    </section>
  );
}

export function AnswerSection({ item, reason }: { item: Item | undefined; reason?: string }): ReactNode {
  const workspace = useWorkspace();
  const answer = item && answerOf(workspace, item);
  const notes = [
    answer && !showsTags(workspace, item) && meaningOf(answer),
    reasonFor(reason, item),
    item?.excluded && 'Excluded',
  ];
  const none = hasFilter(workspace.view, 'spot-check') ? 'Which class is this?' : 'No label yet';
  return (
    <section className="answer">
      <ItemBadge item={item}>{none}</ItemBadge>
      <small>{notes.filter(Boolean).join(' · ')}</small>
    </section>
  );
}

export function LabelKeys({ actions }: { actions: Actions }): ReactNode {
  return (
    <section>
      <h3 className="heading">{actions.heading}</h3>
      <div className="label-keys">
        {actions.labels.map(({ key, title, colour = 0, run: label }) => (
          <button key={title} type="button" className="entry" title={title} onClick={label}>
            <kbd>{key}</kbd>
            <Swatch colour={paletteColour(colour)} />
            <ClassName name={title} />
          </button>
        ))}
      </div>
      <div className="actions">
        <ActionButtons actions={actions.edits} />
      </div>
    </section>
  );
}

/** An image goes by its width first, and a matrix by its rows. */
const sizeText = ({ width, height }: Item, isImage: boolean): string =>
  isImage ? `${width}×${height}` : `${height}×${width}`;

interface Props {
  list: ItemList;
  place: number;
  /** Where the list is of cases. */
  frames: Frames | null;
  actions: Actions;
  onMove(place: number): void;
  onClose(): void;
}

/** The large view, which is also the way to label one item at a time. */
export function Viewer({ list, place, frames, actions, onMove, onClose }: Props): ReactNode {
  const workspace = useWorkspace();
  const { project, byCase, noun, view } = workspace;
  const titleId = useId();
  const run = visibleRun(workspace);
  const listedId = list.ids[place];
  const listed = useRequest('items.get', { ids: [listedId], run: run?.run }, { keep: true }).data?.[0];
  // Of a case, the picture and what is said of it are those of one of its items.
  const id = frames?.ids[frames.place] ?? (byCase && listed ? coverOf(listed) : listedId);
  const settledId = useSettled(id);
  const isKnown = !byCase || listed !== undefined;
  const item = useRequest('items.get', isKnown ? { ids: [id], run: run?.run } : null, {
    keep: true,
    byItem: true,
  }).data?.[0];
  const isOfCase = byCase && !frames?.isSingled;
  const showsSimilar = !byCase && !hasFilter(view, 'spot-check') && project.counts.items <= MOST_COMPARED;
  const { data: sides } = useRequest('matrices.sides', {}, { steadyUntil: [project.contents] });
  const own = run && workspace.runTask.largeView;
  const whereItLooked = useWhereItLooked(settledId, own ? undefined : run);
  return (
    <Modal className="viewer" titleId={titleId} onClose={onClose}>
      <header className="row">
        <IconButton
          label="Previous"
          icon={ChevronLeft}
          disabled={place === 0}
          onClick={() => onMove(place - 1)}
        />
        <IconButton
          label="Next"
          icon={ChevronRight}
          disabled={place + 1 >= list.ids.length}
          onClick={() => onMove(place + 1)}
        />
        <span className="quiet">
          {number(place + 1)} of {number(list.ids.length)}
        </span>
        <h2 id={titleId} className="truncate grow">
          {listed?.path}
          {byCase && item?.path !== listed?.path && <small className="frame-path">{item?.path}</small>}
        </h2>
        <span className="quiet">{item && sizeText(item, workspace.project.hasImages)}</span>
        <Menu entries={menuOf(actions)}>
          <IconButton label="More actions" icon={Ellipsis} />
        </Menu>
        <IconButton label="Close" icon={X} onClick={onClose} />
      </header>
      <Stage item={item} menu={menuOf(actions)} beside={own && <own.Beside id={settledId} run={run} />}>
        {settledId === item?.id && (own ? <own.Overlay id={settledId} run={run} /> : whereItLooked.overlay)}
      </Stage>
      {byCase && (
        <section className="filmstrip" aria-label={`In this ${noun.one}`}>
          {frames && <Filmstrip frames={frames} run={run?.run} canSingle={roleIn(view) === 'label'} />}
        </section>
      )}
      <div className="details">
        {frames?.isSingled ? (
          <AnswerSection item={item} />
        ) : (
          <AnswerSection item={listed} reason={list.reasons?.[place]} />
        )}
        <LabelKeys actions={actions} />
        {run &&
          (own ? (
            <own.Details id={settledId} run={run} />
          ) : (
            <Probabilities id={isOfCase ? listedId : id} run={run} byItem={!isOfCase} />
          ))}
        {whereItLooked.control}
        {sides ? (
          <Values id={id} sides={sides} />
        ) : (
          run && run.settings.recipe !== 'auto' && <ModelsEye id={id} run={run} />
        )}
        <Fields id={id} />
        {showsSimilar && !own && <Similar id={settledId} />}
      </div>
    </Modal>
  );
}
