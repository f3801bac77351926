/* The screen rejects a hopeless swap at the cost of two loads. It pays where few are accepted.
 *
 * Suppose that every atom of species Z has a density within some range. Then a change of one site
 * from X to Y raises the energy of a Z neighbour by at least an amount that depends only on X, Y, Z
 * and the bond. Each site keeps the sum of those amounts for each Y. If the sums of a swap's two
 * sites are above its threshold, so is its change of energy.
 *
 * It is for lattices that are not thin, and for potentials with one kind of density. */
#pragma once

#include "swaps/packing.h"

/* The least changes of energy, in the screen's unit, for four of the species Y. */
typedef int32_t Floors __attribute__((vector_size(4 * sizeof(int32_t)), may_alias));

typedef struct {
    bool is_valid; /* the sums are up to date, and every word is within its limits */
    /* [species] the limits of the words, for which the amounts hold */
    int32_t lowest[PACKED_SPECIES], highest[PACKED_SPECIES];
    long groups;  /* Floors that it takes to hold every species */
    Floors *sum;  /* [sites][groups] */
    Floors *term; /* [X][bonds][Z][groups] */
    double unit;  /* in eV */
    /* [X][Y] For a swap of X and Y: the least part of its energy that is not in the sums, and the
     * most by which neighbours that the two sites share can lower it. */
    double rest[PACKED_SPECIES][PACKED_SPECIES], shared[PACKED_SPECIES][PACKED_SPECIES];
} Screen;

bool screen_suits(const Sites *sites);
/* Makes the screen valid for words within `ranges`, one for each species. It returns false if
 * memory is short or the amounts are not finite, which only costs time. */
bool screen_build(Screen *screen, const Sites *sites, const Packing *packing,
                  const DensityRange *ranges);
void screen_free(Screen *screen);
/* Brings the sums up to date after sites a and b have swapped their species. */
void screen_update(Screen *screen, const Sites *sites, long a, long b);

/* Returns a floor for the energy of swapping the X on site a with the Y on site b, if the two share
 * no neighbour. */
static inline double screen_floor(const Screen *screen, long a, long b, int x, int y) {
    const int32_t *at_a = (const int32_t *)&screen->sum[a * screen->groups];
    const int32_t *at_b = (const int32_t *)&screen->sum[b * screen->groups];
    return (at_a[y] + at_b[x]) * screen->unit + screen->rest[x][y];
}

/* Says whether the swap surely costs `threshold` or more. */
static inline bool screen_rejects(const Screen *screen, const Sites *sites, long a, long b, int x,
                                  int y, double threshold) {
    double margin = screen_floor(screen, a, b, x, y) - threshold;
    if (margin > screen->shared[x][y])
        return !graph_may_bond(&sites->graph, a, b);
    return margin > 0 && !proximity_is_near(&sites->proximity, a, b);
}
