/* Stands in for the embedding functions with a table so small that it fits in vector registers.
 *
 * Each species' range of densities is cut into a few segments. Each segment has a cubic P for the
 * slope U', and a rigorous limit e on |U' - P|. If a density takes a step d whose midpoint is in
 * the segment, then the change of U is the integral of P, give or take e |d|. So a cubic must hold
 * for half of the largest step beyond each end of its segment. */
#pragma once

#include "swaps/packing.h"

enum { MOST_SLOPE_ENTRIES = 32 };

/* A step is rounded too, perhaps to zero. To cover that, e is a little larger, and |d| is taken to
 * be at least this many segments. */
#define LEAST_STEP (1.0F / 128)

typedef struct {
    /* [entries] P, as an energy for each segment of density, in powers of the distance in segments
     * from the segment's middle */
    _Alignas(64) float coefficient[CUBIC_COEFFICIENTS][MOST_SLOPE_ENTRIES];
    float error[MOST_SLOPE_ENTRIES]; /* e, with room for every rounding error */
    /* [species] The middle of segment s is where word * scale + offset = s. */
    float scale[PACKED_SPECIES], offset[PACKED_SPECIES];
    /* [species] Adding this to s rounds it, and leaves the segment's entry in the low bits. */
    float rounder[PACKED_SPECIES];
    int segments;    /* for each species */
    double rounding; /* the relative error of the single-precision sums that use the table */
} SlopeTable;

/* Fits species x over a range of densities, and returns how many pieces of U it had to check.
 * `segments` and `rounding` must be set. */
long slope_table_fit(SlopeTable *table, const Potential *potential, const Packing *packing, int x,
                     DensityRange range);

/* Says whether all of the tables of U have one grid, at whose end they go on as straight lines.
 * Then U' is continuous. */
bool embeddings_are_regular(const Potential *potential);
/* Returns the largest |U''| over a range of densities, in the potential's own units. */
double embedding_largest_curvature(const Potential *potential, int x, DensityRange range);
