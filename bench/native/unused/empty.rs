//! Stands in for a dependency that the peer declares and never names.
