//! The estimators and the score against naive versions, closed forms and simulation.

mod counting;
mod data;
mod naive;
mod neighbours;
mod panel;
mod reproducible;
mod score;
