// ONNX Runtime, loaded late and only in a network process, because on some systems it cannot load at all.
import type { InferenceSession } from 'onnxruntime-node';
import { causeOf } from '../../../api/errors';
import { UserError } from '../../../model/user-error';

export type Runtime = typeof import('onnxruntime-node');

/** Kept even when it fails, because a second import would give a module that is half made. */
let loading: Promise<Runtime> | undefined;

export async function loadRuntime(): Promise<Runtime> {
  // Without this it reports to Microsoft and stores an identifier for the device. It reads it once, as it loads.
  process.env.ORT_DISABLE_TELEMETRY = '1';
  // Its flash attention is hardly quicker here, and rounds by the size of the processor's cache. The eight-bit layers
  // magnify that, so that an exported ONNX file would give one or two images in a hundred another class.
  process.env.ORT_DISABLE_FLASH_ATTENTION = '1';
  try {
    loading ??= import('onnxruntime-node');
    return await loading;
  } catch (error) {
    const remedy =
      process.platform === 'win32' ? ' Installing Microsoft’s Visual C++ runtime may mend this.' : '';
    throw new UserError(
      `ONNX Runtime, which runs pretrained networks, cannot load on this computer (${causeOf(error)}).${remedy}`,
    );
  }
}

/** There is a process for each core. Errors reach the user as exceptions, so nothing is logged. */
export const SESSION_OPTIONS: InferenceSession.SessionOptions = {
  intraOpNumThreads: 1,
  interOpNumThreads: 1,
  logSeverityLevel: 4,
};
