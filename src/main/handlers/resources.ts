// All that the window may load by URL: the renderer's own files, and images by item id, never by path.

import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { VIEW_SIDE } from '../../api/items';
import { dataUrl, type Media } from '../formats/thumbnails';
import { LONGEST_VIEW_SIDE, viewOriginal } from '../originals/originals';
import { regionFiles } from '../originals/pictures';
import { thumbnailer } from '../review/item-curves';
import { readCopy } from '../store/items/items';
import { regionsAmong } from '../store/items/regions';
import type { Project } from '../store/project/project';
import type { Session } from './session';

export interface Resource {
  status: number;
  headers: Record<string, string>;
  body: Uint8Array;
}

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};

export const SECURITY_HEADERS = {
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; font-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
};

async function original(session: Session, id: number, side: number): Promise<Media | null> {
  const [region] = regionsAmong(session.project, [id]);
  if (region)
    return {
      type: 'image/png',
      body: (await session.quietly((job) => regionFiles(session.project, job, [region], VIEW_SIDE)))[0],
    };
  const body = await session.quietly((job) => viewOriginal(job, session.project, id, side));
  return body && { type: 'image/webp', body };
}

/** A data URL on each line. An item that cannot be shown leaves its line empty, and costs the others nothing. */
function thumbnails(project: Project, ids: number[]): Media {
  const thumbnail = thumbnailer(project);
  const lines = ids.map((id) => {
    try {
      return dataUrl(thumbnail(id));
    } catch {
      return '';
    }
  });
  return { type: 'text/plain', body: Buffer.from(lines.join('\n')) };
}

async function find(session: Session, { pathname, searchParams }: URL): Promise<Media | null> {
  const [, ids] = /^\/thumbnails\/([\d,]{1,1000})$/.exec(pathname) ?? [];
  if (ids) return thumbnails(session.project, ids.split(',').map(Number));
  const [, id] = /^\/original\/(\d{1,15})$/.exec(pathname) ?? [];
  if (id) {
    const copy = readCopy(session.project, Number(id));
    // A lossless copy is the original; and a source that has moved still has its copy.
    const side = searchParams.has('full') ? LONGEST_VIEW_SIDE : VIEW_SIDE;
    const better =
      copy.encoding === 'jpeg' ? await original(session, Number(id), side).catch(() => null) : null;
    return better ?? thumbnailer(session.project)(Number(id));
  }
  const name = pathname === '/' ? '/index.html' : pathname;
  const type = /^(\/assets)?\/\w[\w.-]*$/.test(name) && TYPES[extname(name)];
  return type ? { type, body: await readFile(join(session.root, 'out', 'renderer', name)) } : null;
}

export async function loadResource(session: Session, url: URL): Promise<Resource> {
  const found = await find(session, url).catch(() => null);
  if (!found) return { status: 404, headers: SECURITY_HEADERS, body: new Uint8Array() };
  // An image's URL names the project's contents, so it can be kept.
  const caching = url.searchParams.has('of') ? 'private, max-age=3600' : 'no-cache';
  return {
    status: 200,
    headers: { ...SECURITY_HEADERS, 'Content-Type': found.type, 'Cache-Control': caching },
    body: found.body,
  };
}
