// Feeds our own parsers damaged inputs, in a process that is stopped if one takes too long or too much.
// Usage: npm run bench:fuzz -- [INPUTS FOR EACH PARSER] [SEED]
import { fork } from 'node:child_process';
import { once } from 'node:events';
import fc from 'fast-check';
import { scratchFolder } from '../test/support/files';
import { PARSERS, PLAIN_REFUSAL } from '../test/support/fuzzing';

const CAP = { seconds: 10, megabytes: 1500 };
const [runs = '5000', seed = '1', parser] = process.argv.slice(2);

async function feed() {
  const { inputs, read } = PARSERS[parser];
  const folder = scratchFolder();
  for (const [nth, bytes] of fc
    .sample<Buffer>(inputs, { numRuns: Number(runs), seed: Number(seed) })
    .entries()) {
    const began = performance.now();
    const refusal = await read(bytes, folder);
    const report = {
      nth,
      refusal,
      seconds: (performance.now() - began) / 1000,
      megabytes: process.resourceUsage().maxRSS / 1000,
    };
    await new Promise((sent) => process.send(report, sent));
  }
  process.disconnect();
}

async function watch() {
  for (const name of Object.keys(PARSERS)) {
    const child = fork(__filename, [runs, seed, name]);
    const timer = setTimeout(() => child.kill('SIGKILL'), 1000 * CAP.seconds);
    const seen = { inputs: 0, refused: 0, unclear: 0, seconds: 0, megabytes: 0 };
    child.on('message', ({ nth, refusal, seconds, megabytes }) => {
      timer.refresh();
      if (refusal !== null && !PLAIN_REFUSAL.test(refusal) && seen.unclear++ < 5)
        console.log(`input ${nth}: ${refusal}`);
      if (megabytes > CAP.megabytes) child.kill('SIGKILL');
      Object.assign(seen, { inputs: nth + 1, seconds: Math.max(seen.seconds, seconds), megabytes });
      seen.refused += Number(refusal !== null);
    });
    const [code] = await once(child, 'exit');
    clearTimeout(timer);
    console.log(
      `${name}: ${seen.inputs} inputs, ${seen.refused} refused, ${seen.unclear} unclearly; at most ${seen.seconds.toFixed(2)} s and ${Math.round(seen.megabytes)} MB${code === 0 ? '' : '; STOPPED'}`,
    );
    if (code !== 0 || seen.unclear > 0) process.exitCode = 1;
  }
}

void (parser ? feed() : watch());
