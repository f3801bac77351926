/* Forecasts from a few swaps how well the first bound of bounds.h would do, at a small part of the
 * cost of making the bounds. It is only a guess, and may decide nothing but speed. */
#pragma once

#include "swaps/exact_energy.h"

/* Returns the share of swaps whose change of energy is within max|W'| sum|d| of zero. At a low
 * temperature, those are the swaps for which the bounded kernel has to read neighbours. */
double bounds_forecast_open_share(const ExactEnergy *exact);
