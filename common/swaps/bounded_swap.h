/* Decides one swap from the sites' sums, and applies it if it is accepted.
 *
 * The straight part of the change in energy is exact, from the fields. The curved part is estimated
 * one tier of bonds at a time, until its bound decides the swap. The functions are inline so that a
 * kernel can compile them once for each Shape. */
#pragma once

#include "base/memory.h"
#include "base/simd.h"
#include "swaps/bounds.h"

/* What a kernel knows about its sites at compile time, where that pays. */
typedef struct {
    bool on_lattice;
    bool binary; /* there are just two species */
    long receivers, fields;
} Shape;

enum { CACHED_SITES = 40000 }; /* more sites than this do not stay in the processor's cache */

/* One of the two sites of a swap, with the change of species there. */
typedef struct {
    long site;
    int from, to;
    int bonds;
    const int32_t *offset; /* [bonds] */
    /* Each bond's step in the sums is gain - loss, both [bonds][receivers + fields]. A NULL counts
     * as zero. If both are NULL, the step must be computed from the distance. */
    const double *gain, *loss;
    const double *distance;
} SiteChange;

INLINE SiteChange site_change(const SiteSums *sums, Member member, int from, int to, Shape shape) {
    const Graph *graph = &sums->sites->graph;
    long width = shape.receivers + shape.fields;
    SiteChange change = {.site = member.site,
                         .from = from,
                         .to = to,
                         .bonds = graph->most_bonds,
                         .offset = graph->offset + member.row,
                         .distance = graph->distance};
    if (shape.on_lattice) {
        change.gain = sums->step + (from * (shape.fields + 1) + to) * change.bonds * width;
        return change;
    }
    long bonds = graph_total_bonds(graph);
    change.bonds = (int)(graph->row[member.site + 1] - member.row);
    change.distance = graph->distance + member.row;
    if (sums->step && to)
        change.gain = sums->step + ((to - 1) * bonds + member.row) * width;
    if (sums->step && from)
        change.loss = sums->step + ((from - 1) * bonds + member.row) * width;
    return change;
}

INLINE bool has_stored_steps(const SiteChange *change, Shape shape) {
    return shape.on_lattice || change->gain || change->loss;
}

/* Computes the steps of bond k into `computed`, for step_value, unless they are stored. */
INLINE void prepare_steps(const SiteSums *sums, const SiteChange *change, long k, double *computed,
                          Shape shape) {
    if (!has_stored_steps(change, shape))
        site_sums_step(sums, change->distance[k], change->from, change->to, computed);
}

/* The step that bond k makes in one of its far end's sums: a density, or after those a field. */
INLINE double step_value(const SiteChange *change, long k, long which, const double *computed,
                         Shape shape) {
    long index = k * (shape.receivers + shape.fields) + which;
    if (shape.on_lattice)
        return change->gain[index];
    if (!has_stored_steps(change, shape))
        return computed[which];
    return (change->gain ? change->gain[index] : 0) - (change->loss ? change->loss[index] : 0);
}

INLINE double density_step(const SiteSums *sums, const SiteChange *change, long k, int receiver,
                           Shape shape) {
    if (has_stored_steps(change, shape))
        return step_value(change, k, receiver, NULL, shape);
    const Potential *potential = &sums->sites->potential;
    return potential_density(potential, receiver, change->to, change->distance[k]).value -
           potential_density(potential, receiver, change->from, change->distance[k]).value;
}

INLINE int receiver_of(int species, Shape shape) {
    return shape.receivers > 1 ? species : 0;
}

/* The field of y less that of x, where x < y. Species 0 has a field of zero, which is not stored.
 */
INLINE double field_difference(const double *field, int x, int y) {
    return field[y - 1] - field[x - (x > 0)] * (x > 0);
}

/* The fields assume that no neighbour changes. This corrects *linear for any bond that ends on the
 * swap's other site, or on this site's own image. It returns whether there is such a bond. */
INLINE bool correct_for_direct_bonds(const SiteSums *sums, const SiteChange *change, long partner,
                                     double *linear, Shape shape) {
    int32_t apart = (int32_t)(partner - change->site);
    int32_t found = 0;
    for (long k = 0; k < change->bonds; k++)
        found |= (change->offset[k] == apart) | !change->offset[k];
    if (!found)
        return false;
    for (long k = 0; k < change->bonds; k++) {
        if (change->offset[k] && change->offset[k] != apart)
            continue;
        double computed[MOST_SITE_SUMS];
        prepare_steps(sums, change, k, computed, shape);
        long before_fields = shape.receivers - 1;
        double to =
            change->to ? step_value(change, k, before_fields + change->to, computed, shape) : 0;
        double from =
            change->from ? step_value(change, k, before_fields + change->from, computed, shape) : 0;
        *linear += change->offset[k] ? -(to - from) / 2 : (to - from) / 2;
    }
    return true;
}

/* The change of W on the site itself. */
INLINE double own_curved_change(const SiteSums *sums, const SiteChange *change, Shape shape) {
    const double *density = sums->density + change->site * shape.receivers;
    return site_sums_curved(sums, change->to, density[receiver_of(change->to, shape)]) -
           site_sums_curved(sums, change->from, density[receiver_of(change->from, shape)]);
}

/* On a large lattice, prefetches an array's entries for bonds [from, to) of both sites at once, so
 * that the cache misses overlap. */
INLINE void prefetch_neighbours(const SiteSums *sums, const SiteChange changes[2],
                                const double *array, long width, long from, long to, Shape shape) {
    if (!shape.on_lattice || sums->sites->graph.sites <= CACHED_SITES)
        return;
    for (long k = from; k < to; k++)
        for (int i = 0; i < 2; i++)
            __builtin_prefetch(array + (changes[i].site + changes[i].offset[k]) * width);
}

/* The change of Q, the cubic that stands in for W, over the neighbours in one tier. */
INLINE double estimate_tier(const SiteSums *sums, const Bounds *bounds, const SiteChange *change,
                            int tier, Shape shape) {
    const uint8_t *type = sums->sites->occupancy.type + change->site;
    const double *density = sums->density + change->site * shape.receivers;
    long end = MIN(bounds->tier_start[tier + 1], change->bonds);
    double sum = 0;
    for (long k = bounds->tier_start[tier]; k < end; k++) {
        long other = change->offset[k];
        int receiver = receiver_of(type[other], shape);
        const SlopeFit *fit = &bounds->fit[type[other]];
        double step = density_step(sums, change, k, receiver, shape);
        double d = density[other * shape.receivers + receiver] - fit->centre;
        sum += step * (fit->slope + fit->curvature * (d + step / 2) +
                       fit->cubic * (d * (d + step) + step * step * (1. / 3)));
    }
    return sum;
}

/* Changes the site's species and its neighbours' densities. With `measure`, it returns the change
 * in the total of W. */
INLINE double shift_densities(SiteSums *sums, const SiteChange *change, bool measure, Shape shape) {
    uint8_t *type = sums->sites->occupancy.type + change->site;
    double curved = measure ? own_curved_change(sums, change, shape) : 0;
    *type = (uint8_t)change->to;
    for (long k = 0; k < change->bonds; k++) {
        int z = type[change->offset[k]];
        double *density = sums->density + (change->site + change->offset[k]) * shape.receivers;
        double before = density[receiver_of(z, shape)];
        for (int receiver = 0; receiver < shape.receivers; receiver++)
            density[receiver] += density_step(sums, change, k, receiver, shape);
        double after = density[receiver_of(z, shape)];
        if (measure && after != before)
            curved += site_sums_curved(sums, z, after) - site_sums_curved(sums, z, before);
    }
    return curved;
}

/* Makes the swap, measures the change in the total of W, and takes the swap back. */
INLINE double exact_curved_change(SiteSums *sums, const SiteChange changes[2], Shape shape) {
    double curved = 0;
    for (int i = 0; i < 2; i++)
        curved += shift_densities(sums, &changes[i], true, shape);
    for (int i = 0; i < 2; i++) {
        Member member = {.site = (int32_t)changes[i].site,
                         .row = (uint32_t)(changes[i].offset - sums->sites->graph.offset)};
        SiteChange back = site_change(sums, member, changes[i].to, changes[i].from, shape);
        shift_densities(sums, &back, false, shape);
    }
    return curved;
}

/* Whether the change in the total of W is below `allowed`. The bounds do not hold for sites that
 * are bonded to each other. */
INLINE bool curved_change_is_below(SiteSums *sums, const Bounds *bounds,
                                   const SiteChange changes[2], bool bonded, double allowed,
                                   Shape shape) {
    if (!bonded) {
        const double *error = bounds->pair[pair_index(changes->from, changes->to)].error;
        double excess = own_curved_change(sums, &changes[0], shape) +
                        own_curved_change(sums, &changes[1], shape) - allowed;
        for (int tier = 0; tier <= TIERS; tier++) {
            if (fabs(excess) > error[tier])
                return excess < 0;
            if (tier == TIERS)
                break;
            if (tier == 1)
                prefetch_neighbours(sums, changes, sums->density, shape.receivers,
                                    bounds->tier_start[1], bounds->tier_start[3], shape);
            for (int i = 0; i < 2; i++)
                excess += estimate_tier(sums, bounds, &changes[i], tier, shape);
            sums->estimated_bonds += 2L * (bounds->tier_start[tier + 1] - bounds->tier_start[tier]);
        }
    }
    sums->full_sums++;
    return exact_curved_change(sums, changes, shape) < allowed;
}

/* Updates the sums of one site's neighbours, and widens `ranges` to hold their new densities. */
INLINE void update_neighbours(SiteSums *sums, const SiteChange *change, DensityRange *ranges,
                              Shape shape) {
    double *restrict density = sums->density + change->site * shape.receivers;
    double *restrict field = sums->field + change->site * shape.fields;
    for (long k = 0; k < change->bonds; k++) {
        double computed[MOST_SITE_SUMS];
        prepare_steps(sums, change, k, computed, shape);
        long other = change->offset[k];
        for (long receiver = 0; receiver < shape.receivers; receiver++) {
            double *own = &density[other * shape.receivers + receiver];
            *own += step_value(change, k, receiver, computed, shape);
            density_range_add(&ranges[receiver], *own);
        }
        for (long z = 0; z < shape.fields; z++)
            field[other * shape.fields + z] +=
                step_value(change, k, shape.receivers + z, computed, shape);
    }
}

INLINE void update_sums(SiteSums *sums, Bounds *bounds, const SiteChange changes[2], Shape shape) {
    /* A single range can stay in registers, as long as its own address is not handed on. */
    DensityRange single = NO_DENSITIES;
    DensityRange several[MAX_SPECIES];
    DensityRange *ranges = shape.receivers > 1 ? several : &single;
    for (long receiver = 0; receiver < shape.receivers; receiver++)
        ranges[receiver] = NO_DENSITIES;
    prefetch_neighbours(sums, changes, sums->field, shape.fields, 0, changes->bonds, shape);
    update_neighbours(sums, &changes[0], ranges, shape);
    update_neighbours(sums, &changes[1], ranges, shape);
    if (shape.receivers == 1)
        several[0] = single;
    if (shape.receivers)
        bounds_cover(bounds, sums, several);
}

/* Accepts the proposal if it raises the energy by less than `threshold`, and then adds its change
 * in the total of J to *gained. `bounds` is not used for a pair potential. */
INLINE bool bounded_swap(SiteSums *sums, Bounds *bounds, Proposal proposal, double threshold,
                         double *gained, Shape shape) {
    Sites *sites = sums->sites;
    if (shape.binary) { /* this lets the compiler fold the species in */
        proposal.x = 0;
        proposal.y = 1;
    }
    int x = proposal.x;
    int y = proposal.y;
    Member a = sites->occupancy.member[proposal.a];
    Member b = sites->occupancy.member[proposal.b];
    const double *field_a = sums->field + a.site * shape.fields;
    const double *field_b = sums->field + b.site * shape.fields;
    double linear = shape.binary
                        ? *field_a - *field_b
                        : field_difference(field_a, x, y) - field_difference(field_b, x, y);
    SiteChange changes[2] = {site_change(sums, a, x, y, shape), site_change(sums, b, y, x, shape)};
    bool bonded = false;
    if (!shape.on_lattice || __builtin_expect(graph_may_bond(&sites->graph, a.site, b.site), 0)) {
        bonded = correct_for_direct_bonds(sums, &changes[0], b.site, &linear, shape);
        if (bonded || sites->graph.self_bonded)
            bonded |= correct_for_direct_bonds(sums, &changes[1], a.site, &linear, shape);
    }
    double allowed = threshold - linear;
    bool accepted = shape.receivers
                        ? curved_change_is_below(sums, bounds, changes, bonded, allowed, shape)
                        : allowed > 0;
    if (!accepted)
        return false;
    update_sums(sums, bounds, changes, shape);
    occupancy_swap(&sites->occupancy, proposal);
    *gained += linear;
    return true;
}
