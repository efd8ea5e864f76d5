//! The oracle of the tests.
