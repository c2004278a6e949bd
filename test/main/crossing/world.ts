// A project, the folders that feed it and the colleagues who share it, for one sequence of steps.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import type { Call } from '../../../src/api/requests';
import { callerOf } from '../../../src/main/handlers/dispatch';
import { Session } from '../../../src/main/handlers/session';
import { nodeRuntime } from '../../../src/main/workers/runtime';
import { createRandom } from '../../../src/model/numeric/random';
import { root, scratchFolder, write } from '../../support/files';

/** By folder, the classes that its own folders name. */
export const FOLDERS = { plots: ['clover', 'rye'], trays: ['dry', 'wet'] };
export const PICTURE = { width: 96, height: 64 };
const PICTURES_A_CLASS = 2;

/** Two dark things on a light ground, so that it can be cut into objects as well as tiles. No two are alike. */
function picture(nth: number): Promise<Buffer> {
  const random = createRandom(nth);
  const things = [22, 70].map(
    (x) =>
      `<ellipse cx="${x + random.below(6)}" cy="${22 + random.below(20)}" rx="${8 + random.below(8)}" ry="${8 + random.below(8)}"
         fill="rgb(${random.below(120)},${random.below(120)},${random.below(120)})"/>`,
  );
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${PICTURE.width}" height="${PICTURE.height}">
    <rect width="100%" height="100%" fill="rgb(230,230,${200 + (nth % 50)})"/>${things.join('')}</svg>`;
  return sharp(Buffer.from(svg)).removeAlpha().png().toBuffer();
}

export class World {
  readonly folder = scratchFolder();
  readonly file = join(this.folder, 'cards.skewmix');
  readonly call: Call;
  private made = 0;

  private constructor(readonly session: Session) {
    this.call = callerOf(session);
  }

  static async create(session: Session): Promise<World> {
    const world = new World(session);
    for (const [folder, classes] of Object.entries(FOLDERS))
      for (const name of classes)
        for (let i = 0; i < PICTURES_A_CLASS; i++) await world.addPicture(join(folder, name));
    await world.open();
    return world;
  }

  /** A path at which nothing has been yet. */
  freePath(ending: string, folder = ''): string {
    return join(this.folder, folder, `${++this.made}${ending}`);
  }

  async addPicture(folder: string): Promise<void> {
    write(this.freePath('.png', folder), await picture(this.made));
  }

  async open(): Promise<void> {
    await this.call('project.open', { file: this.file, create: true, remember: false });
  }

  async summary() {
    return (await this.call('app.state', {})).project ?? Promise.reject(new Error('No project is open.'));
  }

  /** Every colleague's file has the same name as ours. */
  fileOf(colleague: string): string {
    return join(this.folder, colleague, 'cards.skewmix');
  }

  async asColleague(colleague: string, work: (call: Call) => Promise<unknown>): Promise<void> {
    const session = new Session(nodeRuntime(root));
    const call = callerOf(session);
    await call('project.open', { file: this.fileOf(colleague), remember: false });
    await work(call).finally(() => session.close());
  }

  async close(): Promise<void> {
    await this.session.close();
    rmSync(this.folder, { recursive: true });
  }
}
