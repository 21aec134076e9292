//! Estimators of mutual information and entropy, and the key-adjusted score.
