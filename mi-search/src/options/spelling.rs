//! Rewrites the flags and commands in a message for a front end that has other names for them.
