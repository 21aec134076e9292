//! Any bytes that begin as JSON does are read as records, or are refused.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for start in [&b"[{\""[..], b"{\""] {
        mi_tables::fuzz_text(&[start, bytes].concat());
    }
});
