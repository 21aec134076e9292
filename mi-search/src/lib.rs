//! Rank the columns of many tables by what they say about a target after a join.
