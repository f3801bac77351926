/* This file strains a frame both ways in each Voigt component, and takes the elastic tensor from
 * central differences of the stress. */
#include "properties/elastic.h"

#include "base/memory.h"
#include "geometry/crystal.h"

#define ROUGH 0.05           /* the change in C11, of itself, when the strain step is tripled */
#define ONE_SIDED_ERROR 0.03 /* of C11; third-order constants give about a third of this */

enum { VOIGT_XX = 0, VOIGT_YZ = 3, VOIGT_XY = 5 };

static const double SIGN[2] = {1, -1}; /* of a strain that stretches, and of one that squeezes */

/* Under a strain, atoms are relaxed until the root mean square of the forces is within the
 * tolerance, and is this part of what it was. It sets the error that is left after
 * correct_for_forces, and unlike the largest force it does not grow with the number of atoms. */
#define FORCE_LEFT 0.01

/* A StrainedSystem is a system together with the unstrained state that each strain starts from. */
typedef struct {
    System *system;
    const Relaxation *relaxation;
    Mat axes;            /* the crystal's, as rows; strains and stresses refer to them */
    Mat cell;            /* unstrained */
    Vec *rest;           /* [atoms] positions in the unstrained cell */
    Minimiser minimiser; /* carries the stiffness that one strain has found to the next */
    /* [components][atoms] If atoms relax, these are the differences between the stretched and the
     * squeezed state, of their positions in the unstrained cell and of the forces left on them. */
    Vec *shift, *force_left;
} StrainedSystem;

static void return_to_rest(StrainedSystem *strained) {
    Frame *frame = strained->system->frame;
    COPY(frame->position, strained->rest, frame->atoms);
    frame->cell = strained->cell;
}

/* Strains the unstrained cell, with the atoms following it, and evaluates the system. */
static bool apply_strain(StrainedSystem *strained, int component, double strain, Report *report) {
    Mat in_axes = mat_strain(component, strain);
    Mat cartesian =
        mat_product(mat_product(mat_transpose(strained->axes), in_axes), strained->axes);
    frame_deform(strained->system->frame, mat_add(MAT_IDENTITY, cartesian));
    return system_evaluate(strained->system, report);
}

static Mat read_stress(const StrainedSystem *strained, const Report *report) {
    system_warn_of_range(strained->system, report);
    return mat_product(mat_product(strained->axes, strained->system->result.stress),
                       mat_transpose(strained->axes));
}

/* Finds the stress under a strain, with atoms that only follow the cell. */
static bool unrelaxed_stress(StrainedSystem *strained, int component, double strain, Mat *stress,
                             Report *report) {
    return_to_rest(strained);
    if (!apply_strain(strained, component, strain, report))
        return false;
    *stress = read_stress(strained, report);
    return true;
}

static double rms_force(const System *system) {
    double squares = 0;
    for (long i = 0; i < system->frame->atoms; i++)
        squares += vec_dot(system->result.force[i], system->result.force[i]);
    return sqrt(squares / (double)system->frame->atoms);
}

/* Adds the present state to the differences of strain number j, with a sign. It then takes the
 * strain off the cell, and reverses each atom's offset from rest. That is a good guess at where the
 * atoms will relax to under the opposite strain. */
static void record_and_reverse(StrainedSystem *strained, int j, double sign) {
    Frame *frame = strained->system->frame;
    Vec *shift = strained->shift + j * frame->atoms;
    Vec *force_left = strained->force_left + j * frame->atoms;
    Mat unstrain = mat_product(mat_inverse(frame->cell), strained->cell);
    for (long i = 0; i < frame->atoms; i++) {
        Vec offset = vec_sub(vec_times(frame->position[i], &unstrain), strained->rest[i]);
        shift[i] = vec_add(shift[i], vec_scale(offset, sign));
        force_left[i] = vec_add(force_left[i], vec_scale(strained->system->result.force[i], sign));
        frame->position[i] = vec_sub(strained->rest[i], offset);
    }
    frame->cell = strained->cell;
}

/* Finds the stresses with strain number j applied each way, and the atoms relaxed. */
static bool relaxed_stresses(StrainedSystem *strained, int j, int component, double strain,
                             Mat stress[2], Report *report) {
    System *system = strained->system;
    DegreesOfFreedom freedom = relaxation_of_atoms(strained->relaxation);
    return_to_rest(strained);
    for (int way = 0; way < 2; way++) {
        if (!apply_strain(strained, component, SIGN[way] * strain, report))
            return false;
        if (way == 0)
            freedom.rms_tolerance = MIN(FORCE_LEFT * rms_force(system), freedom.tolerance);
        long steps = 0;
        if (!minimiser_run(&strained->minimiser, system, &freedom, &steps, report))
            return false;
        stress[way] = read_stress(strained, report);
        record_and_reverse(strained, j, SIGN[way]);
    }
    return true;
}

/* Forces f that are left on the atoms would, if they relaxed, change stress i by -u_i . f / V. Here
 * u_i is how the atoms shift per unit of strain i, which has been found along the way. With this
 * correction, the error of the constants is of second order in f. */
static void correct_for_forces(Elastic *elastic, const StrainedSystem *strained, double strain) {
    const Frame *frame = strained->system->frame;
    double scale = frame_volume(frame) * (2 * strain) * (2 * strain);
    int components[6];
    int count = voigt_components(frame->dimension, components);
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++) {
            const Vec *shift = strained->shift + i * frame->atoms;
            const Vec *force_left = strained->force_left + j * frame->atoms;
            double work = 0;
            for (long atom = 0; atom < frame->atoms; atom++)
                work += vec_dot(shift[atom], force_left[atom]);
            elastic->tensor[components[i]][components[j]] -= work / scale;
        }
}

static bool measure_tensor(Elastic *elastic, StrainedSystem *strained, double strain,
                           Report *report) {
    const Frame *frame = strained->system->frame;
    bool moves_atoms = relaxation_moves_atoms(strained->relaxation);
    int components[6];
    int count = voigt_components(frame->dimension, components);
    if (moves_atoms && (!NEW(strained->shift, count * frame->atoms, report) ||
                        !NEW(strained->force_left, count * frame->atoms, report)))
        return false;
    for (int j = 0; j < count; j++) {
        report_stage(report, "strain %d of %d", j + 1, count);
        Mat stress[2];
        bool ok;
        if (moves_atoms)
            ok = relaxed_stresses(strained, j, components[j], strain, stress, report);
        else
            ok = unrelaxed_stress(strained, components[j], strain, &stress[0], report) &&
                 unrelaxed_stress(strained, components[j], -strain, &stress[1], report);
        if (!ok)
            return false;
        for (int i = 0; i < count; i++)
            elastic->tensor[components[i]][components[j]] =
                (mat_voigt(&stress[0], components[i]) - mat_voigt(&stress[1], components[i])) /
                (2 * strain);
        report_progress(report, (j + 1.0) / count);
    }
    if (moves_atoms)
        correct_for_forces(elastic, strained, strain);
    return true;
}

static bool measure_unrelaxed_c11(StrainedSystem *strained, double strain, double *c11,
                                  Report *report) {
    const double steps[] = {strain, -strain};
    *c11 = 0;
    for (int k = 0; k < LENGTH(steps); k++) {
        Mat stress;
        if (!unrelaxed_stress(strained, VOIGT_XX, steps[k], &stress, report))
            return false;
        *c11 += mat_voigt(&stress, VOIGT_XX) / (2 * steps[k]);
    }
    return true;
}

/* Warns if C11 depends on the strain step, as it does where the potential's table is rough. */
static bool check_smoothness(const Elastic *elastic, StrainedSystem *strained, double strain,
                             Report *report) {
    double fine = elastic->tensor[VOIGT_XX][VOIGT_XX];
    double coarse;
    if (relaxation_moves_atoms(strained->relaxation) &&
        !measure_unrelaxed_c11(strained, strain, &fine, report))
        return false;
    if (!measure_unrelaxed_c11(strained, 3 * strain, &coarse, report))
        return false;
    if (fabs(coarse - fine) > ROUGH * fabs(coarse))
        report_warn(report,
                    "C11 changes by %.0f %% if the strain step is tripled: the potential is rough "
                    "here, so these constants are unreliable; try a larger --strain",
                    100 * fabs(fine / coarse - 1));
    return true;
}

/* A crystal is stable if every strain raises its energy. Cholesky's method tests for that. */
static bool is_stable(const Elastic *elastic, int dimension) {
    int index[6];
    int count = voigt_components(dimension, index);
    double factor[6][6];
    for (int i = 0; i < count; i++)
        for (int j = 0; j <= i; j++) {
            double rest =
                (elastic->tensor[index[i]][index[j]] + elastic->tensor[index[j]][index[i]]) / 2;
            for (int k = 0; k < j; k++)
                rest -= factor[i][k] * factor[j][k];
            if (i == j && rest <= 0)
                return false;
            factor[i][j] = i == j ? sqrt(rest) : rest / factor[j][j];
        }
    return true;
}

static void warn_of_instability(const Elastic *elastic, int dimension, const Report *report) {
    if (!is_stable(elastic, dimension))
        report_warn(report,
                    "the crystal is elastically unstable: some strain lowers its energy, so only "
                    "its symmetry holds it in this form; check the lattice");
}

/* Finds the tensor by one-sided differences from an unstrained stress, in half the evaluations of
 * measure_tensor. It is then lowered by more than its error, so that it errs towards instability.
 */
static bool underestimate_tensor(Elastic *elastic, StrainedSystem *strained, Mat unstrained,
                                 Report *report) {
    int components[6];
    int count = voigt_components(strained->system->frame->dimension, components);
    for (int j = 0; j < count; j++) {
        Mat stress;
        if (!unrelaxed_stress(strained, components[j], DEFAULT_STRAIN, &stress, report))
            return false;
        Mat change = mat_add(stress, mat_scale(unstrained, -1));
        for (int i = 0; i < count; i++)
            elastic->tensor[components[i]][components[j]] =
                mat_voigt(&change, components[i]) / DEFAULT_STRAIN;
    }
    double margin = ONE_SIDED_ERROR * fabs(elastic->tensor[VOIGT_XX][VOIGT_XX]);
    for (int i = 0; i < count; i++)
        elastic->tensor[components[i]][components[i]] -= margin;
    return true;
}

/* Only a crystal that is unstable, or nearly so, needs the central differences. */
static bool measure_for_stability(Elastic *elastic, StrainedSystem *strained, Mat unstrained,
                                  Report *report) {
    if (!underestimate_tensor(elastic, strained, unstrained, report))
        return false;
    if (is_stable(elastic, strained->system->frame->dimension))
        return true;
    return measure_tensor(elastic, strained, DEFAULT_STRAIN, report);
}

bool elastic_check_stability(System *system, Report *report) {
    const Frame *frame = system->frame;
    StrainedSystem strained = {.system = system,
                               .relaxation = &(Relaxation){.mode = RELAX_NONE},
                               .axes = MAT_IDENTITY,
                               .cell = frame->cell};
    if (!NEW(strained.rest, frame->atoms, report))
        return false;
    COPY(strained.rest, frame->position, frame->atoms);
    Vec origin = frame->origin;
    Elastic elastic = {0};
    Report quiet = {0}; /* with no progress bar */
    bool ok = measure_for_stability(&elastic, &strained, system->result.stress, &quiet);
    return_to_rest(&strained);
    system->frame->origin = origin;
    free(strained.rest);
    if (!ok)
        return FAIL(report, "%s", quiet.message);
    warn_of_instability(&elastic, frame->dimension, report);
    return true;
}

/* Averages the tensor over equivalent axes: all if it is cubic, and two if it is hexagonal. */
static void average_over_axes(Elastic *elastic, int dimension, bool hexagonal) {
    for (int i = 0; i < dimension; i++)
        for (int j = 0; j < dimension; j++)
            elastic->bulk_modulus += elastic->tensor[i][j] / (dimension * dimension);
    int axes = hexagonal ? 2 : dimension;
    for (int i = 0; i < axes; i++) {
        elastic->c11 += elastic->tensor[i][i] / axes;
        for (int j = 0; j < axes; j++)
            if (j != i)
                elastic->c12 += elastic->tensor[i][j] / (axes * (axes - 1));
        int shear = dimension == 2 ? VOIGT_XY : VOIGT_YZ + i;
        elastic->c44 += elastic->tensor[shear][shear] / axes;
    }
}

/* Measures a system that has just been relaxed, taking its present state as the unstrained one. */
static bool measure_relaxed(Elastic *elastic, StrainedSystem *strained, const Crystal *crystal,
                            double strain, Report *report) {
    const Frame *frame = strained->system->frame;
    Mat axes = crystal->site ? crystal_axes(crystal) : MAT_IDENTITY;
    strained->axes = mat_axes(axes.row[0], axes.row[1]);
    strained->cell = frame->cell;
    COPY(strained->rest, frame->position, frame->atoms);
    elastic->a0 = crystal->site ? crystal->structure.a : NAN;
    elastic->energy = strained->system->result.energy / (double)frame->atoms;
    elastic->pressure = system_pressure(strained->system);
    if (!measure_tensor(elastic, strained, strain, report))
        return false;
    if (!check_smoothness(elastic, strained, strain, report))
        return false;
    warn_of_instability(elastic, frame->dimension, report);
    average_over_axes(elastic, frame->dimension, crystal->structure.c_over_a != 0);
    return true;
}

bool elastic_measure(Elastic *elastic, Calculator *calculator, Frame *frame,
                     const Relaxation *relaxation, double strain, Report *report) {
    *elastic = (Elastic){0};
    System system;
    StrainedSystem strained = {.system = &system, .relaxation = relaxation};
    Crystal crystal = {0};
    bool ok = system_create(&system, calculator, frame, EVALUATED_OFTEN, report) &&
              relax_bulk(&system, relaxation, &crystal, report) &&
              NEW(strained.rest, frame->atoms, report) &&
              measure_relaxed(elastic, &strained, &crystal, strain, report);
    minimiser_free(&strained.minimiser);
    free(strained.shift);
    free(strained.force_left);
    free(strained.rest);
    crystal_free(&crystal);
    system_free(&system);
    return ok;
}
