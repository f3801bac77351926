/* The sums over its neighbours that each site keeps, from which a swap is priced.
 *
 * This is the split in "The annealer" of loaa-theory(7). Each embedding function is written as
 * U_X(rho) = u_X rho + W_X(rho). The straight part joins the pair energy, as
 * J_XY = V_XY + u_X rho_XY + u_Y rho_YX. The curved part, W, is small and smooth.
 *
 * A site keeps its densities, and a field for each species but the first. The field of Z is the sum
 * of J that a Z atom would have on that site, less the sum for species 0. So the straight part of a
 * swap's energy is a difference of four fields. */
#pragma once

#include "swaps/sites.h"

typedef struct {
    Sites *sites;
    double straight[MAX_SPECIES]; /* u_X */
    int receivers;                /* densities on each site; see Potential */
    int fields;                   /* on each site: one less than the species */
    double *density;              /* [sites][receivers] */
    double *field;                /* [sites][fields] */
    /* The results of site_sums_step for each bond, or NULL if they are not kept. On a lattice they
     * are [X][Y][bonds][receivers + fields]. Otherwise X is 0 only, and they are
     * [Y - 1][every bond][receivers + fields]. */
    double *step;
    double linear_energy; /* the total of J over all bonds */
    /* These count the work of pricing swaps, since their user last cleared them. */
    long estimated_bonds, full_sums;
} SiteSums;

enum { MOST_SITE_SUMS = 2 * MAX_SPECIES };

/* Off a lattice, the steps are kept only if `keep_steps` is set, and they fit in memory. */
bool site_sums_create(SiteSums *sums, Sites *sites, bool keep_steps, Report *report);
void site_sums_free(SiteSums *sums);

/* Fills `step` with the change in a site's densities, and then in its fields, when a neighbour at
 * the distance r changes from species x to species y. */
void site_sums_step(const SiteSums *sums, double r, int x, int y, double *step);

/* The total of W over all sites. It also widens `densities` to hold theirs. */
double site_sums_curved_energy(const SiteSums *sums, DensityRange *densities);

/* W_X(rho) */
static inline double site_sums_curved(const SiteSums *sums, int x, double density) {
    return potential_embedding(&sums->sites->potential, x, density).value -
           sums->straight[x] * density;
}
