//! Sketches of tables that estimate a join without doing it.
