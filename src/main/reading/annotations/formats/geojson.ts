// GeoJSON in pixels, with a file for each picture, as QuPath writes it.
import { parse } from 'node:path';
import { z } from 'zod';
import type { Outline } from '../../../../model/regions/outlines';
import { A_LINE, type Annotation, NO_PLACE, ofUnreadKind } from '../format';
import { joinedOutline } from '../geometry';
import { entry, format, listOf, maybeText, points, record } from './schema';

const featureSchema = z.object({
  type: z.literal('Feature'),
  geometry: entry({ type: maybeText, coordinates: z.unknown().optional() }),
  properties: record,
});

const polygons = z.array(z.array(points)).catch([]);

function annotationsOf({ geometry, properties }: z.output<typeof featureSchema>): Annotation[] {
  const { type, coordinates } = geometry;
  const { name, names } = record.parse(properties.classification);
  const given = [
    name,
    Array.isArray(names) ? names.join(': ') : names,
    properties.classification,
    properties.class,
    properties.label,
  ];
  const drawn = (outline: Outline): Annotation => ({
    outline,
    className: given.map((each) => maybeText.parse(each)).find(Boolean),
    // What QuPath detected, it has classified too.
    isMachines: /^(detection|cell|tile)$/.test(String(properties.objectType ?? properties.object_type)),
  });
  switch (type) {
    case 'Polygon':
    case 'MultiPolygon': {
      const parts = polygons.parse(type === 'Polygon' ? [coordinates] : coordinates);
      const holes = parts.flatMap((rings) => rings.slice(1));
      return [
        drawn(
          joinedOutline(
            parts.flatMap((rings) => rings.slice(0, 1)),
            holes,
          ),
        ),
      ];
    }
    case 'Point':
    case 'MultiPoint': {
      const marked = points.parse(type === 'Point' ? [coordinates] : coordinates);
      return marked.length > 0 ? marked.map((point) => drawn([point])) : [NO_PLACE];
    }
    case 'LineString':
    case 'MultiLineString':
      return [A_LINE];
    default:
      return [type ? ofUnreadKind(type) : NO_PLACE];
  }
}

export const geoJson = format(
  'GeoJSON',
  z.union([
    z.object({ features: z.array(featureSchema) }).transform(({ features }) => features),
    listOf(featureSchema).refine(({ length }) => length > 0),
  ]),
  (features, { file }) => [{ name: parse(file).name, annotations: features.flatMap(annotationsOf) }],
);
