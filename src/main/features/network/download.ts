// The only request that Skewmix ever makes.
import { causeOf } from '../../../api/errors';

/** A connection that is silent for this long is taken for dead. */
const SILENCE_MILLISECONDS = 60_000;

/** The body of `url`, by way of the proxy that HTTPS_PROXY, HTTP_PROXY and NO_PROXY name. */
export async function* download(url: string, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  const { EnvHttpProxyAgent, fetch } = await import('undici');
  // This version calls the agent experimental, on standard error. The next one, which is stable, needs a newer Node.
  const { emitWarning } = process;
  process.emitWarning = () => {};
  const dispatcher = new EnvHttpProxyAgent({ headersTimeout: SILENCE_MILLISECONDS, bodyTimeout: SILENCE_MILLISECONDS });
  process.emitWarning = emitWarning;
  try {
    const { ok, status, body } = await fetch(url, { dispatcher, signal });
    if (!ok || !body) throw new Error(`the server answered with status ${status}`);
    yield* body;
  } catch (error) {
    // fetch says only "fetch failed", and keeps the reason as its cause.
    const { code, message } = ((error as Error).cause ?? error) as { code?: string; message: string };
    throw new Error(
      /^(ENOTFOUND|EAI_AGAIN|ENETUNREACH)/.test(code ?? '') ? 'there seems to be no connection' : causeOf(message || code),
    );
  } finally {
    await dispatcher.destroy();
  }
}
