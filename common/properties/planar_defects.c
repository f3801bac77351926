/* This file builds a supercell along the plane of a defect, cuts it at each height in turn, and
 * averages the excess energy per area over the cuts and the equivalent planes. */
#include "properties/planar_defects.h"

#include "base/memory.h"
#include "geometry/tiling.h"
#include "properties/elastic.h"
#include "properties/rigid_surfaces.h"

/* These are the default distances between defects, in cutoffs. The first is enough that no fixed
 * atom feels two defects. */
#define RIGID_THICKNESS 2.05
#define RELAXED_THICKNESS 6.0
#define ROUND_OFF 1e-9

enum {
    /* Heights are counted in levels. hcp's second site lies at sixths of the spacing of planes. */
    LEVELS_PER_PLANE = 6,
    LEVELS_WITHOUT_LATTICE = 16, /* in one period of a frame that is no crystal */
    MOST_SUPERCELL_ATOMS = 20000000,
    ANY_LEVEL = -1,
};

/* A Supercell is the bulk, tiled anew so that only one cell vector leaves the defect's plane. */
typedef struct {
    Frame frame;
    int across; /* the index of that vector */
    Vec normal;
    Vec slip; /* the fault's shift, as a Cartesian vector */
    double area;
    long period;    /* the number of levels after which the bulk repeats */
    long repeats;   /* the number of periods in the supercell */
    long *level;    /* [atoms] the height of each atom's site */
    int32_t *layer; /* [atoms] the level, wrapped into the supercell */
    long cut_level; /* cuts go below levels that equal this modulo LEVELS_PER_PLANE; or ANY_LEVEL */
} Supercell;

bool bulk_create(Bulk *bulk, Calculator *calculator, Frame *frame, const Relaxation *relaxation,
                 Report *report) {
    *bulk = (Bulk){.calculator = calculator, .relaxation = relaxation, .frame = frame};
    System system;
    bool ok = system_create(&system, calculator, frame, EVALUATED_OFTEN, report) &&
              relax_bulk(&system, relaxation, &bulk->crystal, report);
    bulk->energy = system.result.energy / (double)frame->atoms;
    ok = ok && elastic_check_stability(&system, report);
    system_free(&system);
    if (!ok)
        return false;
    if (relaxation_moves_atoms(relaxation))
        model_warn_of_sublattices(calculator->model, report);
    if (!bulk->crystal.site)
        report_warn(report, "no lattice is recognised, so indices refer to the cell vectors");
    return true;
}

void bulk_free(Bulk *bulk) {
    crystal_free(&bulk->crystal);
}

Mat bulk_axes(const Bulk *bulk) {
    return bulk->crystal.site ? crystal_axes(&bulk->crystal) : bulk->frame->cell;
}

static long modulo(long a, long b) {
    return (a % b + b) % b;
}

static void find_levels(Supercell *supercell, const Bulk *bulk, Vec plane) {
    const Frame *frame = &supercell->frame;
    Mat inverse = mat_inverse(frame->cell);
    long height = supercell->period * supercell->repeats;
    for (long i = 0; i < frame->atoms; i++) {
        if (bulk->crystal.site) {
            Vec site = crystal_site_at(&bulk->crystal, bulk->frame, frame->position[i]);
            supercell->level[i] = lrint(LEVELS_PER_PLANE * vec_dot(site, plane));
        } else {
            const double nudge = 1e-6; /* keeps atoms that lie just on a level together */
            double fraction = vec_times(frame->position[i], &inverse).at[supercell->across];
            supercell->level[i] = lrint(floor(fraction * (double)height + nudge));
        }
        supercell->layer[i] = (int32_t)modulo(supercell->level[i], height);
    }
}

/* `plane` refers to the primitive vectors, or to the cell where there is no lattice. */
static bool supercell_create(Supercell *supercell, const Bulk *bulk, Vec plane, double thickness,
                             Report *report) {
    const Frame *frame = bulk->frame;
    int across = frame->dimension - 1;
    Vec in_cell = bulk->crystal.site ? mat_times(&bulk->crystal.repeat, plane) : plane;
    Mat tiling = tiling_along_plane(frame->cell, in_cell, frame->dimension); /* of integers */
    Vec reciprocal = mat_transpose(mat_inverse(mat_product(tiling, frame->cell))).row[across];
    *supercell = (Supercell){.across = across,
                             .normal = vec_unit(reciprocal),
                             .area = frame_volume(frame) * vec_length(reciprocal),
                             .period = LEVELS_WITHOUT_LATTICE,
                             .repeats = lrint(ceil(thickness * vec_length(reciprocal))),
                             .cut_level = ANY_LEVEL};
    if (bulk->crystal.site)
        supercell->period = lrint(LEVELS_PER_PLANE * vec_dot(tiling.row[across], in_cell));
    double atoms = (double)supercell->repeats * (double)frame->atoms;
    if (atoms > MAX(MOST_SUPERCELL_ATOMS, 4 * (double)frame->atoms))
        return FAIL(report,
                    "this plane repeats only over %.3g atoms of this cell; make the frame with "
                    "lattice-gen --normal",
                    atoms);
    tiling.row[across] = vec_scale(tiling.row[across], (double)supercell->repeats);
    Mat upright = tiling_along_plane(mat_product(tiling, frame->cell), MAT_IDENTITY.row[across],
                                     frame->dimension);
    if (!tiling_apply(&supercell->frame, frame, mat_product(upright, tiling), report))
        return false;
    if (!NEW(supercell->level, supercell->frame.atoms, report) ||
        !NEW(supercell->layer, supercell->frame.atoms, report))
        return false;
    find_levels(supercell, bulk, plane);
    return true;
}

static void supercell_free(Supercell *supercell) {
    frame_free(&supercell->frame);
    free(supercell->level);
    free(supercell->layer);
}

/* Makes the defect in a copy of the supercell's frame. The atoms are wrapped so that the cell's
 * face lies just below `level`, and that face is then opened, or slid.
 *
 * loaa-theory(7), "Faults": a slip changes r and leaves R, because the reference keeps its cell. */
static void cut_frame(Frame *frame, const Supercell *supercell, const Defect *defect, long level) {
    int across = supercell->across;
    long height = supercell->period * supercell->repeats;
    for (long i = 0; i < frame->atoms; i++) {
        double cells_above = floor((double)(supercell->level[i] - level) / (double)height);
        frame_shift_image(frame, i, vec_scale(MAT_IDENTITY.row[across], -cells_above));
    }
    if (defect->fault)
        frame->cell.row[across] = vec_add(frame->cell.row[across], supercell->slip);
    else
        frame->periodic[across] = false;
}

/* Atoms at a surface move freely. Those of a fault are held so that it cannot slide away. */
static DegreesOfFreedom defect_freedom(const Bulk *bulk, const Supercell *supercell,
                                       const Defect *defect) {
    DegreesOfFreedom freedom = relaxation_of_atoms(bulk->relaxation);
    if (defect->fault) {
        freedom.strains = bulk->relaxation->mode == RELAX_ALL ? 1 : 0;
        freedom.strain[0] = mat_outer(supercell->normal, supercell->normal);
        freedom.layer = defect->lateral ? supercell->layer : NULL;
        freedom.layers = supercell->period * supercell->repeats;
        freedom.normal = supercell->normal;
    }
    return freedom;
}

/* Evaluates a frame that has been cut, relaxing its atoms if those of the bulk were relaxed. */
static bool evaluate_cut(System *system, const Bulk *bulk, Frame *frame,
                         const DegreesOfFreedom *freedom, Report *report) {
    if (!relaxation_moves_atoms(bulk->relaxation))
        return system_create(system, bulk->calculator, frame, EVALUATED_ONCE, report) &&
               system_evaluate(system, report);
    long steps = 0;
    return system_create(system, bulk->calculator, frame, EVALUATED_OFTEN, report) &&
           minimise(system, freedom, &steps, report);
}

/* Sets *gamma to the excess energy per area of a defect just below `level`. */
static bool cut_energy(const Bulk *bulk, const Supercell *supercell, const Defect *defect,
                       long level, double *gamma, Report *report) {
    Frame frame;
    if (!frame_copy(&frame, &supercell->frame, report)) {
        frame_free(&frame);
        return false;
    }
    cut_frame(&frame, supercell, defect, level);
    DegreesOfFreedom freedom = defect_freedom(bulk, supercell, defect);
    System system = {0};
    bool ok = evaluate_cut(&system, bulk, &frame, &freedom, report);
    if (ok) {
        system_warn_of_range(&system, report);
        int faces = defect->fault ? 1 : 2;
        *gamma =
            (system.result.energy - bulk->energy * (double)frame.atoms) / (supercell->area * faces);
    }
    system_free(&system);
    frame_free(&frame);
    return ok;
}

/* Lists the levels of one period that hold atoms and may be cut below, and returns their number.
 * `levels` starts as zeros. It first marks the levels with atoms, and is then packed in place. */
static long list_cut_levels(const Supercell *supercell, long *levels) {
    for (long i = 0; i < supercell->frame.atoms; i++)
        levels[supercell->layer[i] % supercell->period] = 1;
    long count = 0;
    for (long level = 0; level < supercell->period; level++) {
        bool allowed =
            supercell->cut_level == ANY_LEVEL || level % LEVELS_PER_PLANE == supercell->cut_level;
        if (levels[level] && allowed) {
            levels[count] = level;
            count++;
        }
    }
    return count;
}

/* Statistics holds Welford's running mean of the cuts' energies, and their squared deviations. */
typedef struct {
    long cuts;
    double mean, squares;
} Statistics;

static void statistics_add(Statistics *statistics, double gamma) {
    double step = gamma - statistics->mean;
    statistics->cuts++;
    statistics->mean += step / (double)statistics->cuts;
    statistics->squares += step * (gamma - statistics->mean);
}

/* Sets *excess to the energies of all cuts where one pass can give them, and otherwise to NULL. */
static bool cut_in_one_pass(const Bulk *bulk, const Supercell *supercell, const Defect *defect,
                            double **excess, Report *report) {
    Calculator *calculator = bulk->calculator;
    *excess = NULL;
    if (defect->fault || relaxation_moves_atoms(bulk->relaxation) || calculator->plain ||
        calculator->model->kind != MODEL_TS)
        return true;
    Levels levels = {.across = supercell->across,
                     .height = supercell->period * supercell->repeats,
                     .level = supercell->level};
    if (!NEW(*excess, levels.height, report))
        return false;
    return rigid_surface_energies(calculator, &supercell->frame, &levels, *excess, report);
}

static bool add_cuts(const Bulk *bulk, const Supercell *supercell, const Defect *defect,
                     Statistics *statistics, Report *report) {
    long *levels;
    if (!NEW(levels, supercell->period, report))
        return false;
    long count = list_cut_levels(supercell, levels);
    long cuts = defect->cuts ? MIN(defect->cuts, count) : count;
    double *excess;
    bool ok = cut_in_one_pass(bulk, supercell, defect, &excess, report);
    for (long k = 0; ok && k < cuts; k++) {
        long level = levels[k * count / cuts];
        double gamma = 0;
        if (excess)
            gamma = excess[level] / (2 * supercell->area);
        else
            ok = cut_energy(bulk, supercell, defect, level, &gamma, report);
        statistics_add(statistics, gamma);
        report_progress(report, (double)(k + 1) / (double)cuts);
    }
    free(excess);
    free(levels);
    return ok;
}

/* hcp has two kinds of gap between planes, and one slip makes different faults in them. */
static bool has_two_kinds_of_gap(const Bulk *bulk, const Defect *defect) {
    const Lattice *lattice = bulk->crystal.structure.lattice;
    return defect->fault && bulk->crystal.site && lattice && lattice->basis_count == 2;
}

/* Returns the level, within a plane, that lies above the wider kind of gap. If the two are equal,
 * it is that of the first site of the basis. */
static long level_above_wider_gap(const Lattice *lattice, Vec plane) {
    long second =
        modulo(lrint(LEVELS_PER_PLANE * vec_dot(lattice->basis[1], plane)), LEVELS_PER_PLANE);
    return 2 * second > LEVELS_PER_PLANE ? second : 0;
}

/* A symmetry exchanges the two kinds of gap if it moves the second site off its own sublattice. */
static bool exchanges_gaps(const Lattice *lattice, const Mat *operation) {
    Vec moved = vec_sub(vec_times(lattice->basis[1], operation), lattice->basis[1]);
    return vec_length(vec_sub(moved, vec_round(moved))) > ROUND_OFF;
}

/* A Variant is one of a defect's equivalent forms. Both parts refer to the primitive vectors. */
typedef struct {
    Vec plane, shift;
} Variant;

static bool is_listed(Variant variant, const Variant *list, int count) {
    for (int i = 0; i < count; i++) {
        /* A fault is the same from either side. */
        double sign = vec_dot(variant.plane, list[i].plane) < 0 ? -1 : 1;
        double difference = vec_length(vec_sub(variant.plane, vec_scale(list[i].plane, sign))) +
                            vec_length(vec_sub(variant.shift, vec_scale(list[i].shift, sign)));
        if (difference < ROUND_OFF)
            return true;
    }
    return false;
}

/* Lists the defect itself, or all its equivalents if it asks for them, and returns their number. */
static int list_variants(const Bulk *bulk, const Defect *defect,
                         Variant variants[MOST_SYMMETRIES]) {
    const Lattice *lattice = bulk->crystal.structure.lattice;
    Mat axes = lattice ? lattice->axes : MAT_IDENTITY;
    Mat to_primitive = mat_scale(mat_inverse(axes), mat_determinant(axes));
    Vec plane = tiling_coprime(vec_round(mat_times(&to_primitive, defect->plane)));
    Vec shift = vec_times(defect->shift, &axes);
    Mat operations[MOST_SYMMETRIES] = {MAT_IDENTITY};
    int symmetries = 1;
    if (lattice && defect->equivalent)
        symmetries = lattice_symmetries(lattice, operations);
    int count = 0;
    for (int i = 0; i < symmetries; i++) {
        if (has_two_kinds_of_gap(bulk, defect) && exchanges_gaps(lattice, &operations[i]))
            continue;
        Mat inverse = mat_inverse(operations[i]);
        Variant variant = {.plane = vec_round(mat_times(&inverse, plane)),
                           .shift = vec_times(shift, &operations[i])};
        if (!is_listed(variant, variants, count)) {
            variants[count] = variant;
            count++;
        }
    }
    return count;
}

/* Returns the least distance between a defect and its periodic image. */
static double choose_thickness(const Bulk *bulk, const Defect *defect) {
    double cutoff = bulk->calculator->model->potential.cutoff;
    double thickness = defect->thickness;
    if (thickness == 0 && relaxation_moves_atoms(bulk->relaxation))
        thickness = RELAXED_THICKNESS * cutoff;
    return MAX(thickness, RIGID_THICKNESS * cutoff);
}

static bool add_variant(const Bulk *bulk, const Defect *defect, Variant variant,
                        Statistics *statistics, Report *report) {
    const Crystal *crystal = &bulk->crystal;
    Supercell supercell;
    bool ok =
        supercell_create(&supercell, bulk, variant.plane, choose_thickness(bulk, defect), report);
    if (ok) {
        supercell.slip =
            vec_times(variant.shift, crystal->site ? &crystal->primitive : &bulk->frame->cell);
        if (has_two_kinds_of_gap(bulk, defect))
            supercell.cut_level = level_above_wider_gap(crystal->structure.lattice, variant.plane);
        ok = add_cuts(bulk, &supercell, defect, statistics, report);
    }
    supercell_free(&supercell);
    return ok;
}

bool defect_energy(const Bulk *bulk, const Defect *defect, DefectEnergy *result, Report *report) {
    *result = (DefectEnergy){0};
    if (bulk->frame->dimension == 2 && (defect->plane.at[2] != 0 || defect->shift.at[2] != 0))
        return FAIL(report, "in two dimensions the third index must be 0");
    Variant variants[MOST_SYMMETRIES];
    int count = list_variants(bulk, defect, variants);
    Statistics statistics = {0};
    for (int v = 0; v < count; v++)
        if (!add_variant(bulk, defect, variants[v], &statistics, report))
            return false;
    result->mean = statistics.mean;
    result->cuts = statistics.cuts;
    if (statistics.cuts > 1)
        result->deviation = sqrt(statistics.squares / (double)(statistics.cuts - 1));
    return true;
}
