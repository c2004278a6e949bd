import { vi } from 'vitest';
import { Session } from '../../../../src/main/handlers/session';
import { runCommand } from '../../../../src/main/hosts/cli/program';
import { nodeRuntime } from '../../../../src/main/workers/runtime';
import { root } from '../../../support/files';

export const newSession = () => new Session(nodeRuntime(root));

/** Runs a command in this process, which saves the start of another. */
export async function skewmix(words: string[], session = newSession()) {
  const written = { stdout: '', stderr: '' };
  const spies = (['stdout', 'stderr'] as const).map((stream) =>
    vi.spyOn(process[stream], 'write').mockImplementation((text) => {
      written[stream] += text;
      return true;
    }),
  );
  try {
    const status = await runCommand(session, words);
    return { status, ...written };
  } finally {
    await session.close();
    for (const spy of spies) spy.mockRestore();
  }
}
