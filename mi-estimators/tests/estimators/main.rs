//! The estimators and the score against naive versions, closed forms and simulation.

mod conditional;
mod counting;
mod data;
mod generic;
mod inference;
mod naive;
mod neighbours;
mod panel;
mod reproducible;
mod score;
mod vectors;
