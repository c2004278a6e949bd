import { ChevronLeft, ChevronRight, X } from 'lucide-react';
import { type ReactNode, useId } from 'react';
import type { ItemList } from '../../api/items';
import type { CurrentRun } from '../../api/runs';
import { number } from '../../api/wording';
import { range } from '../../model/numeric/arrays';
import { useRequest } from '../backend/queries';
import { paletteColour } from '../parts/appearance';
import { IconButton, Swatch } from '../parts/controls';
import { Modal } from '../parts/Dialog';
import { HeatMap } from '../parts/HeatMap';
import { classLook, groupLook, useWorkspace } from '../workspace/context';
import { Picture } from '../workspace/Picture';
import type { Action } from './actions';
import { ActionButtons } from './SelectionBar';
import { Badge, confidenceText } from './Tile';
import './viewer.css';

const LIKELIEST = 4;

function Probabilities({ id, run }: { id: number; run: CurrentRun }): ReactNode {
  const { project } = useWorkspace();
  const { data: shares = [] } = useRequest('items.probabilities', { id, run: run.run }, { keep: true });
  if (shares.length !== run.predicts.length) return null;
  return (
    <section>
      <h3 className="heading">{run.calibrated ? 'Probabilities' : 'Posteriors, not calibrated'}</h3>
      {range(shares.length)
        .sort((a, b) => shares[b] - shares[a])
        .slice(0, LIKELIEST)
        .map((group) => {
          const { name, colour } = groupLook(project, run, group);
          return (
            <div key={group} className="probability">
              <span className="truncate">{name}</span>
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

function ModelsEye({ id, run }: { id: number; run: CurrentRun }): ReactNode {
  const { project } = useWorkspace();
  const { data: matrix } = useRequest('items.matrix', { id, settings: run.settings }, { steadyUntil: [id, run.run], keep: true });
  const isFine = run.descriptor === 'texture';
  return (
    <section>
      <h3 className="heading">What the model saw</h3>
      <div className="row seen">
        {isFine ? (
          <Picture id={id} />
        ) : (
          matrix && (
            <HeatMap matrix={matrix} scale={project.hasImages ? 'grey' : 'sequential'} label="The item as the model saw it" />
          )
        )}
        <small>
          {run.descriptor
            ? `Its ${run.descriptor.replaceAll('+', ' and ')}, from a copy this coarse.`
            : `A ${run.settings.size?.rows}×${run.settings.size?.cols} matrix.`}
        </small>
      </div>
    </section>
  );
}

function Similar({ id, onClose }: { id: number; onClose(): void }): ReactNode {
  const { run, show } = useWorkspace();
  const { data: ids = [] } = useRequest('items.similar', { id, run: run?.run }, { steadyUntil: [id], keep: true });
  function showAll(): void {
    onClose();
    show({ kind: 'chosen', ids: [id, ...ids] }, 'Most similar');
  }
  return (
    <section>
      <h3 className="heading">Most similar</h3>
      <button type="button" className="similar" aria-label="Show the most similar items" onClick={showAll}>
        {ids.map((each) => (
          <Picture key={each} id={each} />
        ))}
      </button>
    </section>
  );
}

interface Props {
  list: ItemList;
  place: number;
  labels: Action[];
  others: Action[];
  onMove(place: number): void;
  onClose(): void;
}

/** The large view, which is also the way to label one item at a time. */
export function Viewer({ list, place, labels, others, onMove, onClose }: Props): ReactNode {
  const { project, run: shownRun, view } = useWorkspace();
  const titleId = useId();
  const id = list.ids[place];
  const isSpotCheck = view.filters[0].filter.kind === 'spot-check';
  const run = isSpotCheck ? undefined : shownRun;
  const item = useRequest('items.get', { ids: [id], run: run?.run }, { keep: true }).data?.[0];
  const truth = item && classLook(project, item.truth);
  return (
    <Modal className="viewer" titleId={titleId} onClose={onClose}>
      <header className="row">
        <IconButton label="Previous" icon={ChevronLeft} disabled={place === 0} onClick={() => onMove(place - 1)} />
        <IconButton label="Next" icon={ChevronRight} disabled={place + 1 >= list.ids.length} onClick={() => onMove(place + 1)} />
        <span className="quiet">
          {number(place + 1)} of {number(list.ids.length)}
        </span>
        <h2 id={titleId} className="truncate grow">
          {item?.path}
        </h2>
        <span className="quiet">{item && `${item.width}×${item.height}`}</span>
        <IconButton label="Close" icon={X} onClick={onClose} />
      </header>
      <div className="stage" tabIndex={-1} data-first-focus>
        <Picture id={id} alt={item?.path} original />
      </div>
      <div className="details">
        {item && (
          <section>
            {!isSpotCheck && (item.label !== null || item.prediction) && <Badge item={item} showsTruth={false} />}
            <small>
              {[list.reasons?.[place], truth && `Truth: ${truth.name}`, item.excluded && 'Excluded from fits']
                .filter(Boolean)
                .join(' · ')}
            </small>
          </section>
        )}
        <section>
          <h3 className="heading">Label as</h3>
          <div className="label-keys">
            {labels.map(({ key, title, run: label }, i) => (
              <button key={key} type="button" className="entry" title={title} onClick={label}>
                <kbd>{key}</kbd>
                <Swatch colour={paletteColour(project.classes[i].colour)} />
                <span className="truncate">{title}</span>
              </button>
            ))}
          </div>
          <div className="actions">
            <ActionButtons actions={others} />
          </div>
        </section>
        {run && <Probabilities id={id} run={run} />}
        {run && <ModelsEye id={id} run={run} />}
        {!isSpotCheck && <Similar id={id} onClose={onClose} />}
      </div>
    </Modal>
  );
}
