// A model as one ONNX file.
import { counted, number } from './wording';

/** Why a run's model cannot be written as one. */
export interface Obstacle {
  message: string;
}

interface Comparison {
  agreement?: number | null;
  compared?: number;
}

/** Empty for an export that was not compared with its run. */
export function agreementSentence({ agreement, compared = 0 }: Comparison): string {
  if (typeof agreement !== 'number') return '';
  return ` It gave the run’s answer for ${number(Math.round(agreement * compared))} of ${counted(compared, 'item')} that it was tried on.`;
}
