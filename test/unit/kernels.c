/* Tests that the vector kernel's error bounds hold, and that it agrees with the other kernels. */
#include "support.h"

#include "swaps/kernel.h"
#include "swaps/vector_loops.h"

/* A made-up alloy in some cell. */
typedef struct {
    const char *lattice;
    Vec cells, normal;
    Form form;
    int species;
    double roughness; /* of the noise in U's table, in eV */
    double weakening; /* the share of U that is taken away */
    double pair_jump; /* in r V of species 0 with itself, at the nearest neighbours */
    double table_end; /* if not 0, U's table is squeezed to end at this density */
    double displacement, strain;
    bool is_slab;
    bool has_windows; /* which layout the vector kernel should pick */
} Alloy;

static const Alloy ALLOYS[] = {
    {.lattice = "fcc", .cells = {{7, 6, 6}}, .form = FORM_EAM, .species = 2, .has_windows = true},
    {.lattice = "fcc", .cells = {{4, 4, 4}}, .form = FORM_EAM, .species = 8, .has_windows = true},
    {.lattice = "bcc", .cells = {{5, 5, 5}}, .form = FORM_FS, .species = 5, .has_windows = true},
    {.lattice = "hcp",
     .cells = {{7, 3, 3}},
     .form = FORM_EAM,
     .species = 3,
     .strain = 0.01,
     .has_windows = true},
    {.lattice = "hcp", .cells = {{6, 3, 3}}, .form = FORM_FS, .species = 2, .has_windows = true},
    {.lattice = "sc",
     .cells = {{9, 5, 4}},
     .form = FORM_EAM,
     .species = 4,
     .roughness = 1e-4,
     .has_windows = true},
    {.lattice = "bcc",
     .cells = {{4, 4, 4}},
     .form = FORM_EAM,
     .species = 2,
     .roughness = 1e-6,
     .table_end = 1,
     .has_windows = true},
    {.lattice = "hex2d",
     .cells = {{20, 12, 1}},
     .form = FORM_EAM,
     .species = 6,
     .has_windows = true},
    /* These two are so thin that a site is bonded to two images of another. */
    {.lattice = "fcc", .cells = {{2, 3, 3}}, .form = FORM_EAM, .species = 3, .has_windows = true},
    {.lattice = "fcc", .cells = {{2, 2, 2}}, .form = FORM_FS, .species = 3},
    {.lattice = "fcc", .cells = {{7, 3, 3}}, .form = FORM_EAM, .species = 8, .displacement = 0.2},
    {.lattice = "bcc",
     .cells = {{4, 4, 4}},
     .form = FORM_FS,
     .species = 3,
     .displacement = 0.1,
     .roughness = 1e-5},
    {.lattice = "fcc",
     .cells = {{4, 3, 3}},
     .form = FORM_EAM,
     .species = 2,
     .displacement = 0.05,
     .pair_jump = 0.1},
    {.lattice = "fcc",
     .cells = {{4, 3, 3}},
     .normal = {{1, 1, 0}},
     .form = FORM_EAM,
     .species = 2,
     .is_slab = true},
};

#define CUTOFF 4.7

static void distort_embedding(Potential *potential, const Alloy *alloy) {
    if (alloy->table_end)
        potential->density_limit = alloy->table_end;
    for (int x = 0; x < alloy->species; x++) {
        Spline *spline = &potential->embedding[x];
        long points = spline->points;
        double *values;
        CHECK(NEW(values, points, &report));
        for (long i = 0; i < points; i++)
            values[i] = (1 - alloy->weakening) * spline->piece[i][0] +
                        uniform(-alloy->roughness, alloy->roughness);
        spline_free(spline);
        double step = potential->density_limit / (double)(points - 1);
        CHECK(spline_create(spline, values, points, 0, step, &report));
        free(values);
    }
}

/* Raises the pieces of a table that start before a distance. */
static void add_jump(Spline *spline, double distance, double jump) {
    for (long i = 0; (double)i * spline->step < distance; i++)
        spline->piece[i][0] += jump;
}

static void make_alloy(const Alloy *alloy, Model *model, Frame *frame) {
    Potential potential = make_potential(alloy->form, alloy->species, CUTOFF);
    distort_embedding(&potential, alloy);
    add_jump(&potential.pair[0], 2.5, alloy->pair_jump);
    *frame = make_crystal(alloy->lattice, alloy->cells, alloy->normal, alloy->species);
    shake(frame, alloy->displacement, alloy->strain);
    frame->periodic[1] = !alloy->is_slab;
    *model = make_model(MODEL_TS, &potential, frame, 0);
    potential_free(&potential);
}

/* Calls `test` for every alloy. */
static void for_each_alloy(void (*test)(const Alloy *, const Model *, Frame *)) {
    for (int i = 0; i < LENGTH(ALLOYS); i++) {
        Model model;
        Frame frame;
        make_alloy(&ALLOYS[i], &model, &frame);
        test(&ALLOYS[i], &model, &frame);
        model_free(&model);
        frame_free(&frame);
    }
}

/* Attempts the swap that `random` draws next, at the temperature that gives it this threshold.
 * That temperature may be negative, so the screen must be off. */
static bool accepts(const VectorLoop *loop, PackedSites *packed, Random random, double threshold) {
    Random ahead = random;
    occupancy_propose(&packed->sites->occupancy, &ahead, false);
    double thermal_energy = threshold / metropolis_threshold(random_bits(&ahead));
    return loop->attempt(packed, &random, thermal_energy, 1) == 1;
}

/* The sites of the swap that `random` draws next, and its exact change of energy. */
typedef struct {
    Proposal proposal;
    long a, b;
    double change;
} Swap;

static Swap next_swap(const PackedSites *packed, Random random) {
    const Occupancy *occupancy = &packed->sites->occupancy;
    Swap swap = {.proposal = occupancy_propose(occupancy, &random, false)};
    swap.a = occupancy->member[swap.proposal.a].site;
    swap.b = occupancy->member[swap.proposal.b].site;
    swap.change = exact_pair_change(&packed->exact, swap.a, swap.b) +
                  exact_embedding_change(&packed->exact, swap.a, swap.b);
    return swap;
}

/* Each swap is tried with a threshold just below its change of energy, and then just above. Any
 * estimate whose error is more than it admits will decide one of the two wrongly. */
static void probe_thresholds(const Alloy *alloy, const Model *model, Frame *frame) {
    enum { SWAPS = 500 };
    const VectorLoop *loop = vector_loop_for_processor();
    Sites sites;
    PackedSites packed;
    CHECK(sites_create(&sites, &model->potential, frame, true, &report));
    CHECK(packed_sites_suit(&sites));
    CHECK(packed_sites_create(&packed, &sites, loop->width, loop->entries, &report));
    CHECK(packed.has_windows == alloy->has_windows);
    double energy = energy_of(model, frame);
    for (int n = 0; n < SWAPS; n++) {
        Random random = {random_bits(&generator)};
        double change = next_swap(&packed, random).change;
        double margin = pow(10, uniform(-9, -2));
        CHECK(!accepts(loop, &packed, random, change - margin));
        CHECK(accepts(loop, &packed, random, change + margin));
        energy += change;
    }
    /* Every stage was reached, and each left some swaps to the next. */
    SwapCounts counts = packed.counts;
    CHECK(counts.full_sums > 0 && counts.pair_sums > counts.full_sums);
    CHECK(counts.pair_sums < 2L * SWAPS);
    /* The force code confirms the changes of energy that the thresholds came from. */
    occupancy_store(&sites.occupancy, &sites.graph, frame);
    CHECK_NEAR(energy, energy_of(model, frame), 1e-8);
    packed_sites_free(&packed);
    sites_free(&sites);
}

/* The screen follows a run of swaps. It must never reject one whose threshold is its exact change
 * of energy, and must reject most of those whose threshold is 1 eV lower. */
static void probe_screen(const Alloy *alloy, const Model *model, Frame *frame) {
    enum { SWAPS = 600 };
    const VectorLoop *loop = vector_loop_for_processor();
    Sites sites;
    PackedSites packed;
    CHECK(sites_create(&sites, &model->potential, frame, true, &report));
    CHECK(packed_sites_create(&packed, &sites, loop->width, loop->entries, &report));
    long rejected = 0;
    for (int n = 0; n < SWAPS && screen_suits(&sites); n++) {
        if (!packed.screen.is_valid)
            packed_sites_build_screen(&packed, n > 0);
        CHECK(packed.screen.is_valid);
        Random random = {random_bits(&generator)};
        Swap swap = next_swap(&packed, random);
        int x = swap.proposal.x;
        int y = swap.proposal.y;
        CHECK(!screen_rejects(&packed.screen, &sites, swap.a, swap.b, x, y, swap.change));
        rejected += screen_rejects(&packed.screen, &sites, swap.a, swap.b, x, y, swap.change - 1);
        loop->attempt(&packed, &random, 0.1, 1);
    }
    if (screen_suits(&sites) && alloy->roughness == 0)
        CHECK(rejected > SWAPS / 2);
    packed_sites_free(&packed);
    sites_free(&sites);
}

/* Anneals a copy of the frame in calls of uneven length, and returns the swaps accepted. */
static long anneal_with(Kernel *(*create)(Sites *, Report *), const Model *model,
                        const Frame *frame, Frame *result) {
    static const double thermal_energy[] = {0.2, 0.01, 0.01, 0.01, 0.002, 0.05};
    static const long swaps[] = {1500, 1, 4000, 300, 9000, 1500};
    Sites sites;
    Random random = {7};
    CHECK(frame_copy(result, frame, &report));
    CHECK(sites_create(&sites, &model->potential, frame, true, &report));
    Kernel *kernel = create(&sites, &report);
    CHECK(kernel);
    long accepted = 0;
    for (int call = 0; call < LENGTH(swaps); call++)
        accepted += kernel->attempt(kernel, &random, thermal_energy[call], swaps[call]);
    occupancy_store(&sites.occupancy, &sites.graph, result);
    DensityRange densities = NO_DENSITIES;
    CHECK_NEAR(kernel->energy(kernel, &densities), energy_of(model, result), 1e-8);
    kernel->free(kernel);
    sites_free(&sites);
    return accepted;
}

static void compare_kernels(const Alloy *alloy, const Model *model, Frame *frame) {
    (void)alloy;
    Kernel *(*const others[])(Sites *, Report *) = {bounded_kernel_create, vector_kernel_create};
    Frame plain;
    long accepted = anneal_with(plain_kernel_create, model, frame, &plain);
    CHECK(accepted > 0);
    for (int i = 0; i < LENGTH(others); i++) {
        Frame other;
        CHECK(anneal_with(others[i], model, frame, &other) == accepted);
        CHECK(!memcmp(other.type, plain.type, (size_t)frame->atoms));
        frame_free(&other);
    }
    frame_free(&plain);
}

/* Makes the U of species 0 rise very steeply above a density. */
static void add_wall(Potential *potential, double density) {
    Spline *spline = &potential->embedding[0];
    long points = spline->points;
    double step = spline->step;
    double *values;
    CHECK(NEW(values, points, &report));
    for (long i = 0; i < points; i++)
        values[i] = spline->piece[i][0] + 1e12 * pow(fmax(0, (double)i * step - density), 4);
    spline_free(spline);
    CHECK(spline_create(spline, values, points, 0, step, &report));
    free(values);
}

/* Some published tables soar just beyond the densities of the alloy. Only the few swaps that come
 * near such a wall should need the slow sums. */
static void steep_wall(void) {
    enum { SWAPS = 1000 };
    const VectorLoop *loop = vector_loop_for_processor();
    Model model;
    Frame frame;
    make_alloy(&ALLOYS[0], &model, &frame);
    Sites sites;
    PackedSites packed;
    CHECK(sites_create(&sites, &model.potential, &frame, true, &report));
    CHECK(packed_sites_create(&packed, &sites, loop->width, loop->entries, &report));
    DensityRange densities = NO_DENSITIES;
    exact_total_energy(&packed.exact, &densities);
    add_wall(&sites.potential, densities.high);
    packed_sites_refit(&packed);
    loop->attempt(&packed, &generator, 0.1, SWAPS);
    CHECK(packed.counts.lanes > 0);
    CHECK(packed.counts.pair_sums < SWAPS / 20);
    packed_sites_free(&packed);
    sites_free(&sites);
    model_free(&model);
    frame_free(&frame);
}

/* What a kernel made of a long cold stage, and then of a hot one. */
typedef struct {
    Frame frame;
    double cost[2], energy[2];
} ColdAndHot;

static ColdAndHot run_cold_and_hot(Kernel *(*create)(Sites *, Report *), const Model *model,
                                   const Frame *frame) {
    static const double thermal_energy[] = {0.001, 10};
    static const long swaps[] = {40L * VECTOR_ROUND, 15L * VECTOR_ROUND};
    ColdAndHot run;
    Sites sites;
    Random random = {7};
    CHECK(frame_copy(&run.frame, frame, &report));
    CHECK(sites_create(&sites, &model->potential, frame, true, &report));
    Kernel *kernel = create(&sites, &report);
    CHECK(kernel);
    for (int stage = 0; stage < 2; stage++) {
        kernel->cost = 0;
        kernel->attempt(kernel, &random, thermal_energy[stage], swaps[stage]);
        run.cost[stage] = kernel->cost;
        run.energy[stage] = kernel->energy(kernel, &(DensityRange){0});
    }
    occupancy_store(&sites.occupancy, &sites.graph, &run.frame);
    kernel->free(kernel);
    sites_free(&sites);
    return run;
}

/* With a weak U, the first bound decides cold swaps. The switching kernel must go over to the
 * bounded one for those, and come back for the hot ones. */
static void switching(void) {
    static const Alloy alloys[] = {
        {.lattice = "bcc", .cells = {{5, 5, 5}}, .form = FORM_FS, .species = 3, .weakening = 0.99},
        {.lattice = "fcc",
         .cells = {{7, 7, 7}},
         .form = FORM_EAM,
         .species = 2,
         .weakening = 0.99,
         .displacement = 0.1},
    };
    for (int i = 0; i < LENGTH(alloys); i++) {
        Model model;
        Frame frame;
        make_alloy(&alloys[i], &model, &frame);
        ColdAndHot vector = run_cold_and_hot(vector_kernel_create, &model, &frame);
        ColdAndHot bounded = run_cold_and_hot(bounded_kernel_create, &model, &frame);
        ColdAndHot either = run_cold_and_hot(switching_kernel_create, &model, &frame);
        CHECK(!memcmp(either.frame.type, vector.frame.type, (size_t)frame.atoms));
        CHECK(either.energy[0] == vector.energy[0] && either.energy[1] == vector.energy[1]);
        CHECK(either.cost[0] < 0.6 * vector.cost[0]);
        CHECK(either.cost[1] < 2 * fmin(vector.cost[1], bounded.cost[1]));
        frame_free(&vector.frame);
        frame_free(&bounded.frame);
        frame_free(&either.frame);
        model_free(&model);
        frame_free(&frame);
    }
}

static void close_thresholds(void) {
    for_each_alloy(probe_thresholds);
}

static void screen_floors(void) {
    for_each_alloy(probe_screen);
}

static void same_frames(void) {
    for_each_alloy(compare_kernels);
}

static void threshold_ceiling(void) {
    for (int n = 0; n < 100000; n++) {
        uint64_t bits = random_bits(&generator) >> n % 64;
        if (n % 2)
            bits = ~bits;
        double excess = metropolis_threshold_ceiling(bits) - metropolis_threshold(bits);
        CHECK(excess >= 0 && excess < 0.06);
    }
}

static void forced_width(void) {
    int widest = HAS_AVX2 ? 8 : 4;
    CHECK(!setenv("LOAA_SIMD", "avx512", 1));
    CHECK(vector_loop_for_processor()->width == (HAS_AVX512 ? 16 : widest));
    CHECK(!setenv("LOAA_SIMD", "avx2", 1));
    CHECK(vector_loop_for_processor()->width == widest);
    CHECK(!setenv("LOAA_SIMD", "portable", 1));
    CHECK(vector_loop_for_processor()->width == 4);
}

int main(int argc, char **argv) {
    static const Case cases[] = {
        {.name = "close-thresholds", .run = close_thresholds},
        {.name = "steep-wall", .run = steep_wall},
        {.name = "screen-floors", .run = screen_floors},
        {.name = "same-frames", .run = same_frames},
        {.name = "switching", .run = switching},
        {.name = "threshold-ceiling", .run = threshold_ceiling},
        {.name = "forced-width", .run = forced_width},
    };
    return run_case(cases, LENGTH(cases), argc, argv);
}
