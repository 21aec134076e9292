//! Changed archives, workbooks and compressed files are read or refused.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| mi_tables::fuzz_text(bytes));
