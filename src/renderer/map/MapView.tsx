import { ChartScatter } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import { heatColour, paletteColour } from '../../api/colours';
import { orderOf, placesInOrder } from '../../api/grades';
import type { FieldMarks, MapMarks } from '../../api/items';
import type { ProjectSummary } from '../../api/projects';
import { range } from '../../model/numeric/arrays';
import { useRequest } from '../backend/queries';
import { useTheme } from '../parts/appearance';
import { Button, Empty, Select, Swatch } from '../parts/controls';
import { Name } from '../parts/Name';
import { sharedLength } from '../parts/names';
import { useOneTabStop } from '../parts/useOneTabStop';
import { groupLook, type Look, type ShownRun, useWorkspace } from '../workspace/context';
import { showGroup, showItems } from '../workspace/view';
import { Plot } from './Plot';
import './map.css';

const BANDS = 5;

/** A colour of the map. Clicking it in the legend shows its images, where a filter can find them. */
interface Shade extends Look {
  open?(): void;
}

interface Shading {
  /** For each item, 0 for none, or else one more than its place in `legend`. */
  shades: number[];
  legend: Shade[];
}

const rampColour = (step: number, steps: number): string =>
  `rgb(${heatColour('sequential', 1 - (0.75 * step) / Math.max(1, steps - 1))})`;

function byLabel({ labels }: MapMarks, { classes }: ProjectSummary): Shading {
  const places = new Map(classes.map(({ id }, i) => [id, i + 1]));
  return {
    shades: labels.map((id) => places.get(id) ?? 0),
    legend: classes.map(({ id, name, colour }) => ({
      name,
      colour: paletteColour(colour),
      open: () => showItems({ kind: 'class', id }),
    })),
  };
}

function byPrediction({ groups }: MapMarks, project: ProjectSummary, run: ShownRun): Shading {
  const looks = run.predicts.map((_, group) => groupLook(project, run, group));
  const listed = placesInOrder(
    looks.map(({ name }) => name),
    orderOf(project.classes),
  );
  const shadeOf = new Map(listed.map((group, place) => [group, place + 1]));
  return {
    shades: groups.map((group) => shadeOf.get(group) ?? 0),
    legend: listed.map((group) => ({ ...looks[group], open: () => showGroup(run, group) })),
  };
}

const byConfidence = ({ confidences }: MapMarks): Shading => ({
  shades: confidences.map((confidence) =>
    confidence < 0 ? 0 : Math.min(BANDS, 1 + Math.floor(confidence * BANDS)),
  ),
  legend: range(BANDS).map((band) => ({
    name: `${(100 * band) / BANDS}–${(100 * (band + 1)) / BANDS}%`,
    colour: rampColour(band, BANDS),
    open: () =>
      showItems({
        kind: 'confidence',
        from: band / BANDS,
        below: band + 1 < BANDS ? (band + 1) / BANDS : undefined,
      }),
  })),
});

const byField = ({ bands, areRanges, places }: FieldMarks): Shading => ({
  shades: places.map((place) => place + 1),
  legend: bands.map(({ name, filter }, band) => ({
    name,
    colour: areRanges ? rampColour(band, bands.length) : paletteColour(band),
    open: filter ? () => showItems(filter) : undefined,
  })),
});

function Legend({ legend }: Pick<Shading, 'legend'>): ReactNode {
  const oneTabStop = useOneTabStop<HTMLElement>();
  const names = legend.map(({ name }) => name);
  return (
    <section className="legend" aria-label="Legend" {...oneTabStop}>
      {legend.map(({ name, colour, open }) => (
        <button
          key={`${name} ${colour}`}
          type="button"
          className="row"
          title={name}
          aria-disabled={!open}
          onClick={open}
        >
          <Swatch colour={colour} />
          <Name text={name} cuttable={sharedLength(name, names)} />
        </button>
      ))}
    </section>
  );
}

/** A field goes by its name after this, so that it cannot be taken for one of the other colourings. */
const FIELD = 'field ';

export function MapView(): ReactNode {
  const { project, noun, run } = useWorkspace();
  const theme = useTheme();
  const [colouring, setColouring] = useState<string>(run ? 'prediction' : 'label');
  const {
    data: layout,
    error,
    refetch,
  } = useRequest('map.layout', project.counts.items > 0 ? {} : null, { steadyUntil: [project.contents] });
  const { data: marks } = useRequest('map.marks', { run: run?.run }, { keep: true });
  const { data: fields = [] } = useRequest('fields.list', {});
  const field = fields.find(({ name }) => FIELD + name === colouring);
  const { data: fieldMarks } = useRequest('map.field', field ? { name: field.name } : null, { keep: true });
  const shading = useMemo(() => {
    if (field && fieldMarks) return byField(fieldMarks);
    if (!marks) return null;
    if (colouring === 'label' || !run || marks.groups.length === 0) return byLabel(marks, project);
    return colouring === 'confidence' ? byConfidence(marks) : byPrediction(marks, project, run);
  }, [marks, field, fieldMarks, colouring, project, run]);
  const colours = useMemo(
    () => [theme === 'dark' ? '#4b4f5a' : '#c4c7d0', ...(shading?.legend.map(({ colour }) => colour) ?? [])],
    [shading, theme],
  );

  if (error)
    return (
      <Empty icon={ChartScatter} title="No map">
        <p>{error.message}</p>
        <Button onClick={() => refetch()}>Try again</Button>
      </Empty>
    );
  if (!layout || !shading)
    return (
      <Empty icon={ChartScatter} title={`A map of your ${noun.many}`}>
        <p>Similar {noun.many} will lie close together. It is drawn once, and then kept.</p>
      </Empty>
    );
  const options: [string, string][] = [
    ['label', 'Label'],
    ['prediction', 'Prediction'],
    ['confidence', 'Confidence'],
  ];
  return (
    <>
      <div className="toolbar">
        <span className="quiet map-colour">Colour by</span>
        <Select
          label="Colour by"
          value={colouring}
          options={[
            ...(run ? options : options.slice(0, 1)),
            ...fields.map(({ name }): [string, string] => [FIELD + name, name]),
          ]}
          onChange={setColouring}
        />
        <small className="grow truncate map-hint">
          Circle points to see them · Scroll zooms · Shift-drag pans
        </small>
      </div>
      <Plot {...layout} shades={shading.shades} colours={colours} />
      <Legend legend={shading.legend} />
    </>
  );
}
