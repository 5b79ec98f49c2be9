//! The settings of every property test: the same cases on every run, and few enough to be quick.

use proptest::test_runner::{Config, RngSeed};

pub(crate) fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(416), failure_persistence: None, ..Config::default() }
}
