/* This sampler alternates one step of Langevin dynamics with a batch of swaps, and watches that the
 * solid stays what it was. */
#include "anneal/sampler.h"
#include "base/memory.h"
#include "dynamics/hot_swaps.h"
#include "dynamics/site_tracker.h"
#include "dynamics/warm_up.h"
#include "potential/coarsen.h"

/* More steps than this hardly make the order change faster, and they cost as much as the swaps. */
enum { SWAPS_PER_ATOM_AND_STEP = 2 };
enum { STEPS_BETWEEN_CHECKS = 128 };

#define LARGEST_JUMP 1e-3 /* eV, or reduced units */

typedef struct {
    Sampler sampler;
    Frame *output;
    Frame frame; /* the one that moves */
    Crystal crystal;
    bool snapshots;
    Model model;
    Calculator calculator;
    Langevin dynamics;
    HotSwaps swaps;
    SiteTracker tracker;

    long swaps_before_step;
    long steps_at_check;
    double strain_sum[MOST_CELL_MODES];
    long strains_summed;
    DensityRange densities;
} MovingSampler;

/* Fails if a crystal has been lost. A glass or a polycrystal may be meant to flow. */
static bool check_solid(MovingSampler *moving, Report *report) {
    Langevin *dynamics = &moving->dynamics;
    SolidState state;
    moving->steps_at_check = dynamics->steps;
    if (!site_tracker_check(&moving->tracker, dynamics->centre, moving->frame.cell, &state, report))
        return false;
    if (state == SOLID_INTACT)
        return true;
    const Lattice *lattice = moving->crystal.structure.lattice;
    if (!lattice)
        lattice = moving->crystal.faulted;
    if (lattice)
        return FAIL(report, "the %s crystal has melted, or transformed to another structure",
                    lattice->name);
    if (!dynamics->shape_is_fixed)
        report_warn(report, "the atoms flow as in a liquid; from here on the cell keeps its shape");
    dynamics->shape_is_fixed = true;
    return true;
}

static bool take_step(MovingSampler *moving, Report *report) {
    Langevin *dynamics = &moving->dynamics;
    hot_swaps_finish(&moving->swaps);
    if (!langevin_step(dynamics, report))
        return false;
    for (int mode = 0; mode < dynamics->modes.count; mode++)
        moving->strain_sum[mode] += dynamics->strain[mode];
    moving->strains_summed++;
    density_range_merge(&moving->densities, dynamics->system.result.densities);
    if (dynamics->steps - moving->steps_at_check < STEPS_BETWEEN_CHECKS)
        return true;
    return check_solid(moving, report);
}

static void restart_mean(Sampler *sampler) {
    MovingSampler *moving = (MovingSampler *)sampler;
    COPY(moving->strain_sum, moving->dynamics.strain, MOST_CELL_MODES);
    moving->strains_summed = 1;
}

static bool set_temperature(Sampler *sampler, double temperature, Report *report) {
    MovingSampler *moving = (MovingSampler *)sampler;
    double thermal_energy = moving->model.potential.units->boltzmann * temperature;
    hot_swaps_finish(&moving->swaps);
    if (!warm_up(&moving->dynamics, thermal_energy, report))
        return false;
    restart_mean(sampler);
    return true;
}

static bool run(Sampler *sampler, long swaps, long *accepted, Report *report) {
    MovingSampler *moving = (MovingSampler *)sampler;
    while (swaps > 0) {
        if (!moving->swaps_before_step) {
            if (!take_step(moving, report))
                return false;
            long sweeps = moving->frame.species.count > 1 ? SWAPS_PER_ATOM_AND_STEP : 1;
            moving->swaps_before_step = sweeps * moving->frame.atoms;
        }
        long count = MIN(swaps, moving->swaps_before_step);
        if (!hot_swaps_attempt(&moving->swaps, moving->dynamics.thermal_energy, count, accepted,
                               report))
            return false;
        swaps -= count;
        moving->swaps_before_step -= count;
    }
    return true;
}

static Observation observe(Sampler *sampler) {
    const MovingSampler *moving = (MovingSampler *)sampler;
    double atoms = (double)moving->frame.atoms;
    double energy = moving->dynamics.system.result.energy;
    double work = moving->dynamics.pressure * frame_volume(&moving->frame);
    return (Observation){.energy = energy / atoms, .enthalpy = (energy + work) / atoms};
}

static bool view_sites(Sampler *sampler, SamplerSites *sites, Report *report) {
    (void)report;
    const MovingSampler *moving = (MovingSampler *)sampler;
    *sites = (SamplerSites){.frame = &moving->tracker.sites,
                            .crystal = &moving->crystal,
                            .shell = &moving->tracker.shell};
    return true;
}

/* Returns the deformation from the cell of the start to the mean cell. */
static Mat mean_deformation(const MovingSampler *moving) {
    double mean[MOST_CELL_MODES];
    for (int mode = 0; mode < MOST_CELL_MODES; mode++)
        mean[mode] = moving->strain_sum[mode] / (double)moving->strains_summed;
    return cell_modes_deformation(&moving->dynamics.modes, mean);
}

static double lattice_constant(const Sampler *sampler) {
    const MovingSampler *moving = (const MovingSampler *)sampler;
    if (!moving->tracker.on_lattice)
        return NAN;
    Mat deformation = mean_deformation(moving);
    Vec axis = vec_unit(crystal_axes(&moving->crystal).row[0]);
    return moving->crystal.structure.a * vec_length(vec_times(axis, &deformation));
}

static void copy_atoms(Frame *to, const Frame *from) {
    to->cell = from->cell;
    to->origin = from->origin;
    COPY(to->position, from->position, to->atoms);
    COPY(to->type, from->type, to->atoms);
}

/* Notes in the metadata the crystal that a deformation makes of the starting one. */
static bool describe_crystal(MovingSampler *moving, Mat deformation, Report *report) {
    Mat before = crystal_axes(&moving->crystal);
    Mat axes = mat_product(before, deformation);
    double along_a = vec_length(axes.row[0]) / vec_length(before.row[0]);
    double along_c = vec_length(axes.row[2]) / vec_length(before.row[2]);
    Structure structure = moving->crystal.structure;
    structure.a *= along_a;
    structure.c_over_a *= along_c / along_a;
    return structure_to_meta(&structure, &axes, &moving->output->meta, report);
}

static bool store(Sampler *sampler, Report *report) {
    MovingSampler *moving = (MovingSampler *)sampler;
    Frame *output = moving->output;
    /* Off a lattice, a check moves the sites. It would then hide a flow if it came too often. */
    if (moving->tracker.on_lattice && !check_solid(moving, report))
        return false;
    Mat deformation = mat_product(mat_inverse(moving->tracker.sites.cell), moving->frame.cell);
    if (moving->tracker.on_lattice && !moving->snapshots) {
        deformation = mean_deformation(moving);
        copy_atoms(output, &moving->tracker.sites);
        frame_deform(output, deformation);
    } else {
        copy_atoms(output, &moving->frame);
    }
    if (!moving->tracker.on_lattice)
        return true;
    /* The lattice is now the reference. An older one would be wrong for atoms that have hopped. */
    free(output->reference);
    output->reference = NULL;
    return describe_crystal(moving, deformation, report);
}

static void warn_of_range(const Sampler *sampler, const Report *report) {
    const MovingSampler *moving = (const MovingSampler *)sampler;
    potential_warn_of_range(&moving->model.potential, moving->densities, report);
}

static void free_sampler(Sampler *sampler) {
    MovingSampler *moving = (MovingSampler *)sampler;
    site_tracker_free(&moving->tracker);
    hot_swaps_free(&moving->swaps);
    langevin_free(&moving->dynamics);
    calculator_free(&moving->calculator);
    model_free(&moving->model);
    crystal_free(&moving->crystal);
    frame_free(&moving->frame);
    free(moving);
}

/* Motion always goes through the tables, whatever LOAA_SIMD says, because swaps read them too. */
static bool create_calculator(MovingSampler *moving, const Potential *potential, int threads,
                              Report *report) {
    Model *model = &moving->model;
    model->kind = MODEL_TS;
    if (!potential_select(&model->potential, potential, &moving->frame.species, report))
        return false;
    if (!potential_coarsen(&model->potential, moving->tracker.nearest, report))
        return false;
    if (!bond_tables_suit(model))
        return FAIL(report, "the tables of so many species are too large for --move");
    moving->calculator = (Calculator){.model = model, .threads = threads};
    return bond_tables_create(&moving->calculator.tables, model, report);
}

/* Forces cannot feel a jump in the energy, but swaps do. */
static void warn_of_jump(const Potential *potential, const Report *report) {
    double largest = 0;
    for (int x = 0; x < potential->species.count; x++)
        for (int y = 0; y <= x; y++)
            largest =
                fmax(largest,
                     fabs(potential_pair(potential, x, y, nextafter(potential->cutoff, 0)).value));
    if (largest > LARGEST_JUMP)
        report_warn(report,
                    "a pair energy jumps by %.2g at the cutoff, which forces cannot feel, so "
                    "--move does not sample this potential exactly; shift it to zero there",
                    largest);
}

static bool set_up(MovingSampler *moving, const Potential *potential, Motion motion, Random random,
                   Report *report) {
    Frame *frame = &moving->frame;
    if (!frame_copy(frame, moving->output, report) ||
        !crystal_find(&moving->crystal, frame, NULL, report) ||
        !site_tracker_create(&moving->tracker, frame, &moving->crystal, report) ||
        !create_calculator(moving, potential, motion.threads, report))
        return false;
    warn_of_jump(&moving->model.potential, report);
    Langevin *dynamics = &moving->dynamics;
    dynamics->frame = frame;
    dynamics->modes = cell_modes_of(frame, &moving->crystal);
    dynamics->pressure = motion.pressure / units_scale(potential->units, frame->dimension, 3);
    dynamics->nearest = moving->tracker.nearest;
    dynamics->random = (Random){.state = random_bits(&random)};
    if (dynamics->modes.has_vacuum && motion.pressure != 0)
        return FAIL(report, "a frame with a free surface can have no --pressure but 0");
    return langevin_create(dynamics, &moving->calculator, report) &&
           hot_swaps_create(&moving->swaps, &dynamics->system, random, report);
}

Sampler *moving_sampler_create(const Potential *potential, Frame *frame, Motion motion,
                               Random random, Report *report) {
    MovingSampler *moving;
    if (!NEW(moving, 1, report))
        return NULL;
    moving->sampler = (Sampler){.set_temperature = set_temperature,
                                .run = run,
                                .observe = observe,
                                .sites = view_sites,
                                .restart_mean = restart_mean,
                                .lattice_constant = lattice_constant,
                                .store = store,
                                .warn_of_range = warn_of_range,
                                .free = free_sampler};
    moving->output = frame;
    moving->snapshots = motion.snapshots;
    moving->densities = NO_DENSITIES;
    if (set_up(moving, potential, motion, random, report))
        return &moving->sampler;
    free_sampler(&moving->sampler);
    return NULL;
}
