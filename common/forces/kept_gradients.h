/* These two bond loops are for true species in EAM, with a list that has room for gradients. The
 * first keeps each bond's derivatives, so that the second needs neither its length nor its table.
 * That saves time, at 32 bytes for each bond. */
#pragma once

#include "forces/bond_row.h"

/* True species have a table for each pair, and those seldom all stay in the processor's cache. A
 * piece takes two of its lines. */
INLINE void prefetch_pieces(const BondTables *tables, const Row *row) {
    Quad *const *of_class = tables->table;
    for (long k = 0; k < row->count; k++) {
        const Quad *piece = of_class[row->bond_class[k]] + (long)row->piece[k] * CUBIC_COEFFICIENTS;
        __builtin_prefetch(piece);
        __builtin_prefetch(piece + CUBIC_COEFFICIENTS / 2);
    }
}

/* Adds the lanes of each bond to the sums of both its atoms, and keeps their slopes over r. */
INLINE void gather_and_keep(const BondTables *tables, const BondList *bonds, const Quad *position,
                            Quad *sums, Quad *scratch) {
    Quad *const *of_class = tables->table;
    double per_step = tables->model->potential.pair->per_step;
    for (long i = 0; i < bonds->rows; i++) {
        Row row = measure_row(tables, bonds, position, i, scratch, TRUE_SPECIES_EAM);
        prefetch_pieces(tables, &row);
        Quad *gradient = bonds->gradient + bonds->first[i];
        Lanes sum = SPLAT(0);
        for (long k = 0; k < row.count; k++) {
            const Quad *c = of_class[row.bond_class[k]] + (long)row.piece[k] * CUBIC_COEFFICIENTS;
            double t = row.fraction[k];
            /* Horner's rule gives the cubic and its derivative together. */
            Lanes cubic = LANES_OF(c[3]) * t;
            Lanes upper = cubic + LANES_OF(c[2]);
            Lanes lower = upper * t + LANES_OF(c[1]);
            Lanes derivative = ((upper + cubic) * t + lower) * per_step;
            /* Lane 0 is tabulated as r V, so it alone is divided by r, and V' = ((r V)' - V) / r.
             */
            Lanes inverse = SPLAT(row.inverse[k]);
            Lanes divisor = SHUFFLE(inverse, SPLAT(1), 0, 5, 6, 7);
            Lanes value = (lower * t + LANES_OF(c[0])) * divisor;
            derivative -= SHUFFLE(value, SPLAT(0), 0, 5, 6, 7);
            LANES_OF(gradient[k]) = derivative * (divisor * inverse);
            sum += value;
            LANES_OF(sums[row.other[k]]) += FROM_OTHER_END(value, TRUE_SPECIES_EAM);
        }
        LANES_OF(sums[i]) += sum;
    }
}

/* Adds the force of each bond to both its atoms. Its tension, (dE/dr) / r, is its gradient weighted
 * by 1 for the pair energy, and by each atom's slope for the density there. */
INLINE void scatter_kept(const BondList *bonds, const Quad *position, const Quad *slopes,
                         Quad *force) {
    const int32_t *other = bonds->other;
    const Quad *gradient = bonds->gradient;
    for (long i = 0; i < bonds->rows; i++) {
        Lanes centre = LANES_OF(position[i]);
        Lanes own = LANES_OF(slopes[i]) + (Lanes){1, 0, 0, 0}; /* PAIR_LANE is the first */
        Lanes sum = SPLAT(0);
        long end = bonds->first[i + 1];
        for (long k = bonds->first[i]; k < end; k += LANES) {
            Lanes weighted[LANES], tension;
            for (int lane = 0; lane < LANES; lane++) {
                Lanes far = LANES_OF(slopes[other[k + lane]]);
                weighted[lane] =
                    LANES_OF(gradient[k + lane]) * (own + FROM_OTHER_END(far, TRUE_SPECIES_EAM));
            }
            add_across(&tension, weighted);
            for (int lane = 0; lane < LANES; lane++) {
                Lanes pull = (LANES_OF(position[other[k + lane]]) - centre) * tension[lane];
                sum += pull;
                LANES_OF(force[other[k + lane]]) -= pull;
            }
        }
        LANES_OF(force[i]) += sum;
    }
}
