/* This file holds the two loops over bonds: gather sums the pair energy and densities of each atom,
 * and scatter finds the forces. Each is written once, and compiled for each form of model and each
 * kind of processor, so that the tests of `form` cost nothing at run time. */
#include "forces/bond_tables.h"

#include "base/memory.h"
#include "forces/bond_row.h"
#include "forces/kept_gradients.h"

/* Adds the lanes of each bond to the sums of both its atoms. These are the sums over j of
 * loaa-theory(7), "True species" and "Two densities": V, and either rho_i or m_X and s_X. */
INLINE void gather(const BondTables *tables, const BondList *bonds, const Quad *position,
                   Quad *sums, Quad *scratch, Form form) {
    long quads = form == TYPELESS_MANY_QUADS ? tables->quads : 1;
    Quad *const *of_class = tables->table;
    for (long i = 0; i < bonds->rows; i++) {
        Row row = measure_row(tables, bonds, position, i, scratch, form);
        for (long q = 0; q < quads; q++) {
            Lanes sum = SPLAT(0);
            for (long k = 0; k < row.count; k++) {
                const Quad *c = of_class[row.bond_class[k]];
                double inverse = row.inverse[k];
                double t = row.fraction[k];
                Lanes value;
                if (form == LENNARD_JONES) {
                    double square = inverse * inverse;
                    double u = square * square * square;
                    value = (Lanes){(c->at[LJ_REPULSION] * u + c->at[LJ_ATTRACTION]) * u +
                                    (inverse ? c->at[LJ_SHIFT] : 0)};
                } else {
                    c += (row.piece[k] * quads + q) * CUBIC_COEFFICIENTS;
                    value = ((LANES_OF(c[3]) * t + LANES_OF(c[2])) * t + LANES_OF(c[1])) * t +
                            LANES_OF(c[0]);
                    if (q == 0) /* Lane 0 is tabulated as r V, so it alone is divided by r. */
                        value *= SHUFFLE(SPLAT(inverse), SPLAT(1), 0, 5, 6, 7);
                }
                sum += value;
                LANES_OF(sums[row.other[k] * quads + q]) += FROM_OTHER_END(value, form);
            }
            LANES_OF(sums[i * quads + q]) += sum;
        }
    }
}

INLINE void find_lj_tensions(const BondTables *tables, const Row *row) {
    Quad *const *of_class = tables->table;
    for (long k = 0; k < row->count; k++) {
        const Quad *c = of_class[row->bond_class[k]];
        double square = row->inverse[k] * row->inverse[k];
        double u = square * square * square;
        row->fraction[k] = -(12 * c->at[LJ_REPULSION] * u + 6 * c->at[LJ_ATTRACTION]) * u * square;
    }
}

/* For EAM, dE/dr is V' plus, for each density, its derivative times the slopes of both atoms. */
INLINE void find_eam_tensions(const BondTables *tables, const Row *row, const Quad *slopes, long i,
                              Form form) {
    long quads = form == TYPELESS_MANY_QUADS ? tables->quads : 1;
    Quad *const *of_class = tables->table;
    for (long k = 0; k < row->count; k += LANES) {
        Lanes weighted[LANES];  /* for each bond, the densities' parts of dE/dr, per table step */
        Lanes pair, pair_slope; /* for each bond, r V and its slope per table step */
        for (int lane = 0; lane < LANES; lane++) {
            const Quad *c = of_class[row->bond_class[k + lane]] +
                            row->piece[k + lane] * quads * CUBIC_COEFFICIENTS;
            double t = row->fraction[k + lane];
            for (long q = 0; q < quads; q++) {
                /* Horner's rule gives the cubic and its derivative together. */
                Lanes cubic = LANES_OF(c[3]) * t;
                Lanes upper = cubic + LANES_OF(c[2]);
                Lanes lower = upper * t + LANES_OF(c[1]);
                Lanes derivative = (upper + cubic) * t + lower;
                Lanes other = LANES_OF(slopes[row->other[k + lane] * quads + q]);
                Lanes product =
                    derivative * (LANES_OF(slopes[i * quads + q]) + FROM_OTHER_END(other, form));
                if (q) {
                    weighted[lane] += product;
                } else {
                    weighted[lane] = product;
                    pair[lane] = lower[0] * t + c->at[0];
                    pair_slope[lane] = derivative[0];
                }
                c += CUBIC_COEFFICIENTS;
            }
        }
        Lanes sum;
        add_across(&sum, weighted);
        Lanes inverse = LANES_OF(row->inverse[k]);
        LANES_OF(row->fraction[k]) =
            ((sum + pair_slope * inverse) * tables->model->potential.pair->per_step -
             pair * inverse * inverse) *
            inverse;
    }
}

/* Replaces each bond's `fraction` by its tension, (dE/dr) / r. */
INLINE void find_tensions(const BondTables *tables, const Row *row, const Quad *slopes, long i,
                          Form form) {
    if (form == LENNARD_JONES)
        find_lj_tensions(tables, row);
    else
        find_eam_tensions(tables, row, slopes, i, form);
}

static void add_virial(double *own, double *other, const Quad *offset, double tension) {
    for (int v = 0; v < 6; v++) {
        double half = -tension * offset->at[VOIGT[v][0]] * offset->at[VOIGT[v][1]] / 2;
        own[v] += half;
        other[v] += half;
    }
}

/* Adds the force of each bond to both its atoms. */
INLINE void scatter(const BondTables *tables, const BondList *bonds, const Quad *position,
                    const Quad *slopes, Quad *force, double (*virial)[6], Quad *scratch,
                    Form form) {
    for (long i = 0; i < bonds->rows; i++) {
        Row row = measure_row(tables, bonds, position, i, scratch, form);
        find_tensions(tables, &row, slopes, i, form);
        Lanes sum = SPLAT(0);
        for (long k = 0; k < row.count; k++) {
            Lanes pull = LANES_OF(row.offset[k]) * row.fraction[k];
            sum += pull;
            LANES_OF(force[row.other[k]]) -= pull;
        }
        LANES_OF(force[i]) += sum;
        if (virial)
            for (long k = 0; k < row.count; k++)
                add_virial(virial[i], virial[row.other[k]], &row.offset[k], row.fraction[k]);
    }
}

INLINE void select_close(const BondList *bonds, const Quad *position, double radius,
                         BondList *close) {
    const uint16_t *listed_class = bonds->bond_class;
    uint16_t *kept_class = close->bond_class;
    const int32_t *listed = bonds->other;
    int32_t *kept = close->other;
    long count = 0;
    for (long i = 0; i < bonds->rows; i++) {
        long end = bonds->first[i + 1];
        Lanes centre = LANES_OF(position[i]);
        for (long k = bonds->first[i]; k < end; k += LANES) {
            Lanes squares[LANES], squared;
            for (int lane = 0; lane < LANES; lane++) {
                Lanes offset = LANES_OF(position[listed[k + lane]]) - centre;
                squares[lane] = offset * offset;
            }
            add_across(&squared, squares);
            Mask inside = (Mask)(squared < radius * radius) & (Mask)(squared > 0);
            for (int lane = 0; lane < LANES; lane++) {
                kept[count] = listed[k + lane];
                if (listed_class)
                    kept_class[count] = listed_class[k + lane];
                count -= inside[lane]; /* A true lane is -1. */
            }
        }
        for (; count % LANES; count++) {
            kept[count] = (int32_t)i;
            kept_class[count] = kept_class[count - 1];
        }
        close->first[i + 1] = count;
    }
    close->rows = bonds->rows;
}

static Form form_of(const BondTables *tables) {
    if (!tables->model->potential.receivers)
        return LENNARD_JONES;
    if (tables->model->kind == MODEL_TS)
        return TRUE_SPECIES_EAM;
    return tables->quads == 1 ? TYPELESS_ONE_QUAD : TYPELESS_MANY_QUADS;
}

/* Each case passes its form as a constant, so the compiler makes a separate loop for it. */
INLINE void gather_any_form(const BondTables *tables, const BondList *bonds, const Quad *position,
                            Quad *sums, Quad *scratch) {
    switch (form_of(tables)) {
    case LENNARD_JONES:
        gather(tables, bonds, position, sums, scratch, LENNARD_JONES);
        break;
    case TRUE_SPECIES_EAM:
        if (bonds->gradient)
            gather_and_keep(tables, bonds, position, sums, scratch);
        else
            gather(tables, bonds, position, sums, scratch, TRUE_SPECIES_EAM);
        break;
    case TYPELESS_ONE_QUAD:
        gather(tables, bonds, position, sums, scratch, TYPELESS_ONE_QUAD);
        break;
    case TYPELESS_MANY_QUADS:
        gather(tables, bonds, position, sums, scratch, TYPELESS_MANY_QUADS);
        break;
    }
}

INLINE void scatter_any_form(const BondTables *tables, const BondList *bonds, const Quad *position,
                             const Quad *slopes, Quad *force, double (*virial)[6], Quad *scratch) {
    switch (form_of(tables)) {
    case LENNARD_JONES:
        scatter(tables, bonds, position, slopes, force, virial, scratch, LENNARD_JONES);
        break;
    case TRUE_SPECIES_EAM:
        if (bonds->gradient && !virial)
            scatter_kept(bonds, position, slopes, force);
        else
            scatter(tables, bonds, position, slopes, force, virial, scratch, TRUE_SPECIES_EAM);
        break;
    case TYPELESS_ONE_QUAD:
        scatter(tables, bonds, position, slopes, force, virial, scratch, TYPELESS_ONE_QUAD);
        break;
    case TYPELESS_MANY_QUADS:
        scatter(tables, bonds, position, slopes, force, virial, scratch, TYPELESS_MANY_QUADS);
        break;
    }
}

static void gather_portable(const BondTables *tables, const BondList *bonds, const Quad *position,
                            Quad *sums, Quad *scratch) {
    gather_any_form(tables, bonds, position, sums, scratch);
}

static void scatter_portable(const BondTables *tables, const BondList *bonds, const Quad *position,
                             const Quad *slopes, Quad *force, double (*virial)[6], Quad *scratch) {
    scatter_any_form(tables, bonds, position, slopes, force, virial, scratch);
}

WITH_AVX2 static void gather_avx2(const BondTables *tables, const BondList *bonds,
                                  const Quad *position, Quad *sums, Quad *scratch) {
    gather_any_form(tables, bonds, position, sums, scratch);
}

WITH_AVX2 static void scatter_avx2(const BondTables *tables, const BondList *bonds,
                                   const Quad *position, const Quad *slopes, Quad *force,
                                   double (*virial)[6], Quad *scratch) {
    scatter_any_form(tables, bonds, position, slopes, force, virial, scratch);
}

static void select_portable(const BondList *bonds, const Quad *position, double radius,
                            BondList *close) {
    select_close(bonds, position, radius, close);
}

WITH_AVX2 static void select_avx2(const BondList *bonds, const Quad *position, double radius,
                                  BondList *close) {
    select_close(bonds, position, radius, close);
}

void bond_tables_choose_loops(BondTables *tables) {
    tables->select = simd_use_avx2() ? select_avx2 : select_portable;
    tables->gather = simd_use_avx2() ? gather_avx2 : gather_portable;
    tables->scatter = simd_use_avx2() ? scatter_avx2 : scatter_portable;
}
