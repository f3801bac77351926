/* Sorts a site's lanes into kinds, and tabulates their densities and pair energies. */
#include "swaps/stencil.h"

#include "base/memory.h"

#define SAME_ENERGY 1e-12 /* in eV; lanes whose pair energies all agree so well are of one kind */

/* The pair energy of a lane's bonds, for each pair_index of species. */
typedef struct {
    double energy[MOST_PACKED_PAIRS];
} LaneEnergies;

static void sum_lane_energies(const Sites *sites, const int *lane_of_bond, LaneEnergies *lane) {
    const Potential *potential = &sites->potential;
    for (int k = 0; k < sites->graph.most_bonds; k++)
        for (int y = 0; y < potential->species.count; y++)
            for (int x = 0; x <= y; x++)
                lane[lane_of_bond[k]].energy[pair_index(x, y)] +=
                    potential_pair(potential, x, y, sites->graph.distance[k]).value;
}

static bool are_alike(const LaneEnergies *a, const LaneEnergies *b) {
    for (int pair = 0; pair < MOST_PACKED_PAIRS; pair++)
        if (!(fabs(a->energy[pair] - b->energy[pair]) <= SAME_ENERGY))
            return false;
    return true;
}

/* Gives each lane its first entry, and moves the energies of kind i to lane[i]. */
static void sort_into_kinds(Stencil *stencil, int species, LaneEnergies *lane) {
    long kinds = 0;
    for (long k = 0; k < stencil->lanes; k++) {
        long kind = 0;
        while (kind < kinds && !are_alike(&lane[kind], &lane[k]))
            kind++;
        if (kind == kinds) {
            lane[kind] = lane[k];
            kinds++;
        }
        stencil->first_entry[k] = (Word)(kind * species);
    }
    stencil->entries = kinds * species;
    stencil->pair_stride = (stencil->entries + ENTRY_BLOCK - 1) / ENTRY_BLOCK * ENTRY_BLOCK;
    /* A change of species is a difference of two pair energies. */
    stencil->pair_error = 2 * SAME_ENERGY * (double)stencil->lanes;
}

/* Fills the table for a change from species x to y. */
static void tabulate_change(Stencil *stencil, int species, const LaneEnergies *kind, int x, int y) {
    float *table = stencil->pair + pair_index(x, y) * stencil->pair_stride;
    for (long entry = 0; entry < stencil->entries; entry++) {
        const double *energy = kind[entry / species].energy;
        int z = (int)(entry % species);
        table[entry] = (float)(energy[pair_index(y, z)] - energy[pair_index(x, z)]);
    }
    double magnitude = 0;
    for (long k = 0; k < stencil->lanes; k++) {
        float largest = 0;
        for (int z = 0; z < species; z++)
            largest = MAX(largest, fabsf(table[stencil->first_entry[k] + (Word)z]));
        magnitude += largest;
    }
    stencil->pair_magnitude = MAX(stencil->pair_magnitude, magnitude);
}

bool stencil_create(Stencil *stencil, const Sites *sites, const Packing *packing, long site,
                    const int *lane_of_bond, long lanes, Report *report) {
    *stencil = (Stencil){.lanes = lanes};
    int species = packing->species;
    LaneEnergies *energies;
    if (!NEW_ALIGNED(stencil->density, lanes * packing->receivers * species, report) ||
        !NEW_ALIGNED(stencil->first_entry, lanes, report) || !NEW(energies, lanes, report))
        return false;
    packing_add_terms(packing, sites, site, lane_of_bond, lanes, stencil->density);
    sum_lane_energies(sites, lane_of_bond, energies);
    sort_into_kinds(stencil, species, energies);
    bool ok =
        NEW_ALIGNED(stencil->pair, species_pair_count(species) * stencil->pair_stride, report);
    for (int y = 0; ok && y < species; y++)
        for (int x = 0; x < y; x++)
            tabulate_change(stencil, species, energies, x, y);
    free(energies);
    return ok;
}

void stencil_free(Stencil *stencil) {
    free(stencil->density);
    free(stencil->first_entry);
    free(stencil->pair);
    *stencil = (Stencil){0};
}
