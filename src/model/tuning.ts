// The automatic recipe's tuned constants. They were chosen on the sets of docs/accuracy.md, so measure those after a change.

// The mixture

/** Items' worth of belief in round components without skew, which a class of few items needs. */
export const PRIOR = { scale: 10, skew: 20 };
/** Features have a mean variance of 1, and about half of it lies within a class. */
export const PRIOR_VARIANCE = 0.5;
export const CLUSTER_ITERATIONS = 30;
export const GOOD_ITERATIONS = 10;
/** Duplicate images are common, and a floor on δ keeps them from capturing a component. */
export const DELTA_FLOOR = 0.1;
/** `images` are sorted by the names before the labels correct them, and `softening` divides their log probabilities. */
export const WITH_NAMES = { dimensions: 48, iterations: 8, images: 1000, softening: 4 };
/** The share of unlabelled images, those that fit no class well, from which extra groups start. */
export const STRANGE_SHARE = 0.1;

// What the labels choose

/** With fewer labels a class, leaving one out says too little. */
export const FEWEST_TO_CHOOSE = 3;
/** A smaller share changes few answers, and may cost a whole network. */
export const LEAST_SHARE = 0.1;
/** In log odds, before any label is seen. Ten labels a class outweigh these when the sets really differ. */
export const BUILT_IN_FAVOUR = 3;
export const DETAILS_FAVOUR = { perUniformity: 16, most: 6 };
/** In frames of one scene, a single summary of the whole frame tells mostly of the light. */
export const MEANING_DISFAVOUR = 8;
/** With this many labels a class, they hold each component in place. */
export const LABELS_TO_FREE_SCALES = 25;

// The names of the classes

/** Some names attract every image, so this much of a class's mean logit is taken off. More would favour classes that are absent. */
export const CENTRING = 0.35;
/** A density in many dimensions is surer than it should be, and the names need this power to be heard beside it. */
export const PRIOR_POWER = 2;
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

// Confidence

/** Standard deviations, in log odds, of what checks may change. Wider ones follow the checks sooner, and their luck too. */
export const PRIOR_OF_CORRECTION = { shift: 1.5, classShift: 1, slope: 0.4, leastSlope: 0.1 };
