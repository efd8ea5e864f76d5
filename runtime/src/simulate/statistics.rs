//! From samples to a value with a confidence interval.

use crate::rules::Rounded;
use distrs::{Normal, StudentsT};
use std::fmt;

/// A value that was estimated from many runs, and the interval in which the true one lies with the confidence asked for.
///
/// It prints as `0.312000 (95% confidence: 0.284050 to 0.341389, from 1000 runs)`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The share of the runs that reached the condition, or the mean of their measures.
    pub value: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// The upper end of the interval.
    pub high: f64,
    /// The level of confidence, such as 0.95.
    pub confidence: f64,
    /// The number of runs.
    pub runs: u64,
}

/// Numbers, summed up by Welford's method, which does not lose a small spread around a large mean.
#[derive(Clone, Copy, Default)]
pub struct Sample {
    pub size: u64,
    mean: f64,
    /// Of the differences from the mean.
    squares: f64,
}

impl Sample {
    pub fn of(value: f64) -> Sample {
        Sample { size: 1, mean: value, squares: 0.0 }
    }

    pub fn join(self, other: Sample) -> Sample {
        if self.size == 0 {
            return other;
        }
        let (size, gap) = (self.size + other.size, other.mean - self.mean);
        let share = other.size as f64 / size as f64;
        let squares = self.squares + other.squares + gap * gap * self.size as f64 * share;
        Sample { size, mean: self.mean + gap * share, squares }
    }

    /// With Student's interval. There must be two numbers.
    pub fn mean(self, confidence: f64) -> Estimate {
        let (size, value) = (self.size as f64, self.mean);
        let error = (self.squares / (size - 1.0) / size).sqrt();
        let margin = StudentsT::ppf(0.5 + confidence / 2.0, size - 1.0) * error;
        Estimate { value, low: value - margin, high: value + margin, confidence, runs: self.size }
    }

    /// For zeros and ones, with Wilson's interval, which has a width even if all are the same.
    pub fn chance(self, confidence: f64) -> Estimate {
        let (size, z) = (self.size as f64, Normal::ppf(0.5 + confidence / 2.0, 0.0, 1.0));
        let (value, spread) = ((self.mean * size).round() / size, z * z / size);
        let centre = (value + spread / 2.0) / (1.0 + spread);
        let margin = (spread * value * (1.0 - value) + spread * spread / 4.0).sqrt() / (1.0 + spread);
        let low = if value == 0.0 { 0.0 } else { centre - margin };
        let high = if value == 1.0 { 1.0 } else { centre + margin };
        Estimate { value, low, high, confidence, runs: self.size }
    }
}

impl Estimate {
    /// Whether a value lies in the interval.
    pub fn contains(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [value, low, high] = [self.value, self.low, self.high].map(Rounded);
        let percent = (self.confidence * 1e12).round() / 1e10;
        write!(f, "{value} ({percent}% confidence: {low} to {high}, from {} runs)", self.runs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample(values: impl IntoIterator<Item = f64>) -> Sample {
        values.into_iter().map(Sample::of).fold(Sample::default(), Sample::join)
    }

    #[test]
    fn intervals_are_those_of_the_tables() {
        // The standard error is the root of 1/2, and with four degrees of freedom the quantile is 2.776445.
        let mean = sample([1.0, 2.0, 3.0, 4.0, 5.0].map(|it| it + 1e9)).mean(0.95);
        assert!(mean.value == 1e9 + 3.0 && (mean.high - mean.value - 2.776445 * 0.5_f64.sqrt()).abs() < 1e-4);
        let share = |ones: u32, all: u32| sample((0..all).map(|at| f64::from(at < ones))).chance(0.95);
        assert_eq!(
            share(312, 1000).to_string(),
            "0.312000 (95% confidence: 0.284050 to 0.341389, from 1000 runs)"
        );
        let (none, all) = (share(0, 20), share(20, 20));
        assert!(none.low == 0.0 && (none.high - 0.1611).abs() < 1e-4, "{none}");
        assert!(all.high == 1.0 && (all.low - 0.8389).abs() < 1e-4, "{all}");
    }
}
