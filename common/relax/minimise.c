/* This file takes the steps that L-BFGS proposes, shortening or lengthening each until it goes
 * downhill, and stops when the forces are within the tolerance. */
#include "relax/minimise.h"

#include "base/memory.h"

/* These limit the move of any atom in one step, in cutoffs. They keep it from jumping a barrier. */
#define FIRST_MOVE 0.02 /* while nothing is known of the stiffness */
#define LONGEST_MOVE 0.05
#define SHORT_MOVE 1e-4 /* over less than this, differences of energy are not trusted */

/* These are Wolfe's conditions on a step, as parts of what the slope at its start promises. */
#define ENOUGH_DESCENT 1e-4
#define STILL_STEEP 0.9

#define LENGTHENING 3.0
#define LEAST_SHORTENING 0.1
#define MOST_SHORTENING 0.5

enum {
    MOST_TRIALS = 20, /* along one line */
    ARRAYS = 7,       /* of variables, in a Search */
    /* A crystal needs only a few past steps. A search that goes on has met soft modes, as in a
     * glass, and then more of them repay their cost. */
    FEWEST_KEPT = 4,
    STEPS_PER_KEPT = 8,
};

/* A Search is one run of the minimiser. */
typedef struct {
    Minimiser *minimiser;
    Variables variables;
    Report *report;
    Point base, trial; /* where the line search started, and the latest evaluation */
    double *move;      /* the step that is proposed from the base */
    double residual;   /* the largest force at the latest evaluation */
    double rms_force;  /* there too, but only if it has a tolerance */
    long steps;
    bool failed;
} Search;

/* Takes the energy and gradient of the trial from the system's latest evaluation. */
static void read_trial(Search *search) {
    search->residual =
        variables_find_gradient(&search->variables, search->trial.x, search->trial.gradient);
    search->trial.energy = search->variables.system->result.energy;
    if (search->variables.freedom->rms_tolerance > 0) {
        const double *gradient = search->trial.gradient;
        double squares = lbfgs_dot(&search->minimiser->lbfgs, gradient, gradient);
        search->rms_force = sqrt(squares / (double)search->variables.system->frame->atoms);
    }
    search->steps++;
}

static void evaluate_trial(Search *search) {
    variables_place(&search->variables, search->trial.x);
    search->failed = !system_evaluate(search->variables.system, search->report);
    if (!search->failed)
        read_trial(search);
}

static bool has_converged(const Search *search) {
    const DegreesOfFreedom *freedom = search->variables.freedom;
    return search->residual <= freedom->tolerance || search->rms_force < freedom->rms_tolerance;
}

static bool must_stop(const Search *search) {
    return search->failed || search->steps >= search->variables.freedom->most_steps;
}

/* Returns what a step must be multiplied by to reach the bottom of the parabola that has its first
 * slope and its rise. Both are for the whole step. */
static double shortening(double slope, double rise) {
    double factor = -slope / (2 * (rise - slope));
    return MAX(LEAST_SHORTENING, MIN(factor, MOST_SHORTENING));
}

/* Looks along the proposed move for a lower point. Returns true if the trial is one. */
static bool search_line(Search *search) {
    const Lbfgs *lbfgs = &search->minimiser->lbfgs;
    double slope = lbfgs_dot(lbfgs, search->move, search->base.gradient);
    if (!(slope < 0))
        return false;
    double length = variables_longest_move(&search->variables, search->move);
    double furthest = LONGEST_MOVE / length; /* This and `part` are multiples of the move. */
    double part = MIN(1, lbfgs->steps ? furthest : FIRST_MOVE / length);
    for (int trials = 0; trials < MOST_TRIALS && !must_stop(search); trials++) {
        lbfgs_combine(lbfgs, search->trial.x, search->base.x, part, search->move);
        evaluate_trial(search);
        if (search->failed)
            return false;
        double end_slope = lbfgs_dot(lbfgs, search->move, search->trial.gradient);
        /* Near the minimum, energy differences drown in round-off and in the tables' tiny jumps.
         * Over a short move the work done against the forces is the better measure. */
        bool is_short = part * length < SHORT_MOVE;
        double rise =
            is_short ? part * (slope + end_slope) / 2 : search->trial.energy - search->base.energy;
        bool is_lower = rise <= ENOUGH_DESCENT * part * slope;
        if (has_converged(search) && (is_lower || is_short))
            return true;
        if (!is_lower) {
            part *= shortening(part * slope, rise);
            furthest = part;
        } else if (end_slope < STILL_STEEP * slope && part < furthest) {
            part = MIN(LENGTHENING * part, furthest);
        } else {
            return true;
        }
    }
    return false;
}

/* Makes the springs anew if the atoms have left them behind. The past steps are then dropped, since
 * they hold products with the old preconditioner. */
static bool update_springs(Search *search) {
    Minimiser *minimiser = search->minimiser;
    const System *system = search->variables.system;
    if (search->variables.freedom->atoms_on_sites ||
        preconditioner_is_current(&minimiser->springs, system->frame))
        return false;
    preconditioner_free(&minimiser->springs);
    search->failed =
        !preconditioner_create(&minimiser->springs, system->frame,
                               system->calculator->model->potential.cutoff, search->report);
    minimiser->lbfgs.steps = 0;
    return true;
}

/* Makes the trial the base of the next line search, and learns from the step to it. */
static void accept_trial(Search *search, bool is_first) {
    Point reached = search->trial;
    bool has_new_springs = update_springs(search);
    if (search->failed)
        return;
    variables_precondition(&search->variables, &search->minimiser->springs, reached.gradient,
                           reached.preconditioned);
    if (!is_first && !has_new_springs)
        lbfgs_learn(&search->minimiser->lbfgs, &search->base, &reached,
                    FEWEST_KEPT + search->steps / STEPS_PER_KEPT);
    search->trial = search->base;
    search->base = reached;
}

static bool descend(Search *search) {
    Lbfgs *lbfgs = &search->minimiser->lbfgs;
    read_trial(search);
    bool is_lower = true;
    for (bool is_first = true; !search->failed; is_first = false) {
        if (is_lower && has_converged(search))
            return true;
        if (must_stop(search) || (!is_lower && lbfgs->steps == 0))
            break;
        if (is_lower)
            accept_trial(search, is_first);
        else
            lbfgs->steps = 0; /* The past steps have misled, so the search starts afresh. */
        if (search->failed)
            break;
        lbfgs_propose(lbfgs, &search->base, search->move);
        is_lower = search_line(search);
    }
    if (search->failed)
        return false;
    return FAIL(search->report,
                "the relaxation did not converge: after %ld steps a force of %.3g is left, and "
                "the tolerance is %g",
                search->steps, search->residual, search->variables.freedom->tolerance);
}

static Point point_at(double *arrays, long size) {
    return (Point){.x = arrays, .gradient = arrays + size, .preconditioned = arrays + 2 * size};
}

bool minimiser_run(Minimiser *minimiser, System *system, const DegreesOfFreedom *freedom,
                   long *steps, Report *report) {
    long used = 3 * system->frame->atoms + freedom->strains;
    long size = (used + LBFGS_PADDING - 1) / LBFGS_PADDING * LBFGS_PADDING;
    if (!minimiser->lbfgs.memory &&
        !lbfgs_create(&minimiser->lbfgs, size, system->calculator->threads, report))
        return false;
    double *arrays;
    if (!NEW(arrays, ARRAYS * size, report))
        return false;
    Search search = {.minimiser = minimiser,
                     .report = report,
                     .base = point_at(arrays, size),
                     .trial = point_at(arrays + 3 * size, size),
                     .move = arrays + 6 * size};
    bool ok = variables_create(&search.variables, system, freedom, search.trial.x, report) &&
              descend(&search);
    *steps += search.steps;
    variables_free(&search.variables);
    free(arrays);
    return ok;
}

void minimiser_free(Minimiser *minimiser) {
    preconditioner_free(&minimiser->springs);
    lbfgs_free(&minimiser->lbfgs);
}

bool minimise(System *system, const DegreesOfFreedom *freedom, long *steps, Report *report) {
    if (!system_evaluate(system, report))
        return false;
    Minimiser minimiser = {0};
    bool ok = minimiser_run(&minimiser, system, freedom, steps, report);
    minimiser_free(&minimiser);
    return ok;
}
