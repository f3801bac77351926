/* A stencil says what each lane of a lattice site's windows gives the site. Lanes that are not its
 * neighbours give zero.
 *
 * Lanes whose bonds are alike, such as those of one shell, are of one kind. There are few kinds, so
 * the pair energies for every kind and species fit in a few vector registers. */
#pragma once

#include "swaps/packing.h"

enum { ENTRY_BLOCK = 32 }; /* a table of pair energies has whole blocks of entries */

typedef struct {
    long lanes;
    Word *density;     /* [receivers][species][lanes], as from packing_add_terms */
    Word *first_entry; /* [lanes] the lane's kind, times the number of species */
    long entries;      /* the kinds, times the number of species */
    long pair_stride;  /* the entries, rounded up to whole blocks */
    /* [pair_index(X, Y)][pair_stride] For X < Y, a neighbour of species Z has V_YZ - V_XZ at
     * first_entry + Z. */
    float *pair;
    double pair_error;     /* the most by which sharing entries moves a site's sum of them */
    double pair_magnitude; /* no sum of their magnitudes over a site's lanes is more */
} Stencil;

/* Makes the stencil of a site, whose bond k has the lane lane_of_bond[k]. Free it in any case. */
bool stencil_create(Stencil *stencil, const Sites *sites, const Packing *packing, long site,
                    const int *lane_of_bond, long lanes, Report *report);
void stencil_free(Stencil *stencil);
