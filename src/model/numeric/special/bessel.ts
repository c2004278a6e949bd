// K overflows a double at the orders that images need, so only its logarithm and its ratios ever leave this file.
//
// 2·K_v(x) = ∫ exp(v·t − x·cosh t) dt. The integrand peaks at e^t = (v + s)/x, where s = √(v² + x²). Around that
// peak it is a smooth bump whose area and moments are of modest size at every order, and on which the
// trapezoid rule converges exponentially. τ below is the distance from the peak.

export interface Bump {
  /** log ∫ bump dτ, with the bump's height taken as 1. */
  logArea: number;
  /** E[e^−τ], which gives K at the order below. */
  meanDecay: number;
  /** E[τ], which gives the derivative in the order. */
  meanOffset: number;
}

/** A node this far below the peak adds nothing to a double. */
const NEGLIGIBLE = 1e-15;
/** The distance between nodes, in widths of the bump. The trapezoid rule's error, exp(−2π²/step²), is then below rounding. */
const STEP_IN_WIDTHS = 0.72;
/** A wide bump is no Gaussian: its sides fall as exp(−e^τ). This much added to the curvature keeps the nodes close enough. */
const LEAST_CURVATURE = 8;
/** Past this the bump is a Gaussian to twelve digits, and far past it rounding would keep the nodes from ever falling. */
const GAUSSIAN_CURVATURE = 1e12;

export function integrateBump(order: number, x: number, out: Bump): Bump {
  const s = Math.sqrt(order * order + x * x);
  if (s > GAUSSIAN_CURVATURE)
    return Object.assign(out, { logArea: 0.5 * Math.log((2 * Math.PI) / s), meanDecay: 1, meanOffset: 0 });
  const steep = (s + order) / 2;
  const shallow = (x * x) / (4 * steep);
  const step = STEP_IN_WIDTHS / Math.sqrt(s + LEAST_CURVATURE);
  const growth = Math.expm1(step);
  let area = 1;
  let decay = 1;
  let offset = 0;
  for (let side = 1; side >= -1; side -= 2) {
    const outer = side > 0 ? steep : shallow;
    const inner = side > 0 ? shallow : steep;
    // rise is e^|τ| − 1, kept apart from the 1 so that a narrow bump loses no digits.
    for (let node = 1, rise = growth; ; node++, rise += growth + rise * growth) {
      const distance = node * step;
      const fall = 1 / (1 + rise);
      const height = Math.exp(-outer * (rise - distance) - inner * (distance - rise * fall));
      const decayed = height * (side > 0 ? fall : 1 + rise);
      area += height;
      decay += decayed;
      offset += side * distance * height;
      if (!(height + decayed > NEGLIGIBLE)) break;
    }
  }
  out.logArea = Math.log(area * step);
  out.meanDecay = decay / area;
  out.meanOffset = offset / area;
  return out;
}

/** NaN and not 0, so that the JavaScript engine stores these fields as doubles from the first. */
export const emptyBump = (): Bump => ({ logArea: Number.NaN, meanDecay: Number.NaN, meanOffset: Number.NaN });
