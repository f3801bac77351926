/* These tests check the forces and stress of every model against finite differences and against the
 * plain code, and check the cases in which loaa-theory(7) says that a model is exact. */
#include "support.h"

#include "forces/blocks.h"
#include "relax/relax.h"

/* This lies between shells of every lattice here, so Lennard-Jones has no kink to cross. */
#define CUTOFF 4.7

typedef void ModelCheck(const Model *model, Frame *frame);

typedef struct {
    const char *lattice;
    Vec cells;
    int species;
    bool has_vacancy; /* which breaks the sum rule, so that BondTables need another lane */
} TestAlloy;

static void check_model(ModelCheck *check, const TestAlloy *alloy, Form form, ModelKind kind) {
    Potential potential = make_potential(form, alloy->species, CUTOFF);
    Frame sample =
        make_crystal(alloy->lattice, vec(4, 3, alloy->cells.at[2]), vec(0, 0, 0), alloy->species);
    Frame frame = make_crystal(alloy->lattice, alloy->cells, vec(0, 0, 0), alloy->species);
    if (alloy->has_vacancy)
        sample.atoms--;
    Model model = make_model(kind, &potential, &sample, 2 * CUTOFF);
    CHECK(model_align_reference(&model, &frame, &report));
    shake(&frame, 0.05, 0.015);
    check(&model, &frame);
    model_free(&model);
    frame_free(&frame);
    frame_free(&sample);
    potential_free(&potential);
}

/* Runs a check for every model and form, on displaced, sheared cells smaller than the cutoff. */
static void for_every_model(ModelCheck *check) {
    static const TestAlloy alloys[] = {
        {.lattice = "fcc", .cells = {{1, 1, 2}}, .species = 2},
        {.lattice = "hex2d", .cells = {{2, 1, 1}}, .species = 3},
        {.lattice = "hcp", .cells = {{2, 1, 1}}, .species = 5, .has_vacancy = true},
        {.lattice = "fcc", .cells = {{1, 2, 2}}, .species = 16},
    };
    for (int i = 0; i < LENGTH(alloys); i++)
        for (Form form = FORM_LJ; form <= FORM_FS; form++)
            for (ModelKind kind = MODEL_TS; kind < MODEL_KINDS; kind++) {
                if (alloys[i].species > 5 && form == FORM_FS && kind == MODEL_SECOND_ORDER)
                    continue; /* This is slow, and tests nothing new. */
                check_model(check, &alloys[i], form, kind);
            }
}

/* Returns the energy with one atom moved and the cell strained, and then undoes both. */
static double energy_after(System *system, long atom, Vec move, Mat strain) {
    Frame *frame = system->frame;
    Mat deformation = mat_add(MAT_IDENTITY, strain);
    frame->position[atom] = vec_add(frame->position[atom], move);
    frame_deform(frame, deformation);
    CHECK(system_evaluate(system, &report));
    frame_deform(frame, mat_inverse(deformation));
    frame->position[atom] = vec_sub(frame->position[atom], move);
    return system->result.energy;
}

static void check_gradient(const Model *model, Frame *frame) {
    const double step = 1e-6;
    Calculator calculator;
    System system;
    CHECK(calculator_create(&calculator, model, 1, &report) &&
          system_create(&system, &calculator, frame, EVALUATED_OFTEN, &report) &&
          system_evaluate(&system, &report));
    long atom = random_below(&generator, frame->atoms);
    Vec force = system.result.force[atom];
    Vec still = {0};
    Mat virial = mat_scale(system.result.stress, frame_volume(frame));
    Mat none = {0};
    CHECK(vec_length(force) > 1e-3);
    for (int k = 0; k < frame->dimension; k++) {
        Vec move = vec_scale(MAT_IDENTITY.row[k], step);
        CHECK_NEAR((energy_after(&system, atom, vec_scale(move, -1), none) -
                    energy_after(&system, atom, move, none)) /
                       (2 * step),
                   force.at[k], 1e-6);
    }
    int components[6];
    int count = voigt_components(frame->dimension, components);
    for (int i = 0; i < count; i++) {
        int v = components[i];
        CHECK_NEAR((energy_after(&system, atom, still, mat_strain(v, step)) -
                    energy_after(&system, atom, still, mat_strain(v, -step))) /
                       (2 * step),
                   mat_voigt(&virial, v), 1e-5);
    }
    system_free(&system);
    calculator_free(&calculator);
}

/* Two systems of one frame. The first uses BondTables where they suit the model, and the second
 * uses the plain code. */
typedef struct {
    Calculator calculator[2];
    System system[2];
} Twins;

static void twins_create(Twins *twins, const Model *model, Frame *frame) {
    for (int i = 0; i < 2; i++) {
        Calculator *calculator = &twins->calculator[i];
        CHECK(calculator_create(calculator, model, 1, &report));
        if (i == 1)
            calculator->plain = true;
        CHECK(system_create(&twins->system[i], calculator, frame, EVALUATED_OFTEN, &report));
    }
}

static void twins_compare(Twins *twins) {
    System *system = twins->system;
    CHECK(system_evaluate(&system[0], &report) && system_evaluate(&system[1], &report));
    CHECK_NEAR(mat_distance(system[0].result.stress, system[1].result.stress), 0, 1e-11);
    for (long i = 0; i < system->frame->atoms; i++) {
        CHECK_NEAR(system[0].result.atom_energy[i], system[1].result.atom_energy[i], 1e-12);
        CHECK_NEAR(vec_length(vec_sub(system[0].result.force[i], system[1].result.force[i])), 0,
                   1e-10);
    }
}

static void twins_free(Twins *twins) {
    for (int i = 0; i < 2; i++) {
        system_free(&twins->system[i]);
        calculator_free(&twins->calculator[i]);
    }
}

static void check_tables_match_plain(const Model *model, Frame *frame) {
    Twins twins;
    twins_create(&twins, model, frame);
    for (int moves = 0; moves < 3; moves++) { /* The later moves need a new list of bonds. */
        twins_compare(&twins);
        shake(frame, 0.1, 0.03);
    }
    twins_free(&twins);
}

/* The fourth shell of fcc, at 5.0, starts in the skin and is pruned away. The crystal then shrinks
 * in small steps until that shell is inside the cutoff. */
static void check_pruning(Form form, ModelKind kind) {
    const double cutoff = 4.89;
    Potential potential = make_potential(form, 3, cutoff);
    Frame frame = make_crystal("fcc", vec(3, 2, 2), vec(0, 0, 0), 3);
    Model model = make_model(kind, &potential, &frame, 2 * cutoff);
    CHECK(model_align_reference(&model, &frame, &report));
    Twins twins;
    twins_create(&twins, &model, &frame);
    twins_compare(&twins);
    const Blocks *blocks = twins.system[0].blocks;
    CHECK(blocks->are_pruned);
    CHECK(bond_list_count(&blocks->block->close) < bond_list_count(&blocks->block->bonds));
    for (int step = 0; step < 9; step++) {
        frame_deform(&frame, mat_scale(MAT_IDENTITY, 0.997));
        shake(&frame, 0.003, 0);
        twins_compare(&twins);
    }
    CHECK(twins.system[0].listings == 1);
    twins_free(&twins);
    model_free(&model);
    frame_free(&frame);
    potential_free(&potential);
}

static void pruning(void) {
    for (Form form = FORM_LJ; form <= FORM_FS; form++) {
        check_pruning(form, MODEL_TS);
        check_pruning(form, MODEL_LOAA);
    }
}

static void gradient(void) {
    for_every_model(check_gradient);
}

static void tables_match_plain(void) {
    for_every_model(check_tables_match_plain);
}

/* Returns how far the energy per atom of a typeless model is from that of true species. */
static double model_less_true(ModelKind kind, Form form, const char *lattice, int species,
                              double cutoff) {
    Potential potential = make_potential(form, species, cutoff);
    bool is_flat = lattice_find(lattice)->dimension == 2;
    Frame frame = make_crystal(lattice, vec(4, 5, is_flat ? 1 : 3), vec(0, 0, 0), species);
    for (long i = species; i < frame.atoms; i += 2) /* This gives the alloy some order. */
        frame.type[i] = 0;
    Model truth = make_model(MODEL_TS, &potential, &frame, 0);
    Model model = make_model(kind, &potential, &frame, 2 * cutoff);
    Frame unit;
    CHECK(model_unit_frame(&model, &unit, &report) &&
          model_align_reference(&model, &unit, &report));
    double difference = energy_of(&model, &unit) / (double)unit.atoms -
                        energy_of(&truth, &frame) / (double)frame.atoms;
    model_free(&truth);
    model_free(&model);
    frame_free(&frame);
    frame_free(&unit);
    potential_free(&potential);
    return fabs(difference);
}

static void pairs_are_exact(void) {
    for (int i = 0; i < LATTICE_COUNT; i++) {
        CHECK_NEAR(model_less_true(MODEL_LOAA, FORM_LJ, LATTICES[i].name, 2 + i, 5.9), 0, 1e-11);
        CHECK(model_less_true(MODEL_AA, FORM_LJ, LATTICES[i].name, 2 + i, 5.9) > 1e-5);
    }
}

/* If every U is a parabola of one curvature, only the mean and variance of the density matter. */
static void parabola_is_exact(void) {
    for (int species = 2; species <= 5; species += 3) {
        CHECK_NEAR(model_less_true(MODEL_SECOND_ORDER, FORM_PARABOLA, "fcc", species, 4.2), 0,
                   1e-11);
        CHECK_NEAR(model_less_true(MODEL_SECOND_ORDER, FORM_PARABOLA, "bcc", species, 3.6), 0,
                   1e-11);
        CHECK(model_less_true(MODEL_CONDITIONAL, FORM_PARABOLA, "fcc", species, 4.2) > 1e-6);
    }
}

static void check_random_is_average(const Model *model, Frame *frame) {
    if (model->kind != MODEL_LOAA && model->kind != MODEL_CONDITIONAL)
        return;
    Model average = *model;
    average.kind = MODEL_AA;
    CHECK(fabs(energy_of(model, frame) - energy_of(&average, frame)) > 1e-7);
    const Order *order = &model->order;
    for (int shell = 0; shell < order->shells; shell++)
        COPY(order_g(order, shell, 0, 0), order_g(order, order->shells, 0, 0),
             order_index(order, 1, 0, 0));
    CHECK_NEAR(energy_of(model, frame), energy_of(&average, frame), 1e-12);
}

static void random_is_average(void) {
    for_every_model(check_random_is_average);
}

int main(int argc, char **argv) {
    static const Case cases[] = {
        {.name = "gradient", .run = gradient},
        {.name = "twins", .run = tables_match_plain},
        {.name = "pruning", .run = pruning},
        {.name = "pairs-are-exact", .run = pairs_are_exact},
        {.name = "parabola-is-exact", .run = parabola_is_exact},
        {.name = "random-is-average", .run = random_is_average},
    };
    return run_case(cases, LENGTH(cases), argc, argv);
}
