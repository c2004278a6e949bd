// Finds images by words.
import { type ItemList, noMatchText } from '../../api/items';
import { TEXT_NETWORK } from '../../api/pretrained';
import type { Warning } from '../../api/warnings';
import { mean, median, range } from '../../model/numeric/arrays';
import { rowOf } from '../../model/numeric/dense';
import { ascendingPlaces } from '../../model/numeric/order';
import { UserError } from '../../model/user-error';
import { howToInstall, installedNetwork } from '../features/network/networks';
import { networkOutput } from '../features/network/project-network';
import { IMAGES_TO_WORD_BY, readNames } from '../features/network/texts';
import { isInstalled } from '../features/network/weights';
import { imagesAmong, includedIds } from '../store/items/contents';
import type { Project } from '../store/project/project';
import type { JobContext } from '../workers/job';

function cosine(direction: Float32Array, values: Float32Array, from: number): number {
  let along = 0;
  let squares = 0;
  for (let j = 0; j < direction.length; j++) {
    const value = values[from + j];
    along += value * direction[j];
    squares += value * value;
  }
  return along / Math.sqrt(squares || 1);
}

/**
 * Something here looks like the words when the best image's logit for them leads the usual image's for "something" by this
 * much. SigLIP's own bias will not serve, because the level moves by eight logits from one kind of picture to another. More
 * would deny things that are there. It was chosen on trash, flowers, aerial and wildlife.
 */
const LEAD_OF_A_MATCH = 2;
const ANYTHING = 'something';

interface Search {
  ids: Int32Array;
  scores: Float32Array;
  /** Whether any image looks like the words. */
  isFound: boolean;
  warnings: Warning[];
}

/** For every image that is not excluded. The network first looks at those that it has not seen. */
export async function scoreByWords(project: Project, job: JobContext, text: string): Promise<Search> {
  if (!text.trim()) throw new UserError('Give some words to search for.');
  if (!isInstalled(TEXT_NETWORK))
    throw new UserError(
      `Searching by words needs the network ${TEXT_NETWORK.name}. ${howToInstall(TEXT_NETWORK)}`,
    );
  const ids = imagesAmong(project, includedIds(project));
  if (ids.length === 0)
    throw new UserError('There are no images to search. Import some, or bring back excluded ones.');
  const { output, warnings } = await networkOutput(project, job, installedNetwork(TEXT_NETWORK), ids);
  const sample = output.rows(ids.subarray(0, IMAGES_TO_WORD_BY));
  const texts = await readNames(project, job, [text.trim(), ANYTHING], sample);
  const direction = rowOf(texts, 0);
  const scores = await output.measure(ids, (values, from) => cosine(direction, values, from));
  const level = median(
    range(sample.rows).map((i) => cosine(rowOf(texts, 1), sample.values, i * sample.cols)),
  );
  const isFound = scores.some((score) => TEXT_NETWORK.textScale * (score - level) >= LEAD_OF_A_MATCH);
  if (isFound) return { ids, scores, isFound, warnings };
  return {
    ids,
    scores,
    isFound,
    warnings: [...warnings, { code: 'no-match', message: noMatchText(text.trim()) }],
  };
}

/** A match scores at least this far from the usual image towards the best ones. */
const MATCH_FROM = 0.4;
const BEST = 5;
const FEWEST_MATCHES = 12;

/** Best first. The rest are left out, so that "Select all" takes only likely ones. */
export async function matchingWords(project: Project, job: JobContext, text: string): Promise<ItemList> {
  const { ids, scores, isFound } = await scoreByWords(project, job, text);
  const order = ascendingPlaces(scores).reverse();
  // A thing that only one image shows may be missed, and is then likely to be among the nearest.
  if (!isFound)
    return {
      ids: Array.from(order.subarray(0, FEWEST_MATCHES), (at) => ids[at]),
      caution: noMatchText(text.trim()),
    };
  // The lower quarter is not what is sought, even where most images are.
  const usual = scores[order[Math.floor(0.75 * order.length)]];
  const least = usual + MATCH_FROM * (mean(Array.from(order.subarray(0, BEST), (at) => scores[at])) - usual);
  return {
    ids: Array.from(
      order.filter((at, rank) => rank < FEWEST_MATCHES || scores[at] >= least),
      (at) => ids[at],
    ),
  };
}
