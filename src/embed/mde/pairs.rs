//! Sampling pairs of items without repeats.

use crate::embed::random;

/// The number of unordered pairs.
pub(super) fn count(items: usize) -> u64 {
    items as u64 * (items as u64 - 1) / 2
}

/// `wanted` different pairs, or all if there are fewer, none of them among `excluded`.
///
/// Pairs have the lower item first, and come in order, as `excluded` must. One is drawn from each
/// of `wanted` equal runs of that order, so each pair is about as likely as any other.
pub(super) fn sample(items: usize, wanted: u64, excluded: &[[u32; 2]], seed: u64) -> Vec<[u32; 2]> {
    let row_start = |row: u32| count(items) - count(items - row as usize);
    let rank = |&[low, high]: &[u32; 2]| row_start(low) + u64::from(high - low - 1);
    let allowed = count(items) - excluded.len() as u64;
    let wanted = wanted.min(allowed);
    let run_start = |run: u64| (u128::from(run) * u128::from(allowed) / u128::from(wanted)) as u64;

    let mut rng = random::stream(seed, 1);
    let (mut passed, mut row) = (0, 0);
    let draw = |run: u64| {
        let drawn = rng.u64(run_start(run)..run_start(run + 1));
        while excluded.get(passed).is_some_and(|pair| rank(pair) <= drawn + passed as u64) {
            passed += 1;
        }
        let drawn = drawn + passed as u64;
        while row_start(row + 1) <= drawn {
            row += 1;
        }
        [row, row + 1 + (drawn - row_start(row)) as u32]
    };
    (0..wanted).map(draw).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn asking_for_too_many_gives_every_pair_that_is_not_excluded() {
        let excluded = [[0, 1], [0, 2], [2, 3]];
        assert_eq!(sample(4, 100, &excluded, 0), [[0, 3], [1, 2], [1, 3]]);
        assert!(sample(2, 100, &[[0, 1]], 0).is_empty());
    }

    #[test]
    fn a_sample_has_the_size_asked_for_and_no_repeats() {
        let excluded = sample(100, 2000, &[], 1);
        let pairs = sample(100, 1500, &excluded, 2);
        assert_eq!(pairs.len(), 1500);
        assert!(pairs.is_sorted_by(|a, b| a < b));
        assert!(pairs.iter().all(|pair| pair[0] < pair[1] && pair[1] < 100));
        assert!(pairs.iter().all(|pair| !excluded.contains(pair)));
    }
}
