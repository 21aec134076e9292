//! Any bytes are read as a text table, with its dialect inferred, or are refused.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| mi_tables::fuzz_text(bytes));
