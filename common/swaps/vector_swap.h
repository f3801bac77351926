/* Decides swaps from the estimates of vector_estimate.h, and applies those that are accepted.
 *
 * Most swaps are further from their threshold than the estimate's error. For the others, the least
 * certain lanes are taken from U's own table, a few at a time, until the swap is decided. */
#pragma once

#include "swaps/vector_estimate.h"

enum {
    MASK_LANES = 64, /* the bits of one mask */
    MOST_PASSES = 8,
};

/* A pass replaces the lanes that have more than this share of the error that is left. */
#define REFINED_SHARE (1.0F / 64)

typedef Word Window __attribute__((vector_size(WINDOW * sizeof(Word)), aligned(4), may_alias));

/* Makes a site's change in the words, or with `undo` takes it back. */
VECTOR_INLINE void apply_change(PackedSites *packed, const SiteEstimate *estimate, bool undo,
                                VectorShape shape) {
    Word *word = packed->word;
    const SiteAddress *address = estimate->address;
    Word own = undo ? estimate->old_word : estimate->new_word;
    if (!shape.has_windows) {
        const Word *neighbour = lane_lists_row(&packed->lists, address->site, NEIGHBOUR_ROW);
        long bonds = graph_bonds(&packed->sites->graph, address->site);
#pragma GCC unroll 4
        for (long k = 0; k < bonds; k++)
            word[neighbour[k]] += undo ? -estimate->step[k] : estimate->step[k];
        word[address->site] = own;
        return;
    }
    long windows = packed->windows.windows;
    for (long w = 0; w < windows; w++) {
        Window *window = (Window *)&word[address->start[w]];
        Window *copy = (Window *)&word[address->copy[w]];
        Window step = *(const Window *)&estimate->step[w * WINDOW];
        Window changed = undo ? *window - step : *window + step;
        *window = changed;
        *copy = changed;
    }
    lattice_windows_store(&packed->windows, word, address->line, address->place, own);
}

/* Estimates a site's lanes again, and this time keeps each one's change and error. */
VECTOR_INLINE void estimate_each_lane(const PackedSites *packed, SiteEstimate *estimate) {
    for (long k = 0; k < estimate->lanes; k += WIDTH) {
        SwapSums alone = {0};
        add_embedding_changes(&packed->slopes, WORDS_AT(estimate->word[k]),
                              WORDS_AT(estimate->step[k]), &alone);
        FLOATS_AT(estimate->change[k]) = alone.embedding;
        FLOATS_AT(estimate->error[k]) = alone.error;
    }
}

/* Takes the lanes whose error is above `limit` out of the estimate, and adds their energy from U's
 * own table to sums->rest. It adds the lanes that are left to the other sums. */
VECTOR_INLINE void refine_site(PackedSites *packed, SiteEstimate *estimate, float limit,
                               SwapSums *sums) {
    Words zero = {0};
    Words limit_bits = (Words)all_floats(limit); /* positive floats are ordered as their bits */
    for (long first = 0; first < estimate->lanes; first += MASK_LANES) {
        uint64_t chosen = 0;
        for (long k = first; k < MIN(first + MASK_LANES, estimate->lanes); k += WIDTH) {
            Words error = WORDS_AT(estimate->error[k]);
            chosen |= (uint64_t)lanes_greater(error, limit_bits) << (k - first);
            WORDS_AT(estimate->change[k]) =
                if_greater(error, limit_bits, zero, WORDS_AT(estimate->change[k]));
            WORDS_AT(estimate->error[k]) = if_greater(error, limit_bits, zero, error);
            sums->embedding += FLOATS_AT(estimate->change[k]);
            sums->error += FLOATS_AT(estimate->error[k]);
        }
        for (; chosen; chosen &= chosen - 1) {
            long lane = first + __builtin_ctzll(chosen);
            Word word = estimate->word[lane];
            packed_add_embedding_change(packed, word, word + estimate->step[lane], &sums->rest);
            packed->counts.lanes++;
        }
    }
}

/* Decides a swap that its first estimate left open. `rest` has all but the neighbours' embedding
 * energy, whose error is `lane_error`. */
VECTOR_TARGET static __attribute__((noinline)) bool refine_swap(PackedSites *packed,
                                                                SiteEstimate estimate[2],
                                                                Estimate rest, float lane_error,
                                                                double threshold) {
    estimate_each_lane(packed, &estimate[0]);
    estimate_each_lane(packed, &estimate[1]);
    float limit = INFINITY;
    for (int pass = 0; pass < MOST_PASSES && lane_error > rest.error / 2; pass++) {
        limit = MIN(limit / 3, lane_error * REFINED_SHARE);
        SwapSums sums = {.rest = rest};
        refine_site(packed, &estimate[0], limit, &sums);
        refine_site(packed, &estimate[1], limit, &sums);
        packed->counts.passes++;
        rest = sums.rest;
        lane_error = sum_floats(sums.error);
        double excess = rest.value + sum_floats(sums.embedding) - threshold;
        if (fabs(excess) > rest.error + lane_error)
            return excess < 0;
    }
    return site_estimates_decide(packed, estimate, threshold);
}

/* Updates the screen after a swap. It is no longer valid if a new word is beyond its limits. */
VECTOR_TARGET static __attribute__((noinline)) void
follow_with_screen(PackedSites *packed, const SiteEstimate estimate[2]) {
    Screen *screen = &packed->screen;
    unsigned beyond = 0;
    for (int i = 0; i < 2; i++) {
        Word own = estimate[i].new_word;
        beyond |= (int32_t)own < screen->lowest[word_species(own)];
        beyond |= (int32_t)own > screen->highest[word_species(own)];
        for (long k = 0; k < estimate[i].lanes; k += WIDTH) {
            Words words = WORDS_AT(estimate[i].word[k]) + WORDS_AT(estimate[i].step[k]);
            beyond |= lanes_greater(by_species(screen->lowest, words), words);
            beyond |= lanes_greater(words, by_species(screen->highest, words));
        }
    }
    if (beyond)
        screen->is_valid = false;
    else
        screen_update(screen, packed->sites, estimate[0].address->site, estimate[1].address->site);
}

/* Says whether a swap whose sites have been read raises the energy by less than `threshold`. */
VECTOR_INLINE bool decide_swap(PackedSites *packed, SiteEstimate estimate[2], Proposal proposal,
                               double threshold, SwapSums sums) {
    add_own_change(packed, estimate, proposal.x, proposal.y, &sums);
    float lane_error = sum_floats(sums.error);
    double excess = sum_floats(sums.pair + sums.embedding) + (sums.rest.value - threshold);
    if (__builtin_expect(fabs(excess) > sums.rest.error + lane_error, 1))
        return excess < 0;
    sums.rest.value += sum_floats(sums.pair);
    return refine_swap(packed, estimate, sums.rest, lane_error, threshold);
}

/* Accepts the proposal if it raises the energy by less than `threshold`. */
VECTOR_INLINE bool attempt_swap(PackedSites *packed, SiteEstimate estimate[2], Proposal proposal,
                                double threshold, VectorShape shape) {
    Sites *sites = packed->sites;
    if (shape.species == 2) { /* this lets the compiler fold the species in */
        proposal.x = 0;
        proposal.y = 1;
    }
    long a = estimate[0].address->site;
    long b = estimate[1].address->site;
    /* If the sites may share a neighbour, the second must see the first one's change. */
    bool near = proximity_is_near(&sites->proximity, a, b);
    SwapSums sums = {.rest.error = packed->common_error};
    if (!shape.has_windows)
        sums.rest.error += packed->lists.pair_error[a] + packed->lists.pair_error[b];
    read_site(packed, &estimate[0], proposal.x, proposal.y, true, &sums, shape);
    if (near)
        apply_change(packed, &estimate[0], false, shape);
    read_site(packed, &estimate[1], proposal.y, proposal.x, false, &sums, shape);
    if (!decide_swap(packed, estimate, proposal, threshold, sums)) {
        if (near)
            apply_change(packed, &estimate[0], true, shape);
        return false;
    }
    if (!near)
        apply_change(packed, &estimate[0], false, shape);
    apply_change(packed, &estimate[1], false, shape);
    occupancy_swap(&sites->occupancy, proposal);
    if (packed->screen.is_valid)
        follow_with_screen(packed, estimate);
    return true;
}
