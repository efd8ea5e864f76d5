//! Time and chance, estimates, and saved runs.

mod counting;
mod estimates;
mod races;
mod saving;
mod serialising;
