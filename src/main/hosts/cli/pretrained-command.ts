import { Argument } from 'commander';
import { NETWORK, type PretrainedStatus } from '../../../api/pretrained';
import { UserError } from '../../../model/user-error';
import type { Context } from './context';
import { print } from './terminal';

const ACTIONS = ['install', 'status', 'remove'] as const;

const statusText = ({ installed, name, location, bytes, licence }: PretrainedStatus): string =>
  installed
    ? `${name} is installed in ${location}.`
    : `${name} is not installed. "skewmix pretrained install" downloads it: ${Math.round(bytes / 1e6)} MB, licence ${licence}.`;

export function addPretrainedCommand({ command, call }: Context): void {
  command('pretrained', 'install, show or remove the pretrained network, which photographs need')
    .addArgument(new Argument('<action>').choices(ACTIONS))
    .option('--from <folder>', `install from a folder that holds ${NETWORK.file}, and download nothing`)
    .action(async (action: (typeof ACTIONS)[number], options) => {
      if (options.from && action !== 'install') throw new UserError('Only "pretrained install" takes --from.');
      const status = await call(`pretrained.${action}`, options);
      print(options, status, () => statusText(status));
    });
}
