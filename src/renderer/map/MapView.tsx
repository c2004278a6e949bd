import { ChartScatter } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import { heatColour } from '../../api/heat';
import type { MapMarks } from '../../api/items';
import { range } from '../../model/numeric/arrays';
import { useRequest } from '../backend/queries';
import { paletteColour, useTheme } from '../parts/appearance';
import { Button, Empty, Segmented, Swatch } from '../parts/controls';
import { groupLook, type Look, useWorkspace, type WorkspaceState } from '../workspace/context';
import { Plot } from './Plot';
import './map.css';

type Colouring = 'label' | 'prediction' | 'confidence';

const BANDS = 5;

/** A shade for each item, and what each shade from 1 stands for. Shade 0 is none. */
function shadesOf(
  marks: MapMarks,
  colouring: Colouring,
  { project, run }: Pick<WorkspaceState, 'project' | 'run'>,
): { shades: number[]; looks: Look[] } {
  if (colouring === 'label' || !run || marks.groups.length === 0) {
    const places = new Map(project.classes.map(({ id }, i) => [id, i + 1]));
    return {
      shades: marks.labels.map((id) => places.get(id) ?? 0),
      looks: project.classes.map(({ name, colour }) => ({ name, colour: paletteColour(colour) })),
    };
  }
  if (colouring === 'prediction')
    return {
      shades: marks.groups.map((group) => group + 1),
      looks: run.predicts.map((_, group) => groupLook(project, run, group)),
    };
  return {
    shades: marks.confidences.map((confidence) => Math.max(0, Math.ceil(confidence * BANDS))),
    looks: range(BANDS).map((band) => ({
      name: `${(100 * band) / BANDS}–${(100 * (band + 1)) / BANDS}%`,
      colour: `rgb(${heatColour('sequential', 1 - (0.75 * band) / (BANDS - 1))})`,
    })),
  };
}

export function MapView(): ReactNode {
  const { project, run } = useWorkspace();
  const theme = useTheme();
  const [colouring, setColouring] = useState<Colouring>(run ? 'prediction' : 'label');
  const {
    data: layout,
    error,
    refetch,
  } = useRequest('map.layout', project.counts.items > 0 ? {} : null, { steadyUntil: [project.contents] });
  const { data: marks } = useRequest('map.marks', { run: run?.run }, { keep: true });
  const shading = useMemo(() => {
    if (!marks) return null;
    const { shades, looks } = shadesOf(marks, colouring, { project, run });
    return { shades, looks, colours: [theme === 'dark' ? '#4b4f5a' : '#c4c7d0', ...looks.map(({ colour }) => colour)] };
  }, [marks, colouring, project, run, theme]);

  if (error)
    return (
      <Empty icon={ChartScatter} title="No map">
        <p>{error.message}</p>
        <Button onClick={() => refetch()}>Try again</Button>
      </Empty>
    );
  if (!layout || !shading)
    return (
      <Empty icon={ChartScatter} title="A map of your items">
        <p>Similar items will lie close together. It is drawn once, and then kept.</p>
      </Empty>
    );
  const options: [Colouring, string][] = [
    ['label', 'Label'],
    ['prediction', 'Prediction'],
    ['confidence', 'Confidence'],
  ];
  return (
    <>
      <div className="toolbar">
        <Segmented label="Colour by" value={colouring} options={run ? options : options.slice(0, 1)} onChange={setColouring} />
        <small className="grow truncate map-hint">Draw around points to see them · Scroll to zoom · Shift-drag to pan</small>
      </div>
      <Plot {...layout} shades={shading.shades} colours={shading.colours} />
      <section className="legend" tabIndex={0} aria-label="Legend">
        {shading.looks.map(({ name, colour }) => (
          <span key={name} className="row">
            <Swatch colour={colour} />
            <span className="truncate">{name}</span>
          </span>
        ))}
      </section>
    </>
  );
}
