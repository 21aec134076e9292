// misketch for C++17: owning types and exceptions over misketch.h, whose comments describe each call.
// Licence: MIT OR Apache-2.0.
//
// Every class that owns something can be moved and not copied. Threads may share an object through
// its const members. A failed call throws misketch::Error; data that allows no estimate throws its
// subclass misketch::NoEstimate.
#ifndef MISKETCH_HPP
#define MISKETCH_HPP

#include "misketch_plan.hpp"
#include "misketch_sketch.hpp"
#include "misketch_tables.hpp"

#endif // MISKETCH_HPP
