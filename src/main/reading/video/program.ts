// Skewmix ships no ffmpeg, because its builds are under the GPL. It uses the user's own.
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, isAbsolute, join, resolve } from 'node:path';

const INSTALLERS: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'brew install ffmpeg',
  win32: 'winget install ffmpeg',
};
/** An app that is opened from the Finder does not have these on its path. */
const MAC_FOLDERS = ['/opt/homebrew/bin', '/usr/local/bin'];

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** Undefined if there is none. The current folder is never searched, because it may be somebody else's data. */
export function findFfmpeg(): string | undefined {
  const { SKEWMIX_FFMPEG: named, PATH = '' } = process.env;
  if (named) return [resolve(named)].find(isProgram);
  const folders = [...PATH.split(delimiter), ...(process.platform === 'darwin' ? MAC_FOLDERS : [])];
  const name = process.platform === 'win32' ? 'ffmpeg.exe' : 'ffmpeg';
  return folders
    .filter((folder) => isAbsolute(folder))
    .map((folder) => join(folder, name))
    .find(isProgram);
}

/** A clause. */
export function howToGetFfmpeg(): string {
  const named = process.env.SKEWMIX_FFMPEG;
  if (named)
    return `SKEWMIX_FFMPEG names no program (${named}), so correct it, or install ffmpeg from ffmpeg.org`;
  const installer = INSTALLERS[process.platform] ?? 'sudo apt install ffmpeg';
  return `install it with “${installer}” or from ffmpeg.org, or name it in SKEWMIX_FFMPEG`;
}
