// Items that are rectangles of a picture: objects, tiles, annotations and boxes drawn by hand.
import { z } from 'zod';
import type { Box, Outline } from '../model/regions/outlines';
import { type Assumption, assumeSchema } from './assumptions';
import type { Skipped } from './imports';
import { id, jobs, name, nothing, path, reply, request, run } from './request';
import type { Tally } from './tally';
import type { Warning } from './warnings';
import { counted } from './wording';

export const SMALLEST_TILE = 8;

/** The fields that describe each object itself. */
export const MEASURE_FIELDS = ['area', 'length', 'width', 'unit', 'colour'];

const objectsSchema = z.object({
  kind: z.literal('objects'),
  sensitivity: z.number().min(0.1).max(10).default(1),
  splitting: z.number().min(0).max(10).default(1),
  smallest: z.number().min(0).max(10).default(0.2),
});
const tilesSchema = z.object({
  kind: z.literal('tiles'),
  side: z.number().int().min(SMALLEST_TILE).max(100_000),
  overlap: z.number().min(0).max(0.9).default(0),
  skipsBlank: z.boolean().default(false),
});
/** The ways to cut that can be used again on a new picture. */
export const cutRecipeSchema = z.discriminatedUnion('kind', [objectsSchema, tilesSchema]);
export type CutRecipe = z.infer<typeof cutRecipeSchema>;

const sourceSchema = z.discriminatedUnion('kind', [
  objectsSchema,
  tilesSchema,
  z.object({
    kind: z.literal('annotations'),
    from: path,
    question: name.min(1).optional(),
    assume: assumeSchema,
  }),
]);
export type RegionSource = z.infer<typeof sourceSchema>;

/** How a project's regions were made. A model keeps it too. */
export const cuttingSchema = z.object({
  /** Absent for annotations that the finder would not have found. */
  recipe: cutRecipeSchema.optional(),
  /** The side of the square in which most objects are shown, so that a small one looks small. */
  frame: z.number().min(0),
  pixelsPerMm: z.number().positive().optional(),
});
export type Cutting = z.infer<typeof cuttingSchema>;

export interface RegionSummary {
  regions: number;
  pictures: number;
  areTiles: boolean;
  recipe?: CutRecipe;
  pixelsPerMm?: number;
}

export interface CutReport {
  /** In the whole project, afterwards. */
  regions: number;
  pictures: number;
  labelled: number;
  skipped: Skipped[];
  warnings: Warning[];
  /** Only for annotations. An entry that is used is one region. */
  tally?: Tally;
  assumptions?: Assumption[];
}

export const cutText = ({ regions, pictures }: CutReport): string =>
  regions === 0
    ? 'The pictures are whole.'
    : `${counted(pictures, 'picture is', 'pictures are')} cut into ${counted(regions, 'region')}.`;

export interface PicturePreview {
  id: number;
  width: number;
  height: number;
  outlines: Outline[];
  /** Why there are none, or why they are in doubt. */
  problem?: string;
  /** The one that the classes in annotations would answer. */
  question?: string;
}

/** What a cut would do. */
export interface CutSurvey extends Pick<CutReport, 'skipped' | 'warnings' | 'tally' | 'assumptions'> {
  pictures: PicturePreview[];
}

export interface ShownRegion {
  id: number;
  box: Box;
  /** Null for a tile. */
  outline: Outline | null;
  /** Its answer, or else the run's group. */
  classId: number | null;
  group: number | null;
}

const point = z.tuple([z.number(), z.number()]);

export const REGION_REQUESTS = {
  /** With `takesLabels`, a region that has no label takes its picture's. */
  'regions.cut': request(
    z.object({ source: sourceSchema, takesLabels: z.boolean().default(false), jobs }),
    reply<CutReport>(),
  ),
  'regions.clear': request(nothing, reply<CutReport>()),
  'regions.survey': request(z.object({ source: sourceSchema }), reply<CutSurvey>()),
  /** The survey's pictures alone. */
  'regions.preview': request(z.object({ source: sourceSchema }), reply<PicturePreview[]>()),
  /** A folder or file of annotations that lies among the imported pictures. */
  'regions.offer': request(nothing, reply<{ from: string; format: string } | null>()),
  'regions.scale': request(z.object({ pixelsPerMm: z.number().positive().max(1e9) }), reply()),
  /** The pictures that are cut up. */
  'regions.pictures': request(nothing, reply<number[]>()),
  /** Without those that are excluded. */
  'regions.list': request(z.object({ picture: id, run }), reply<ShownRegion[]>()),
  /** Both take two corners or two points of a line, and give the new regions. */
  'regions.draw': request(z.object({ picture: id, from: point, to: point }), reply<number[]>()),
  'regions.split': request(z.object({ id, from: point, to: point }), reply<number[]>()),
};
