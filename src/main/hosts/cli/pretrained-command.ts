import { Argument } from 'commander';
import {
  DEFAULT_NETWORK,
  type InstallableNetwork,
  NETWORKS,
  type NetworkStatus,
  networkNamed,
  termsOf,
} from '../../../api/pretrained';
import { UserError } from '../../../model/user-error';
import type { Context } from './context';
import { print } from './terminal';

const ACTIONS = ['install', 'status', 'remove'] as const;

function statusText({ installed, name, location }: NetworkStatus): string {
  if (installed) return `${name} is installed in ${location}.`;
  const network = networkNamed(name) as InstallableNetwork;
  return `${name} is not installed. It ${network.purpose}. "skewmix pretrained install ${name}" downloads ${termsOf(network)}`;
}

export function addPretrainedCommand({ command, call }: Context): void {
  command('pretrained', 'install, show or remove a pretrained network, which photographs need')
    .addArgument(new Argument('<action>').choices(ACTIONS))
    .addArgument(
      new Argument('[name]', `which network (default: ${DEFAULT_NETWORK.name})`).choices(
        NETWORKS.map(({ name }) => name),
      ),
    )
    .option('--from <folder>', 'install from a folder that holds its published files, and download nothing')
    .action(async (action: (typeof ACTIONS)[number], name: string | undefined, options) => {
      if (options.from && action !== 'install')
        throw new UserError('Only "pretrained install" takes --from.');
      if (
        action === 'install' &&
        name &&
        !options.from &&
        !(await call('pretrained.status', { name })).installed
      )
        console.error(`Downloading ${termsOf(networkNamed(name) as InstallableNetwork)}`);
      const status = await call(`pretrained.${action}`, { name, from: options.from });
      print(options, status, () =>
        (action === 'status' && !name ? status.networks : [status]).map(statusText).join('\n'),
      );
    });
}
