import { answers } from './answers';
import { cases } from './cases';
import { confusion } from './confusion';
import { csv } from './csv';
import { embeddings } from './embeddings';
import { filled } from './filled';
import { folders } from './folders';
import type { ExportFormat } from './format';
import { heatmaps } from './heatmaps';
import { json } from './json';
import { matrices } from './matrices';
import { model } from './model';
import { onnx } from './onnx';
import { parameters } from './parameters';
import { coco, overlays } from './regions';
import { report } from './report';
import { split } from './split';
import { tested } from './tested';
import { yolo } from './yolo';

/** In the order of the app's menu. */
export const EXPORT_FORMATS: readonly ExportFormat[] = [
  csv,
  cases,
  json,
  answers,
  folders,
  split,
  coco,
  yolo,
  overlays,
  matrices,
  embeddings,
  report,
  confusion,
  tested,
  parameters,
  filled,
  heatmaps,
  model,
  onnx,
];
