//! Shapes of tables.
