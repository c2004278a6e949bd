// A request costs far more than a thumbnail does, so all that are waiting share one.

interface ThumbnailRequest {
  contents: string;
  id: number;
  show(url: string): void;
}

const AT_ONCE = 100;
const KEPT_CHARACTERS = 10e6;
const waiting = new Set<ThumbnailRequest>();
/** Oldest first. */
const known = new Map<string, string>();
let characters = 0;
let isFetching = false;

const keyOf = ({ contents, id }: ThumbnailRequest): string => `${contents} ${id}`;

function remember(key: string, url: string): void {
  characters += url.length - (known.get(key)?.length ?? 0);
  known.set(key, url);
  for (const [oldest, { length }] of known) {
    if (characters <= KEPT_CHARACTERS) return;
    known.delete(oldest);
    characters -= length;
  }
}

async function fetchUrls(batch: ThumbnailRequest[]): Promise<string[]> {
  const response = await fetch(`/thumbnails/${batch.map(({ id }) => id).join()}`);
  return response.ok ? (await response.text()).split('\n') : [];
}

/** One request at a time, so that nothing is fetched for tiles that have scrolled away meanwhile. */
async function answerRequests(): Promise<void> {
  while (waiting.size > 0) {
    const batch = [...waiting].slice(0, AT_ONCE);
    // A back end that has stopped is reported by the window's other requests.
    const urls = await fetchUrls(batch).catch((): string[] => []);
    for (const [i, request] of batch.entries()) {
      if (!waiting.delete(request)) continue;
      if (urls[i]) remember(keyOf(request), urls[i]);
      request.show(urls[i] ?? '');
    }
  }
  isFetching = false;
}

/**
 * Calls `show` with the thumbnail's URL, at once if it is known. The URL is empty on a failure, so that the last item's picture
 * does not stand for this one. Returns the way to withdraw the request.
 */
export function requestThumbnail(request: ThumbnailRequest): () => void {
  const url = known.get(keyOf(request));
  if (url) request.show(url);
  else {
    waiting.add(request);
    if (!isFetching) queueMicrotask(answerRequests);
    isFetching = true;
  }
  return () => void waiting.delete(request);
}
