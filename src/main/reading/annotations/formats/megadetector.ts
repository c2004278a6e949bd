import { z } from 'zod';
import { SHARES } from '../format';
import { boxOutline } from '../geometry';
import { entry, figure, figures, format } from './schema';

/** It lists boxes down to a confidence of nearly nothing, and this is the least that its makers advise. */
const USUAL_THRESHOLD = 0.2;

export const megaDetector = format(
  'MegaDetector',
  z.object({
    images: z.array(
      z.object({ file: z.string(), detections: z.array(entry({ conf: figure, bbox: figures })).nullish() }),
    ),
    info: z
      .object({ detector_metadata: z.object({ typical_detection_threshold: z.number() }) })
      .optional()
      .catch(undefined),
  }),
  ({ images, info }, { note }) => {
    const least = info?.detector_metadata.typical_detection_threshold ?? USUAL_THRESHOLD;
    const failed = images.find(({ detections }) => !detections);
    if (failed) note(`the detector could not read some pictures, such as ${failed.file}`);
    return images.flatMap(({ file, detections }) =>
      detections
        ? {
            name: file,
            extent: SHARES,
            annotations: detections.map(({ conf, bbox }) =>
              conf < least ? { reason: `has a confidence below ${least}` } : { outline: boxOutline(bbox) },
            ),
          }
        : [],
    );
  },
);
