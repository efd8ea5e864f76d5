//! Seeded chance.
//!
//! This is SplitMix64, written out because a seed must give the same run in every release and on
//! every platform, which general-purpose generators do not promise.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rng(pub u64);

const INCREMENT: u64 = 0x9e37_79b9_7f4a_7c15;

impl Rng {
    /// The number that it would give after so many others.
    pub fn after(self, count: u64) -> u64 {
        Rng(self.0.wrapping_add(count.wrapping_mul(INCREMENT))).next()
    }

    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(INCREMENT);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.next()) * bound as u128) >> 64) as usize
    }

    /// At least 0, and below 1.
    #[inline]
    pub fn fraction(&mut self) -> f64 {
        (self.next() >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// An exponential delay. The platform's own logarithm may round otherwise.
    #[inline]
    pub fn delay(&mut self, rate: f64) -> f64 {
        -libm::log(1.0 - self.fraction()) / rate
    }
}

#[test]
fn matches_the_published_sequence() {
    let mut rng = Rng(1_234_567);
    assert_eq!([rng.next(), rng.next()], [6_457_827_717_110_365_317, 3_203_168_211_198_807_973]);
}
