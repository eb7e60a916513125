import { NEIGHBOURS } from "./neighbours.js";

/** Votes within this many windows of each other are taken to be dependent. */
const DEPENDENT_WINDOWS = 2;
/** The votes' variance is taken to be inflated by at least this share of the window. */
const LEAST_INFLATION = 0.4;

/**
 * For each subsequence, the middle one of its three neighbours' starts. Their vote says "left"
 * exactly when that one lies left of the split, so this is all that the profile needs.
 */
export function decidingNeighbours(indices: Int32Array): Int32Array {
  const deciding = new Int32Array(indices.length / NEIGHBOURS);
  for (let i = 0, at = 0; i < deciding.length; i++, at += NEIGHBOURS) {
    const low = Math.min(indices[at], indices[at + 1]);
    const high = Math.max(indices[at], indices[at + 1]);
    deciding[i] = Math.max(low, Math.min(high, indices[at + 2]));
  }
  return deciding;
}

/**
 * The ROC AUC of the votes at each split from 1 on, which for yes-or-no votes is the mean of the two
 * sides' shares of right votes. A subsequence that straddles the split is predicted as right.
 */
export function scoreProfile(deciding: Int32Array, width: number): Float32Array {
  const count = deciding.length;
  // How the numbers of "left" votes on the left and on the right move as the split reaches each row.
  const leftSteps = new Int32Array(count + width);
  const rightSteps = new Int32Array(count + 1);
  for (let i = 0; i < count; i++) {
    leftSteps[Math.max(i + width, deciding[i] + 1)]++;
    if (deciding[i] > i) continue;
    rightSteps[deciding[i] + 1]++;
    rightSteps[i + 1]--;
  }
  const profile = new Float32Array(count);
  for (let split = 1, onLeft = 0, onRight = 0; split < count; split++) {
    onLeft += leftSteps[split];
    onRight += rightSteps[split];
    profile[split] = (onLeft / split + 1 - onRight / (count - split)) / 2;
  }
  return profile;
}

/** By how much overlap between subsequences inflates the variance of a sum of votes. */
function varianceInflation(deciding: Int32Array, split: number, width: number): number {
  const count = deciding.length;
  const votes = new Int32Array(count + 1);
  for (let i = 0; i < count; i++) votes[i + 1] = votes[i] + (deciding[i] < split ? 1 : 0);
  const [left, right] = [votes[split] / split, (votes[count] - votes[split]) / (count - split)];
  const residual = (end: number): number =>
    votes[end] - left * Math.min(end, split) - right * Math.max(0, end - split);
  const batch = DEPENDENT_WINDOWS * width;
  let squares = 0;
  for (let end = batch; end <= count; end++)
    squares += (residual(end) - residual(end - batch)) ** 2;
  const single = (split * left * (1 - left) + (count - split) * right * (1 - right)) / count;
  return squares / (batch * (count - batch + 1)) / single || 0;
}

/**
 * The rank-sum test of the votes, left against right: its squared z as if the votes were independent,
 * and that over their variance inflation. Both are 0 where the votes point the wrong way.
 */
export function rankSumTest(
  deciding: Int32Array,
  split: number,
  width: number,
): { plain: number; corrected: number } {
  const count = deciding.length;
  let onLeft = 0;
  let onRight = 0;
  for (let i = 0; i < count; i++) {
    if (deciding[i] >= split) continue;
    if (i >= split) onRight++;
    else if (i + width <= split) onLeft++;
  }
  const contrast = onLeft / split - onRight / (count - split);
  if (contrast <= 0) return { plain: 0, corrected: 0 };
  const share = (onLeft + onRight) / count;
  const plain = (contrast ** 2 * split * (count - split)) / (count * share * (1 - share));
  const inflation = Math.max(LEAST_INFLATION * width, varianceInflation(deciding, split, width));
  return { plain, corrected: plain / inflation };
}
