/* Measures the bonds of one atom, which is how the loops over bonds begin. */
#pragma once

#include "forces/bond_tables.h"
#include "forces/lane_sums.h"

typedef enum {
    LENNARD_JONES,
    TRUE_SPECIES_EAM,  /* the two ends of a bond receive different densities */
    TYPELESS_ONE_QUAD, /* EAM whose lanes fit in one Quad */
    TYPELESS_MANY_QUADS,
} Form;

/* FROM_OTHER_END gives a bond's lanes as its other atom sees them, with the densities exchanged. */
#define FROM_OTHER_END(v, form) ((form) == TRUE_SPECIES_EAM ? SHUFFLE(v, v, 0, 2, 1, 3) : (v))

/* A Row holds the measured bonds of one atom, in the scratch space. Bonds beyond the cutoff, and
 * those that are padding, are given the tables' last piece, which is zero. */
typedef struct {
    long count;
    const int32_t *other;
    const uint16_t *bond_class;
    Quad *offset;
    double *inverse;  /* 1 / r; 0 beyond the cutoff */
    double *fraction; /* of a table step; find_tensions overwrites it */
    int32_t *piece;
} Row;

/* Finds the vector, the length and the place in the tables of each bond of atom i. */
INLINE Row measure_row(const BondTables *tables, const BondList *bonds, const Quad *position,
                       long i, Quad *scratch, Form form) {
    const Potential *potential = &tables->model->potential;
    long first = bonds->first[i];
    long room = bonds->longest;
    Row row = {.count = bonds->first[i + 1] - first,
               .other = bonds->other + first,
               .bond_class = bonds->bond_class + first,
               .offset = scratch,
               .inverse = scratch[room].at,
               .fraction = scratch[room + room / LANES].at,
               .piece = (int32_t *)(scratch + room + room / 2)};
    double cutoff_squared = potential->cutoff * potential->cutoff;
    double per_step = form == LENNARD_JONES ? 0 : potential->pair->per_step;
    double zero_piece = form == LENNARD_JONES ? 0 : (double)(potential->pair->points - 1);
    double last_place = zero_piece * (1 - 0x1p-53); /* the largest double below zero_piece */
    Lanes centre = LANES_OF(position[i]);
    for (long k = 0; k < row.count; k += LANES) {
        Lanes squares[LANES], squared, r;
        for (int lane = 0; lane < LANES; lane++) {
            Lanes offset = LANES_OF(position[row.other[k + lane]]) - centre;
            LANES_OF(row.offset[k + lane]) = offset;
            squares[lane] = offset * offset;
        }
        add_across(&squared, squares);
        Mask inside = (Mask)(squared < cutoff_squared) & (Mask)(squared > 0);
        for (int lane = 0; lane < LANES; lane++)
            r[lane] = sqrt(squared[lane]);
        LANES_OF(row.inverse[k]) = (Lanes)(inside & (Mask)(1 / r));
        Lanes place = r * per_step;
        place = CHOOSE((Mask)(place < last_place), place, SPLAT(last_place));
        place = CHOOSE(inside, place, SPLAT(zero_piece));
        Pieces piece = __builtin_convertvector(place, Pieces);
        *(Pieces *)&row.piece[k] = piece;
        LANES_OF(row.fraction[k]) = place - __builtin_convertvector(piece, Lanes);
    }
    return row;
}
