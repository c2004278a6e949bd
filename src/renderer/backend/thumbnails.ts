// A request costs far more than a thumbnail does, so all that are waiting share one.

interface Wish {
  contents: string;
  id: number;
  show(url: string): void;
}

const AT_ONCE = 100;
const KEPT_CHARACTERS = 10e6;
const wishes = new Set<Wish>();
/** Oldest first. */
const known = new Map<string, string>();
let characters = 0;
let isFetching = false;

const keyOf = ({ contents, id }: Wish): string => `${contents} ${id}`;

function remember(key: string, url: string): void {
  characters += url.length - (known.get(key)?.length ?? 0);
  known.set(key, url);
  for (const [oldest, { length }] of known) {
    if (characters <= KEPT_CHARACTERS) return;
    known.delete(oldest);
    characters -= length;
  }
}

async function fetchUrls(batch: Wish[]): Promise<string[]> {
  const response = await fetch(`/thumbnails/${batch.map(({ id }) => id).join()}`);
  return response.ok ? (await response.text()).split('\n') : [];
}

/** One request at a time, so that nothing is fetched for tiles that have scrolled away meanwhile. */
async function grantWishes(): Promise<void> {
  while (wishes.size > 0) {
    const batch = [...wishes].slice(0, AT_ONCE);
    // A back end that has stopped is reported by the window's other requests.
    const urls = await fetchUrls(batch).catch((): string[] => []);
    for (const [i, wish] of batch.entries()) {
      if (!wishes.delete(wish)) continue;
      if (urls[i]) remember(keyOf(wish), urls[i]);
      wish.show(urls[i] ?? '');
    }
  }
  isFetching = false;
}

/**
 * Calls `show` with the thumbnail's URL, at once if it is known. The URL is empty on a failure, so that the last item's picture
 * does not stand for this one. Returns the way to withdraw the wish.
 */
export function wishForThumbnail(wish: Wish): () => void {
  const url = known.get(keyOf(wish));
  if (url) wish.show(url);
  else {
    wishes.add(wish);
    if (!isFetching) queueMicrotask(grantWishes);
    isFetching = true;
  }
  return () => void wishes.delete(wish);
}
