// The tuned constants of the automatic recipe, and of the figures that it reports. Each says what it trades.
// They were chosen on the sets of docs/accuracy.md, with one value for all sets, so measure those after a change.
// Where a comment names sets or figures, those decided it. Where it names none, no closer record was kept.

// The features. A stored model computes its own again, so a change here needs a new version of its extractor.

/** Past these, principal scores add noise and no accuracy: to kernel ridge, and to a mixture. */
export const SCORES_PER_EXTRACTOR = 128;
export const MAX_DIMENSIONS = 64;
/** More dimensions hold more detail, and need more items. A mixture of ten classes has five for each dimension of each. */
export const ITEMS_PER_DIMENSION = 50;
export const FEWEST_DIMENSIONS = 16;
/**
 * Powers of the variance by which built-in scores are divided. A half would whiten fully, and raise the noise with the
 * detail. Chosen on digits, clothes, steel and photos.
 */
export const EXTRACTOR_WHITENING = 0.25;
export const JOIN_WHITENING = 0.1;
/** Above this, images are taken for centred objects, which measure 0.3 and more. Textures and snapshots have about 0.05. */
export const LAYOUT_THRESHOLD = 0.12;

/** The same trades for a network's sets. What sets a defect apart lies in directions of small variance, so details keep more. */
export const SCORES_OF_SET = {
  appearance: { scores: 128, whitening: 0.25 },
  details: { scores: 256, whitening: 0.3 },
  others: { scores: 128, whitening: 0.1 },
};
/** A small sample's last components are its own noise, so it keeps fewer. */
export const IMAGES_PER_SCORE = 5;
export const FEWEST_SCORES = 16;
/** A network puts most of what it knows of a collection in this many scores, and a mixture must estimate each one more. */
export const PRETRAINED_DIMENSIONS = 32;
/** Six standardised levels of rarity then weigh about a third of one direction. Chosen on solar and tiles. */
export const STANDARD_WEIGHT = 0.25;

/**
 * Smoothing takes out what is peculiar to one image, and blurs classes that lie close together. This much gave kernel
 * ridge 0.01 to 0.04 on flowers, aerial, photos, trash and tiles, and cost it 0.02 on solar.
 */
export const SMOOTHING_FOR_CLASSES = { pull: 0.5, rounds: 3 };
/** Clusters have only their gaps to go by, so they get more. Chosen on flowers, photos, aerial and trash. */
export const SMOOTHING_FOR_CLUSTERS = { pull: 0.8, rounds: 6 };
/** More neighbours are steadier, but in a small collection they would reach into other classes. */
export const SMOOTHING_NEIGHBOURS = 10;
export const IMAGES_PER_NEIGHBOUR = 30;

/** Past this uniformity, the images show one kind of thing. Snapshots have 0.1 to 0.4, and parts on a line about 0.7. */
export const ONE_KIND = 1 / 3;
/** The rarity that three quarters of the patches stay under: in the frames of one camera (wildlife), and in snapshots. */
export const RARITY = { share: 0.25, ofOneScene: 0.18, ofSnapshots: 0.28 };
/** Past this repetition, halfway between those two, the images are taken for frames of one scene. */
export const ONE_SCENE = 0.5;

// Kernel ridge

/** Two typical points are then 1/e alike. The ridge is small because labels are few, and mostly right. */
export const BUILT_IN_RIDGE = { falloff: 0.5, ridge: 0.05 };
/** Smoothing has drawn neighbours together, so one wrong or odd label could sway more of them. */
export const PRETRAINED_RIDGE = { falloff: 0.5, ridge: 0.3 };
/** More labels would teach it a little more, but it costs the cube of their number. */
export const MAX_SUPPORT = 1200;

// The mixture

/** More items than these take longer, and no longer move its estimates. */
export const MAX_LABELLED = 10_000;
export const MAX_UNLABELLED = 8000;
/** Items' worth of belief in round components without skew. A class of few items needs it, and a large one outweighs it. */
export const PRIOR = { scale: 10, skew: 20 };
/** Features have a mean variance of 1, and about half of it lies within a class. */
export const PRIOR_VARIANCE = 0.5;
/** Duplicate images are common, and a floor on δ keeps them from capturing a component. */
export const DELTA_FLOOR = 0.1;
/** Each group needs several items for each dimension, but with fewer than `fewest` dimensions the classes run together. */
export const DIMENSIONS = { itemsForEach: 4, fewest: 32 };
/**
 * More components follow a class's shape better. They need labels to keep them within it (k of them need k² times
 * `labels`), and `members` each to shape them. Chosen on digits, clothes, steel and photos.
 */
export const COMPONENTS = { labels: 6, members: 100, manyLabels: 200, mostWithFew: 2, mostWithMany: 4 };
/**
 * A fit runs for `timesLabels` over the labels a class. Three iterations lose less than twelve where classes are not
 * clusters (solar, tiles), and about the same where they are.
 */
export const ITERATIONS = { timesLabels: 150, fewest: 3, most: 12 };
/** These have no classes to drift away from, so only time limits them. */
export const CLUSTER_ITERATIONS = 30;
export const GOOD_ITERATIONS = 10;
/** With this many labels a class, they hold each component in place, and it may have a shape of its own. */
export const LABELS_TO_FREE_SCALES = 25;
/** The share of unlabelled images, those that fit no class well, from which extra groups start. */
export const STRANGE_SHARE = 0.1;
/** How a class is cut in two matters little, so k-means need not settle. */
export const ROUNDS_IN_CLASS = 5;
/** k-means often settles with two clusters in one and another cut in two, which the best of this many tries rarely does. */
export const K_MEANS_TRIES = 20;

// How the labels choose features

/** With fewer labels a class, leaving one out says too little. */
export const FEWEST_TO_CHOOSE = 3;
/** Enough to tell feature sets apart, and few enough to try each set in every fold. */
export const JUDGING_LABELS = { aClass: 5, fewest: 300, most: 600 };
/** Joins are tried in shares of one part in this many. Finer shares mean many more joins. */
export const PARTS_OF_JOIN = 3;
/** Factors from ridge scores to log probabilities, which span hard tasks and easy ones. The best is taken for each join. */
export const SHARPNESSES = [4, 8, 12];
/** A smaller share changes few answers, and may cost a whole network. */
export const LEAST_SHARE = 0.1;
/** In log odds, before any label is seen. Ten labels a class outweigh these when the sets really differ. */
export const BUILT_IN_FAVOUR = 3;
/** Details gave 0.10 on solar and 0.15 on tiles, whose images are uniform, and cost 0.04 on trash. */
export const DETAILS_FAVOUR = { perUniformity: 16, most: 6 };
/** In frames of one scene (wildlife), a single summary of the whole frame tells mostly of the light. */
export const MEANING_DISFAVOUR = 8;

// The names of the classes. These were chosen together on flowers, trash, photos, aerial, grocery and wildlife.

/** Some names attract every image, so this much of a class's mean logit is taken off. More would favour classes that are absent. */
export const CENTRING = 0.35;
/** More lets a cluster overrule the names of its odd images, and of a small class beside it. */
export const SMOOTHING_OF_NAMES = { pull: 0.7, rounds: 5 };
/** A density in many dimensions is surer than it should be, and the names need this power to be heard beside it. */
export const PRIOR_POWER = 2;
/** `images` are sorted by the names before the labels correct them, and `softening` divides their log probabilities. */
export const WITH_NAMES = { dimensions: 48, iterations: 8, images: 1000, softening: 4 };
/** A label must be able to overrule the names around it, so it is held closer than in a fit to labels alone. */
export const CORRECTING_RIDGE = { ...PRETRAINED_RIDGE, ridge: 0.05 };
/** The weights that the labels try for the names. Their mean is taken, so finer steps would change little. */
export const GUIDE_WEIGHTS = [0, 0.25, 0.5, 0.75, 1];
/** Names that know something know one of these shares of the images, and guess at the rest. */
export const SHARES_KNOWN = [0.4, 0.6, 0.8, 0.9];
/** In log odds. Where every image shows much the same thing, the classes are a specialist's, and names seldom tell them apart. */
export const DOUBT_PER_UNIFORMITY = 8;
/** With less weight than this, the names change few answers, and are left out. */
export const LEAST_WEIGHT = 0.15;
/** With fewer labels, leaving one out cannot show what good names add through the unlabelled images. */
export const LABELS_TO_JUDGE = { aClass: 12, inAll: 100 };
/** In log probability for each label. A smaller gain is within a point of accuracy. */
export const LEAST_GAIN = 0.05;
/** Names are given up only when the labels speak clearly against them. */
export const LEAST_TRUST = 0.05;

// Confidence from labels

/** The blend of mixture and ridge that served across kinds of image. Few labels move the weights only a little from here. */
export const USUAL_BLEND = { softness: 10, mixture: 1.5, labels: 3 };
/** The standard deviation of a weight's logarithm: about a factor of three. More would follow the labels' luck. */
export const SPREAD_OF_BLEND = 1.2;
/** With no second source, the mixture's gaps may be of any size, so these softnesses are tried. */
export const SOFTNESSES = [0.3, 3, 30, 300];
/** Items' worth of trust in the fitted confidence, against the count of right answers. */
export const TRUST_IN_BLEND = 10;
/** The classes' shares keep this much of the labels' own. That overstates a rare class, but none with labels is ruled out. */
export const KEPT_OF_LABELS = 0.2;
/** The mean squared z score that classes of equal shares give, as measured. It is over 1 because the folds' fits differ from the last. */
export const NOISE_OF_SHARES = 2;
/** With fewer unlabelled items than this, their shares are mostly luck. */
export const FEWEST_FOR_SHARES = 50;

// Confidence from names and checks. These were chosen on flowers, trash, photos, steel and solar, each also under obscure
// or nearly synonymous names, and with classes left out or made rare. Wildlife, aerial and tiles had no part.

/**
 * The log odds of a class's predictions, by logistic regression: at the start, for the agreement of its name with the images'
 * neighbourhoods, and for taking more than its share. A lower `base` would suit specialist images, and waste good names.
 */
export const TRUST_FROM_NAMES = { base: -1.9, agreement: 2.9, crowding: -2.1 };
/** Kernel ridge has learned the names too, so a blend counts them twice. Chosen with one label for a pair, and for every class. */
export const COOLING_OF_BLEND = 0.7;
/** More neighbours give a steadier vote, but in a small class they reach into others. */
export const NEIGHBOURS_OF_EVIDENCE = { fewest: 2, most: 10, imagesForEach: 3 };
/** A class's evidence starts as that of all classes, with the weight of this many images. */
export const POOLED_IMAGES = 5;
/**
 * Two names are alike above this cosine between their votes, if they share this many images. It found about half of the pairs that
 * swap a fifth of their images, and about half of those found were such. At 0.5 it found three quarters, and a third were.
 */
export const NAMES_ALIKE = { cosine: 0.7, images: 10 };
/** Standard deviations, in log odds, of what checks may change. Wider ones follow the checks sooner, and their luck too. */
export const PRIOR_OF_CORRECTION = { shift: 1.5, classShift: 1, slope: 0.4, leastSlope: 0.1 };

// Warnings and ranges

/** Lower catches more labels that are too alike, and more fair ones. Fair samples stay under this in about 99 draws of 100. */
export const UNFAIR_Z = 2.3;
/** With thousands of labels, a closeness that is too slight to matter would exceed that too. */
export const UNFAIR_CHANCE = 0.6;
/** Of items drawn as the labels were, this share is marked unfamiliar. More would find more of a missing class. */
export const MARKED_BY_CHANCE = 0.07;
/**
 * An unfamiliar item is inside a region when `marked` of its nearest `neighbours` are unfamiliar too. Chance may be expected
 * to leave `byChance` regions of that size without labels. With the warning of unfair labels, at most 5% of fair draws should warn.
 */
export const UNFAMILIAR_REGION = { neighbours: 10, marked: 7, byChance: 0.025 };
/**
 * The shares of the draws that a range leaves out below and above. Real labels fit the model only roughly: at 2.5% each, the
 * ranges of counts held the truth in 82 to 89% of trials on real images, and so did the accuracy's without checks. With checks
 * it needs little margin. To overstate it does more harm, so less is left out below.
 */
export const TAILS_OF_RANGES = {
  right: [0.02, 0.025],
  rightUnchecked: [0.02, 0.01],
  count: [0.0125, 0.0125],
} as const;
/**
 * A class has at least one made-up answer, and enough to hold this many mistakes. With fewer, a mistake that nobody has
 * seen yet would be taken for one that never happens.
 */
export const PRIOR_MISTAKES = 1;
/** How far the made-up answers follow the model's probabilities, which overrate a rare class. The rest are spread evenly. */
export const TRUST_IN_PROBABILITIES = 0.4;
