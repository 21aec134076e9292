//! Bytes that load as a sketch can be saved, merged and joined. Checksums are off under `cfg(fuzzing)`.
#![no_main]

use std::sync::LazyLock;

use mi_core::Registry;
use mi_sketch::{CandidateSketch, Sketcher, TargetSketch};

static REGISTRY: LazyLock<Registry> = LazyLock::new(|| Registry::linked().unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(sketch) = CandidateSketch::from_bytes(bytes) {
        let saved = sketch.to_bytes();
        assert_eq!(CandidateSketch::from_bytes(&saved).unwrap().to_bytes(), saved);
        assert!(sketch.distinct_keys().is_finite());
        let _ = sketch.containment(&sketch);
        if let Ok(merged) = sketch.merge(&sketch, &REGISTRY) {
            assert_eq!(
                CandidateSketch::from_bytes(&merged.to_bytes()).unwrap().key_hashes(),
                sketch.key_hashes()
            );
        }
    }
    if let Ok(sketch) = TargetSketch::from_bytes(bytes) {
        let saved = sketch.to_bytes();
        assert_eq!(TargetSketch::from_bytes(&saved).unwrap().to_bytes(), saved);
        let kind = sketch.target().kind();
        let mut candidate = Sketcher::default().candidate().feature("x", kind, mi_sketch::First).unwrap();
        if candidate.push_hashed(sketch.key_hashes(), &[sketch.target().view()]).is_ok() {
            let _ = sketch.join(&candidate.finish().unwrap(), "x");
        }
    }
});
