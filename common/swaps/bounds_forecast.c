/* Sets the exact energies of some sample swaps against a rough form of their first bound. */
#include "swaps/bounds_forecast.h"

#include "base/memory.h"

enum { SAMPLES = 24, SLOPE_POINTS = 8 };

/* What the sites of the sample swaps show. */
typedef struct {
    DensityRange densities[PACKED_SPECIES]; /* [receivers] */
    double largest_step;
} Survey;

/* Adds a site to the survey, and returns sum|d| if it changed between species x and y. */
static double survey_site(Survey *survey, const ExactEnergy *exact, long site, int x, int y) {
    const Sites *sites = exact->sites;
    const Potential *potential = &sites->potential;
    int own_receiver = potential_receiver(potential, sites->occupancy.type[site]);
    density_range_add(&survey->densities[own_receiver], exact_site_terms(exact, site).density);
    const double *distance = graph_distances(&sites->graph, site);
    double total = 0;
    for (int k = 0; k < graph_bonds(&sites->graph, site); k++) {
        double step = 0;
        for (int receiver = 0; receiver < potential->receivers; receiver++) {
            double from = potential_density(potential, receiver, x, distance[k]).value;
            double to = potential_density(potential, receiver, y, distance[k]).value;
            step = MAX(step, fabs(to - from));
        }
        survey->largest_step = MAX(survey->largest_step, step);
        total += step;
    }
    return total;
}

/* Returns max|W'|, with the straight part of each U taken at the middle of its densities. */
static double largest_curved_slope(const Survey *survey, const Potential *potential) {
    double largest = 0;
    for (int x = 0; x < potential->species.count; x++) {
        DensityRange range = survey->densities[potential_receiver(potential, x)];
        if (range.low > range.high) /* no sample had this species */
            continue;
        double low = range.low - survey->largest_step;
        double width = range.high + survey->largest_step - low;
        double straight = potential_embedding(potential, x, low + width / 2).slope;
        for (int point = 0; point <= SLOPE_POINTS; point++) {
            double slope =
                potential_embedding(potential, x, low + width * point / SLOPE_POINTS).slope;
            largest = MAX(largest, fabs(slope - straight));
        }
    }
    return largest;
}

double bounds_forecast_open_share(const ExactEnergy *exact) {
    const Occupancy *occupancy = &exact->sites->occupancy;
    Survey survey = {0};
    for (int receiver = 0; receiver < PACKED_SPECIES; receiver++)
        survey.densities[receiver] = NO_DENSITIES;
    double change[SAMPLES];
    double steps[SAMPLES];
    Random random = {1}; /* The run's own numbers must not be used up. */
    for (int n = 0; n < SAMPLES; n++) {
        Proposal proposal = occupancy_propose(occupancy, &random, false);
        long a = occupancy->member[proposal.a].site;
        long b = occupancy->member[proposal.b].site;
        change[n] = exact_pair_change(exact, a, b) + exact_embedding_change(exact, a, b);
        steps[n] = survey_site(&survey, exact, a, proposal.x, proposal.y);
        steps[n] += survey_site(&survey, exact, b, proposal.x, proposal.y);
    }
    double slope = largest_curved_slope(&survey, &exact->sites->potential);
    int open = 0;
    for (int n = 0; n < SAMPLES; n++)
        open += fabs(change[n]) < slope * steps[n];
    return (double)open / SAMPLES;
}
