/* BondTables are the fast way to compute energy and forces, for the tools and for a host such as
 * LAMMPS. The tests compare them with the plain code of model/site_energy.h.
 *
 * Every bond has a class: its two species, or its shell in the reference. All the radial functions
 * that a class needs are mixed in advance into one table, side by side in vector lanes. Lane 0 is
 * the pair energy and the others are densities, so each model costs one lookup per bond.
 *
 *   1. gather adds each bond's lanes to the sums of both its atoms.
 *   2. bond_tables_embed turns an atom's sums into its energy, and its slope by each density.
 *   3. scatter turns the slopes into forces. */
#pragma once

#include "base/simd.h"
#include "forces/bond_list.h"
#include "model/model.h"

typedef struct BondTables BondTables;
/* These are the two bond loops. `sums` and `slopes` have tables->quads Quads for each atom, and
 * `scratch` has BOND_SCRATCH(bonds->longest) Quads. */
typedef void BondGather(const BondTables *tables, const BondList *bonds, const Quad *position,
                        Quad *sums, Quad *scratch);
/* `virial` is NULL, or [atoms][6] in Voigt order: half of each bond's r x f goes to each end. */
typedef void BondScatter(const BondTables *tables, const BondList *bonds, const Quad *position,
                         const Quad *slopes, Quad *force, double (*virial)[6], Quad *scratch);
/* This copies into `close` the bonds that are shorter than `radius`, with their classes if they
 * have any. */
typedef void BondSelect(const BondList *bonds, const Quad *position, double radius,
                        BondList *close);
#define BOND_SCRATCH(longest) (2 * (longest))

/* For true species, the two lanes after the pair energy are the densities at a bond's two ends. */
enum { PAIR_LANE, OWN_LANE, OTHER_LANE };

struct BondTables {
    const Model *model;
    int quads;        /* that the lanes take up */
    int ordered_lane; /* the first lane of the densities s_X; 0 if there are none */
    int random_lane;  /* the same for m_X */
    int classes;
    Quad **table; /* [classes][pieces][quads][4 coefficients], or three terms for Lennard-Jones */
    BondGather *gather;
    BondScatter *scatter;
    BondSelect *select;
};

/* Says whether the tables can serve a model. They cannot give the variance that second-order EAM
 * needs, and they must fit in a gigabyte. */
bool bond_tables_suit(const Model *model);
bool bond_tables_create(BondTables *tables, const Model *model, Report *report);
void bond_tables_free(BondTables *tables);

static inline int bond_tables_species_class(const BondTables *tables, int x, int y) {
    return x * tables->model->potential.species.count + y;
}

/* Makes the tables of every pair of true species. */
bool bond_tables_prepare_all(BondTables *tables, Report *report);
/* Makes the tables of the classes that these bonds use. It is not thread-safe. */
bool bond_tables_prepare(BondTables *tables, const BondList *bonds, Report *report);
/* Returns an atom's energy from its sums, and sets its slopes. `species` matters to true species
 * only. `slopes` may be the same array as `sums`. */
double bond_tables_embed(const BondTables *tables, int species, const Quad *sums, Quad *slopes,
                         DensityRange *range);
/* Picks the bond loops for this processor. Only bond_tables_create calls it. */
void bond_tables_choose_loops(BondTables *tables);
