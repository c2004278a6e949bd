// A picture with its regions in place, where they can be labelled, drawn, split and deleted.

import { ChevronLeft, ChevronRight, X } from 'lucide-react';
import { type PointerEvent, type ReactNode, useId, useMemo, useRef, useState } from 'react';
import { number } from '../../api/wording';
import { bestBy, groupBy } from '../../model/numeric/arrays';
import { cornersOf, encloses, measure, type Point } from '../../model/regions/outlines';
import { call } from '../backend/connection';
import { useRequest } from '../backend/queries';
import { useSignal } from '../backend/signal';
import { type Action, actionsOn, keyName } from '../images/actions';
import { Stage } from '../images/Stage';
import { AnswerSection, Fields, LabelKeys } from '../images/Viewer';
import { useKeys } from '../parts/commands';
import { IconButton, Segmented, Swatch } from '../parts/controls';
import { Modal } from '../parts/Dialog';
import { askText } from '../parts/prompts';
import { attempt, notifyUndoable } from '../parts/Toasts';
import { ClassName } from '../workspace/ClassName';
import { classLook, groupLook, useWorkspace } from '../workspace/context';
import { enqueue } from '../workspace/edits';
import { type ColouredRegion, Outlines, outlineOf, pathOf } from '../workspace/Outlines';
import { shownPicture } from '../workspace/view';
import { millimetresIn } from './lengths';
import './regions.css';

type Tool = 'select' | 'draw' | 'split';

const TOOLS: [Tool, string][] = [
  ['select', 'Select'],
  ['draw', 'Draw (D)'],
  ['split', 'Split (S)'],
];
const TOOL_HELP: Record<Tool, string> = {
  select: 'Click an outline, and press L or a class’s number.',
  draw: 'Drag a box round an object that was missed, or outlined wrongly.',
  split: 'Drag a line across an object to part it in two.',
};
const NO_ANSWER = { name: 'No class', colour: '#39ff88' };
/** In pixels of the screen. A pointer that moves less has clicked. */
const CLICK_REACH = 4;

async function askForScale(lengthInPixels: number): Promise<void> {
  const text = await askText({
    title: 'Set the scale',
    label: 'The length of this object, such as 23 mm or 2.3 cm',
    action: 'Set',
    help: 'Every picture in the project must have been taken from the same distance.',
  });
  if (text === undefined) return;
  const length = millimetresIn(text);
  await call('regions.scale', { pixelsPerMm: lengthInPixels / length });
  notifyUndoable(`The scale is set: this object is ${number(length)} mm long.`);
}

function OpenPicture({ picture, selected }: { picture: number; selected?: number }): ReactNode {
  const workspace = useWorkspace();
  const { project, run } = workspace;
  const titleId = useId();
  const pictures = useRequest('regions.pictures', {}, { keep: true }).data ?? [];
  const [whole, item] =
    useRequest('items.get', { ids: [picture, selected ?? []].flat(), run: run?.run }, { keep: true }).data ??
    [];
  const { data: listed } = useRequest('regions.list', { picture, run: run?.run });
  const regions = useMemo(
    () =>
      (listed ?? []).map((region): ColouredRegion => {
        const predicted = run && region.group !== null ? groupLook(project, run, region.group) : NO_ANSWER;
        return { ...region, ...(classLook(project, region.classId) ?? predicted) };
      }),
    [listed, project, run],
  );
  const [tool, setTool] = useState<Tool>('select');
  const [stroke, setStroke] = useState<[Point, Point] | null>(null);
  const pressedAt = useRef<Point>([0, 0]);
  const chosen = regions.find(({ id }) => id === selected);
  const select = (region?: number): void => shownPicture.set({ picture, region });
  const place = pictures.indexOf(picture);
  const moveBy = (step: number): void =>
    void (pictures[place + step] && shownPicture.set({ picture: pictures[place + step] }));

  function pointOf({ clientX, clientY, currentTarget }: PointerEvent): Point {
    const { left, top, width, height } = currentTarget.getBoundingClientRect();
    return [((clientX - left) * whole.width) / width, ((clientY - top) * whole.height) / height];
  }
  const regionAt = (point: Point): ColouredRegion | undefined =>
    bestBy(
      regions.filter((region) => encloses(outlineOf(region), point)),
      ({ box }) => -box.w * box.h,
    );
  function release(event: PointerEvent): void {
    const from = stroke?.[0];
    const to = pointOf(event);
    setStroke(null);
    if (Math.hypot(event.clientX - pressedAt.current[0], event.clientY - pressedAt.current[1]) < CLICK_REACH)
      select(regionAt(to)?.id);
    else if (from) {
      const id = regionAt([(from[0] + to[0]) / 2, (from[1] + to[1]) / 2])?.id ?? selected ?? picture;
      enqueue(async () =>
        select(
          (
            await (tool === 'draw'
              ? call('regions.draw', { picture, from, to })
              : call('regions.split', { id, from, to }))
          )[0],
        ),
      );
      setTool('select');
    }
  }

  const actions = actionsOn(workspace, { ids: [chosen?.id ?? 0] }, [0], () => {}, 'label');
  const { outline } = chosen ?? {};
  const edits: Action[] = [
    ...actions.edits,
    ...(outline
      ? [
          {
            key: 'M',
            title: 'Set the scale by it',
            run: () => attempt(() => askForScale(measure(outline).length)),
          },
        ]
      : []),
    ...actions.more
      .filter(({ key }) => key === 'Shift+Del')
      .map((action) => ({ ...action, title: 'Delete' })),
  ];
  useKeys((event) => {
    const general: Record<string, () => void> = {
      ARROWLEFT: () => moveBy(-1),
      ARROWRIGHT: () => moveBy(1),
      D: () => setTool(tool === 'draw' ? 'select' : 'draw'),
      S: () => setTool(tool === 'split' ? 'select' : 'split'),
      P: () => shownPicture.set(null),
    };
    const act =
      general[keyName(event)] ??
      (chosen && [...actions.labels, ...edits].find(({ key }) => key === keyName(event))?.run);
    act?.();
    return act !== undefined;
  });

  return (
    <Modal className="viewer" titleId={titleId} onClose={() => shownPicture.set(null)}>
      <header className="row">
        <IconButton label="Previous" icon={ChevronLeft} disabled={place <= 0} onClick={() => moveBy(-1)} />
        <IconButton
          label="Next"
          icon={ChevronRight}
          disabled={place + 1 >= pictures.length}
          onClick={() => moveBy(1)}
        />
        <span className="quiet">
          {number(place + 1)} of {number(pictures.length)}
        </span>
        <h2 id={titleId} className="truncate grow">
          {whole?.path}
        </h2>
        <Segmented label="Tool" value={tool} options={TOOLS} onChange={setTool} />
        <IconButton label="Close" icon={X} onClick={() => shownPicture.set(null)} />
      </header>
      <Stage item={whole} menu={[]}>
        {whole?.id === picture && (
          <svg
            className={`regions ${tool}`}
            viewBox={`0 0 ${whole.width} ${whole.height}`}
            role="img"
            aria-label="The picture’s regions"
            onPointerDown={(event) => {
              pressedAt.current = [event.clientX, event.clientY];
              event.currentTarget.setPointerCapture(event.pointerId);
              if (tool !== 'select') setStroke([pointOf(event), pointOf(event)]);
            }}
            onPointerMove={(event) => {
              if (!stroke) return;
              event.stopPropagation();
              setStroke([stroke[0], pointOf(event)]);
            }}
            onPointerUp={release}
          >
            <Outlines regions={regions} />
            {chosen && <path className="chosen" d={pathOf([cornersOf(chosen.box)])} />}
            {stroke && (
              <path
                className="chosen"
                d={pathOf([
                  tool === 'split'
                    ? stroke
                    : cornersOf({
                        x: stroke[0][0],
                        y: stroke[0][1],
                        w: stroke[1][0] - stroke[0][0],
                        h: stroke[1][1] - stroke[0][1],
                      }),
                ])}
              />
            )}
          </svg>
        )}
      </Stage>
      <div className="details">
        <section>
          <h3 className="heading">In this picture</h3>
          {[...groupBy(regions, ({ name }) => name)]
            .sort(([a], [b]) => a.localeCompare(b))
            .map(([name, own]) => (
              <div key={name} className="row">
                <Swatch colour={own[0].colour} />
                <ClassName name={name} />
                <small>{number(own.length)}</small>
              </div>
            ))}
          <small>{TOOL_HELP[tool]}</small>
        </section>
        {chosen && (
          <>
            <AnswerSection item={item} />
            <LabelKeys actions={{ ...actions, edits }} />
            <Fields id={chosen.id} />
          </>
        )}
      </div>
    </Modal>
  );
}

export function PictureView(): ReactNode {
  const shown = useSignal(shownPicture);
  const { regions } = useWorkspace().project;
  return shown && regions && <OpenPicture picture={shown.picture} selected={shown.region} />;
}

export const showPictures = async (): Promise<void> =>
  shownPicture.set({ picture: (await call('regions.pictures', {}))[0] });
