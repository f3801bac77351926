/* The vector kernel is for EAM alloys of up to eight species. It reads all the neighbours of a swap
 * a vector at a time, so it is fast even where most swaps are accepted.
 *
 * This file picks the loop for the processor, and runs it in rounds. Between rounds it chooses, by
 * what the last ones cost, whether to fit the slopes again and whether to use the screen. Costs
 * come from counts, and not from a clock. No choice can change a result. */
#include "base/memory.h"
#include "swaps/kernel.h"
#include "swaps/vector_loops.h"

/* What each step costs, in nanoseconds of the machine in loaa-performance(7). */
#define ESTIMATE_COST 50.0     /* for a swap, apart from its lanes */
#define LISTED_LANE_COST 1.2   /* more, for a lane that is read through a list */
#define RECEIVER_SHARE 0.35    /* more for each lane, for each further density of eam/fs */
#define PASS_COST 60.0         /* for a pass of refinement */
#define REFINED_LANE_COST 10.0 /* for a lane that is taken from U's own table */
#define SCREENING_COST 20.0    /* for a swap that the screen looks at */
#define UPDATE_COST 3.5        /* for each bond of a site, if the screen must follow a swap */
#define SUMMED_BOND_COST 0.6   /* when a site's sum is made afresh */
#define SAMPLED_TERM_COST 4e3  /* for the screen's terms of three species */
#define CHECKED_PIECE_COST 20.0
#define SAMPLING_COST 3e4 /* to find the ranges of the densities */

/* A screen that is not yet tried might stop this share of the rejected swaps. */
#define HOPED_SHARE 0.8

/* A table is made again only after the swaps have cost so many times as much as it does. */
#define REFIT_PATIENCE 10.0
#define SCREEN_PATIENCE 4.0
#define TIGHTENING_PATIENCE 40.0

typedef struct {
    Kernel kernel;
    const VectorLoop *loop;
    double thermal_energy; /* of the last call */
    double fitting_cost;   /* of the last fit */
    double refining_cost;  /* since then */
    bool screen_pays;      /* in the last round it did, or it might have */
    bool screen_outgrown;  /* in the last round, a density left the screen's limits */
    double screen_age;     /* the cost of all swaps since the screen was last made afresh */
    double patience;       /* multiplies the wait for that; it doubles each time */
    PackedSites packed;
} VectorKernel;

static double screen_building_cost(const Sites *sites) {
    double species = sites->potential.species.count;
    return SAMPLED_TERM_COST * species * species * species +
           SUMMED_BOND_COST * (double)sites->graph.sites * sites->graph.most_bonds;
}

static void refit_if_due(VectorKernel *vector) {
    if (vector->refining_cost < REFIT_PATIENCE * vector->fitting_cost)
        return;
    long checked = packed_sites_refit(&vector->packed);
    vector->fitting_cost = SAMPLING_COST + CHECKED_PIECE_COST * (double)checked;
    vector->refining_cost = 0;
}

/* A screen that is in use is also made afresh now and then, because order narrows the densities. */
static void build_screen_if_due(VectorKernel *vector) {
    PackedSites *packed = &vector->packed;
    if (!vector->screen_pays) {
        packed->screen.is_valid = false;
        return;
    }
    bool in_use = packed->screen.is_valid || vector->screen_outgrown;
    double wait = (in_use ? TIGHTENING_PATIENCE : SCREEN_PATIENCE) * vector->patience;
    if (vector->screen_age > wait * screen_building_cost(packed->sites)) {
        packed_sites_build_screen(packed, false);
        vector->screen_age = 0;
        vector->patience *= 2;
    } else if (vector->screen_outgrown) {
        packed_sites_build_screen(packed, true);
    }
}

static double estimate_cost(const VectorKernel *vector) {
    const PackedSites *packed = &vector->packed;
    double lane = vector->loop->lane_cost + (packed->has_windows ? 0 : LISTED_LANE_COST);
    lane *= 1 + RECEIVER_SHARE * (packed->packing.receivers - 1);
    return ESTIMATE_COST + lane * 2 * (double)packed_sites_most_lanes(packed);
}

/* Adds up what a round cost, and judges whether the screen saves more than it costs. */
static void review_round(VectorKernel *vector) {
    PackedSites *packed = &vector->packed;
    SwapCounts counts = packed->counts;
    packed->counts = (SwapCounts){0};
    double lanes = 2 * (double)packed_sites_most_lanes(packed);
    double estimate = estimate_cost(vector);
    double refining = PASS_COST * (double)counts.passes +
                      REFINED_LANE_COST * ((double)counts.lanes + lanes * (double)counts.pair_sums);
    vector->refining_cost += refining;
    double cost = refining + estimate * (double)(VECTOR_ROUND - counts.screened_out);
    vector->kernel.cost += cost;
    vector->screen_age += cost;
    vector->screen_outgrown = counts.screened && !packed->screen.is_valid;
    double acceptance = (double)counts.accepted / VECTOR_ROUND;
    double stopped = HOPED_SHARE * (1 - acceptance);
    if (counts.screened)
        stopped = (double)counts.screened_out / (double)counts.screened;
    double upkeep = SCREENING_COST + UPDATE_COST * packed->sites->graph.most_bonds * acceptance;
    vector->screen_pays = screen_suits(packed->sites) && estimate * stopped > upkeep;
}

/* A round may span several calls, so that short calls cost no more and are judged no worse. */
static long attempt_swaps(Kernel *kernel, Random *random, double thermal_energy, long swaps) {
    VectorKernel *vector = (VectorKernel *)kernel;
    SwapCounts *counts = &vector->packed.counts;
    if (thermal_energy != vector->thermal_energy)
        vector->patience = 1;
    vector->thermal_energy = thermal_energy;
    long accepted = 0;
    while (swaps > 0) {
        long count = MIN(swaps, VECTOR_ROUND - counts->attempted);
        long newly_accepted = vector->loop->attempt(&vector->packed, random, thermal_energy, count);
        swaps -= count;
        accepted += newly_accepted;
        counts->attempted += count;
        counts->accepted += newly_accepted;
        if (counts->attempted == VECTOR_ROUND) {
            review_round(vector);
            refit_if_due(vector);
            build_screen_if_due(vector);
        }
    }
    return accepted;
}

static double total_energy(const Kernel *kernel, DensityRange *densities) {
    return exact_total_energy(&((const VectorKernel *)kernel)->packed.exact, densities);
}

static void free_kernel(Kernel *kernel) {
    packed_sites_free(&((VectorKernel *)kernel)->packed);
    free(kernel);
}

bool vector_kernel_suits(const Sites *sites) {
    return packed_sites_suit(sites);
}

Kernel *vector_kernel_create(Sites *sites, Report *report) {
    VectorKernel *vector;
    if (!NEW_ALIGNED(vector, 1, report))
        return NULL;
    vector->kernel =
        (Kernel){.attempt = attempt_swaps, .energy = total_energy, .free = free_kernel};
    vector->loop = vector_loop_for_processor();
    vector->fitting_cost = SAMPLING_COST;
    vector->patience = 1;
    if (packed_sites_create(&vector->packed, sites, vector->loop->width, vector->loop->entries,
                            report))
        return &vector->kernel;
    free_kernel(&vector->kernel);
    return NULL;
}
