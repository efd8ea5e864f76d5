//! Process languages from SOS rules.
