import type { ReactNode } from 'react';
import { DEFAULT_EVERY, EVERY_RANGE, type SourceSurvey } from '../../api/imports';
import { counted, number } from '../../api/wording';
import { NumberInput } from '../parts/Field';

export const isValidRate = (every = DEFAULT_EVERY): boolean =>
  every >= EVERY_RANGE.least && every <= EVERY_RANGE.most;

interface Props {
  survey: SourceSurvey;
  /** In seconds. Left empty, the videos are read at the `usual` rate. */
  every?: number;
  usual?: number;
  onChange(every?: number): void;
}

export function FrameRate({ survey, every, usual = DEFAULT_EVERY, onChange }: Props): ReactNode {
  const videos = counted(survey.videos, 'video');
  if (survey.howToGetFfmpeg)
    return (
      <p role="alert">
        Skewmix needs ffmpeg to read {videos} here; {survey.howToGetFfmpeg}.
      </p>
    );
  return (
    <div className="stacked">
      <span>Frames from {videos}</span>
      <div className="row frame-rate">
        One every
        <NumberInput label="Seconds between frames" value={every} usual={String(usual)} onChange={onChange} />
        {(every ?? usual) === 1 ? 'second' : 'seconds'}
      </div>
      <small className="quiet">
        {isValidRate(every)
          ? 'A frame’s time of day is taken as the camera wrote it, in no other time zone.'
          : `Choose from ${EVERY_RANGE.least} to ${number(EVERY_RANGE.most)} seconds.`}
      </small>
    </div>
  );
}
