/* Runs vector_swap.h over batches of proposals, which are drawn ahead so that their sites can be
 * found and prefetched early. The loop is compiled once for each common VectorShape. */
#pragma once

#include "swaps/vector_swap.h"

enum {
    BATCH = 256, /* proposals that are drawn at once */
    AHEAD = 3,   /* swaps between two stages of prefetching */
    CACHE_LINE = 64,
    CACHED_WORDS = 100000, /* more words than this do not stay in the processor's cache */
};

typedef struct {
    long count;
    Proposal proposal[BATCH];
    uint64_t chance[BATCH]; /* the random bits of each threshold */
    double thermal_energy;
} Batch;

VECTOR_INLINE bool is_screened_out(const PackedSites *packed, const Batch *batch, long n) {
    const Member *member = packed->sites->occupancy.member;
    Proposal proposal = batch->proposal[n];
    return screen_rejects(&packed->screen, packed->sites, member[proposal.a].site,
                          member[proposal.b].site, proposal.x, proposal.y,
                          batch->thermal_energy * metropolis_threshold_ceiling(batch->chance[n]));
}

VECTOR_INLINE void prefetch_bytes(const void *start, long bytes) {
    for (long byte = 0; byte < bytes; byte += CACHE_LINE)
        __builtin_prefetch((const char *)start + byte);
}

/* Prefetches what the screen knows of a site, and what says where its neighbours are. */
VECTOR_INLINE void prefetch_site(const PackedSites *packed, long site, VectorShape shape) {
    const LatticeWindows *windows = &packed->windows;
    __builtin_prefetch(packed->sites->proximity.place[site]);
    if (packed->screen.is_valid)
        __builtin_prefetch(packed->screen.sum + site * packed->screen.groups);
    if (shape.has_windows) {
        prefetch_bytes(windows->origin + 2 * windows->row * ((Word)site / (Word)windows->length),
                       2 * windows->row * (long)sizeof(int32_t));
    } else {
        __builtin_prefetch(packed->lists.first + site);
        __builtin_prefetch(packed->lists.pair_error + site);
    }
}

VECTOR_INLINE void prefetch_windows(const PackedSites *packed, long site, VectorShape shape) {
    SiteAddress address;
    locate_site(packed, site, &address, shape);
    for (long w = 0; w < packed->windows.windows; w++)
        __builtin_prefetch(packed->word + address.start[w]);
}

/* A proposal leads to two members, those to their sites, and those to their windows. Each is
 * prefetched a few swaps before the next is. Lists are prefetched by read_site. */
VECTOR_INLINE void prefetch_ahead(const PackedSites *packed, const Batch *batch, long n,
                                  VectorShape shape) {
    if (n + 3L * AHEAD >= batch->count)
        return;
    const Member *member = packed->sites->occupancy.member;
    const Proposal *soon = &batch->proposal[n + AHEAD];
    const Proposal *later = &batch->proposal[n + 2L * AHEAD];
    const Proposal *last = &batch->proposal[n + 3L * AHEAD];
    __builtin_prefetch(&member[last->a]);
    __builtin_prefetch(&member[last->b]);
    prefetch_site(packed, member[later->a].site, shape);
    prefetch_site(packed, member[later->b].site, shape);
    if (!shape.has_windows)
        return;
    if (packed->screen.is_valid && is_screened_out(packed, batch, n + AHEAD))
        return;
    prefetch_windows(packed, member[soon->a].site, shape);
    prefetch_windows(packed, member[soon->b].site, shape);
}

/* Returns the list of the site that a member of the proposal is on now. It seldom moves. */
VECTOR_INLINE NextList next_list(const PackedSites *packed, Proposal proposal, uint32_t member) {
    long site = packed->sites->occupancy.member[member].site;
    return (NextList){.list = lane_lists_row(&packed->lists, site, 0),
                      .lanes = lane_lists_lanes(&packed->lists, site),
                      .x = proposal.x,
                      .y = proposal.y};
}

/* Finds the addresses of a proposal's two sites, unless they are there already. */
VECTOR_INLINE void locate_proposal(const PackedSites *packed, Proposal proposal,
                                   SiteAddress address[2], VectorShape shape) {
    const Sites *sites = packed->sites;
    long a = sites->occupancy.member[proposal.a].site;
    long b = sites->occupancy.member[proposal.b].site;
    if (a == address[0].site && b == address[1].site)
        return;
    locate_site(packed, a, &address[0], shape);
    locate_site(packed, b, &address[1], shape);
    __builtin_prefetch(sites->proximity.place[a]);
    __builtin_prefetch(sites->proximity.place[b]);
}

VECTOR_INLINE long attempt_batch(PackedSites *packed, const Batch *batch, VectorShape shape) {
    SiteEstimate estimate[2];
    SiteAddress address[2][2]; /* of this swap's sites and the next one's, by turns */
    for (int turn = 0; turn < 2; turn++)
        for (int i = 0; i < 2; i++)
            address[turn][i].site = -1;
    bool is_large = !shape.has_windows || packed->windows.words > CACHED_WORDS;
    long accepted = 0;
    for (long n = 0; n < batch->count; n++) {
        if (is_large)
            prefetch_ahead(packed, batch, n, shape);
        packed->counts.screened += packed->screen.is_valid;
        if (packed->screen.is_valid && is_screened_out(packed, batch, n)) {
            packed->counts.screened_out++;
            continue;
        }
        locate_proposal(packed, batch->proposal[n], address[n % 2], shape);
        /* The next swap's sites are found now, so that it need not wait. They seldom move. */
        if (!packed->screen.is_valid && n + 2 < batch->count) {
            locate_proposal(packed, batch->proposal[n + 1], address[(n + 1) % 2], shape);
            __builtin_prefetch(&packed->sites->occupancy.member[batch->proposal[n + 2].a]);
            __builtin_prefetch(&packed->sites->occupancy.member[batch->proposal[n + 2].b]);
        }
        if (!shape.has_windows) {
            Proposal next = batch->proposal[MIN(n + 1, batch->count - 1)];
            estimate[0].next = next_list(packed, next, next.a);
            estimate[1].next = next_list(packed, next, next.b);
        }
        estimate[0].address = &address[n % 2][0];
        estimate[1].address = &address[n % 2][1];
        double threshold = batch->thermal_energy * metropolis_threshold(batch->chance[n]);
        accepted += attempt_swap(packed, estimate, batch->proposal[n], threshold, shape);
    }
    return accepted;
}

VECTOR_TARGET static long attempt_batch_in_its_shape(PackedSites *packed, const Batch *batch) {
    long species = packed->packing.species;
    bool has_receivers = packed->packing.receivers > 1;
#define ATTEMPT(...) attempt_batch(packed, batch, (VectorShape){__VA_ARGS__})
    if (!packed->has_windows && !has_receivers)
        return ATTEMPT(.species = species);
    if (!packed->has_windows)
        return ATTEMPT(.has_receivers = has_receivers, .species = species);
    if (has_receivers)
        return ATTEMPT(.has_windows = true, .has_receivers = true, .species = species);
    if (species == 2)
        return ATTEMPT(.has_windows = true, .species = 2);
    return ATTEMPT(.has_windows = true, .species = species);
#undef ATTEMPT
}

VECTOR_TARGET static long attempt_swaps(PackedSites *packed, Random *shared_random,
                                        double thermal_energy, long swaps) {
    const Occupancy *occupancy = &packed->sites->occupancy;
    Random random = *shared_random; /* a copy can stay in a register */
    Batch batch;
    batch.thermal_energy = thermal_energy;
    long accepted = 0;
    for (; swaps > 0; swaps -= BATCH) {
        batch.count = MIN(swaps, BATCH);
        for (long n = 0; n < batch.count; n++) {
            batch.proposal[n] = occupancy_propose(occupancy, &random, false);
            batch.chance[n] = random_bits(&random);
        }
        accepted += attempt_batch_in_its_shape(packed, &batch);
    }
    *shared_random = random;
    return accepted;
}
