//! Shapes in which a table may be offered besides the one that is stored.
