/* Fits a cubic to the slope of U in each segment, and finds its largest error knot by knot. */
#include "swaps/slope_table.h"

#include "base/memory.h"

enum { NODES = 12, LEAST_INTERVALS = 12 };

/* These two are in the units of a word. Single precision moves a word by less than the first. The
 * second keeps the number of any word's segment below 2^22, so that it can be rounded exactly. */
#define FLOAT_SHIFT 1024.0
#define LEAST_WIDTH 4096.0

#define ROUNDER 0x1.8p23F /* floats near this are integers, whose low bits count from zero */
#define GRID_ROUND_OFF 1e-14
#define ERROR_MARGIN 1.001     /* for the rounding of the error's own sum */
#define CUBIC_REMAINDER 0.0482 /* the peak of |t (t - 1/2) (t - 1)| for t from 0 to 1 */

/* One segment, in which u is the distance from its middle in segments. */
typedef struct {
    const Potential *potential;
    int species;
    double middle, width; /* as densities */
    double reach;         /* P must hold for |u| up to this */
    double shift;         /* in segments: the most by which a midpoint is wrong */
    double step_error;    /* the same for a step */
    double p[CUBIC_COEFFICIENTS];
} Segment;

/* Returns U', for each segment of density. */
static double true_slope(const Segment *segment, double u) {
    double density = segment->middle + u * segment->width;
    return potential_embedding(segment->potential, segment->species, density).slope *
           segment->width;
}

/* The first terms of a Chebyshev series are close to the cubic with the least error. They are
 * rounded to single precision here, so that the error is measured for the cubic that is used. */
static void fit_cubic(Segment *segment) {
    double series[CUBIC_COEFFICIENTS] = {0};
    for (int node = 0; node < NODES; node++) {
        double t = cos(M_PI * (node + 0.5) / NODES);
        double share = true_slope(segment, t * segment->reach) / NODES;
        series[0] += share;
        series[1] += 2 * share * t;
        series[2] += 2 * share * (2 * t * t - 1);
        series[3] += 2 * share * (4 * t * t - 3) * t;
    }
    double reach = segment->reach;
    segment->p[0] = (float)(series[0] - series[2]);
    segment->p[1] = (float)((series[1] - 3 * series[3]) / reach);
    segment->p[2] = (float)(2 * series[2] / (reach * reach));
    segment->p[3] = (float)(4 * series[3] / (reach * reach * reach));
}

static double slope_error(const Segment *segment, double u) {
    const double *p = segment->p;
    return true_slope(segment, u) - (((p[3] * u + p[2]) * u + p[1]) * u + p[0]);
}

/* Between two knots U' is a parabola, so U' - P is a cubic. It differs from the parabola through
 * its ends and its middle by a known multiple of P's last coefficient. */
static double error_between(const Segment *segment, double from, double to) {
    double start = slope_error(segment, from);
    double middle = slope_error(segment, (from + to) / 2);
    double end = slope_error(segment, to);
    double length = to - from;
    return MAX(fabs(start), fabs(end)) + fabs(middle - (start + end) / 2) +
           CUBIC_REMAINDER * fabs(segment->p[3]) * length * length * length;
}

/* Returns the largest |U' - P|, and adds the intervals that it checked to *checked. */
static double largest_error(const Segment *segment, long *checked) {
    const Spline *spline = &segment->potential->embedding[segment->species];
    double longest = 2 * segment->reach / LEAST_INTERVALS;
    double from = -segment->reach;
    double fraction;
    long knot = spline_locate(spline, segment->middle + from * segment->width, &fraction) + 1;
    double largest = 0;
    while (from < segment->reach) {
        double to = MIN(from + longest, segment->reach);
        double at_knot =
            (spline->start + (double)knot * spline->step - segment->middle) / segment->width;
        if (knot < spline->points && at_knot <= to) {
            to = MAX(from, at_knot);
            knot++;
        }
        double error = error_between(segment, from, to);
        largest = MAX(largest, error);
        from = to;
        ++*checked;
    }
    return largest;
}

static void fill_entry(SlopeTable *table, long entry, const Segment *segment, long *checked) {
    const double *p = segment->p;
    double reach = segment->reach;
    double size = ((fabs(p[3]) * reach + fabs(p[2])) * reach + fabs(p[1])) * reach + fabs(p[0]);
    double gradient = (3 * fabs(p[3]) * reach + 2 * fabs(p[2])) * reach + fabs(p[1]);
    /* P is taken at a density that is wrong by up to `shift` segments, and in single precision. */
    double error =
        largest_error(segment, checked) + gradient * segment->shift + table->rounding * size;
    for (int power = 0; power < CUBIC_COEFFICIENTS; power++)
        table->coefficient[power][entry] = (float)p[power];
    /* The rounding of the step itself adds up to this much, whatever its size. */
    double least_error = (size + error) * segment->step_error;
    error += least_error / LEAST_STEP;
    table->error[entry] = (float)(ERROR_MARGIN * error);
}

long slope_table_fit(SlopeTable *table, const Potential *potential, const Packing *packing, int x,
                     DensityRange range) {
    int receiver = packing_receiver(packing, x);
    double unit = packing->unit[receiver];
    double width = MAX((range.high - range.low) / table->segments, LEAST_WIDTH);
    table->scale[x] = (float)(1 / width);
    table->offset[x] = (float)((table->segments - 1) / 2.0 - (range.low + range.high) / 2 / width);
    int first_entry = x * table->segments;
    table->rounder[x] = ROUNDER + (float)first_entry;
    double scale = table->scale[x];
    double shift = (packing->word_error + packing->step_error + FLOAT_SHIFT) * scale;
    double half_step = packing->largest_step[receiver] / unit * scale / 2;
    long checked = 0;
    for (int s = 0; s < table->segments; s++) {
        Segment segment = {.potential = potential,
                           .species = x,
                           .shift = shift,
                           .step_error = packing->step_error * scale,
                           .middle = (s - (double)table->offset[x]) / scale * unit,
                           .width = unit / scale,
                           .reach = 0.5 + half_step + 2 * shift};
        fit_cubic(&segment);
        fill_entry(table, first_entry + s, &segment, &checked);
    }
    return checked;
}

bool embeddings_are_regular(const Potential *potential) {
    const Spline *first = &potential->embedding[0];
    for (int x = 1; x < potential->species.count; x++) {
        const Spline *other = &potential->embedding[x];
        if (other->points != first->points || other->start != first->start ||
            other->step != first->step)
            return false;
    }
    double end = spline_end(first);
    return fabs(potential->density_limit - end) <= GRID_ROUND_OFF * (end - first->start);
}

/* U'' is a straight line within each piece, so its extremes are at the ends of the pieces. */
double embedding_largest_curvature(const Potential *potential, int x, DensityRange range) {
    const Spline *spline = &potential->embedding[x];
    double fraction;
    long first = spline_locate(spline, range.low, &fraction);
    long last = spline_locate(spline, range.high, &fraction);
    double largest = fabs(spline_at(spline, range.low).curvature);
    for (long piece = first; piece <= last; piece++) {
        const double *c = spline->piece[piece];
        double most = MAX(fabs(2 * c[2]), fabs(2 * c[2] + 6 * c[3]));
        largest = MAX(largest, most * spline->per_step * spline->per_step);
    }
    return largest;
}
