/* Decides the few swaps whose change of energy is very close to their threshold. */
#include "swaps/site_estimate.h"

#define ROUND_OFF 1e-10 /* in eV */

bool site_estimates_decide(PackedSites *packed, const SiteEstimate estimate[2], double threshold) {
    long a = estimate[0].address->site;
    long b = estimate[1].address->site;
    double pair = exact_pair_change(&packed->exact, a, b);
    Estimate excess = {.value = pair - threshold, .error = ROUND_OFF};
    for (int i = 0; i < 2; i++) {
        const SiteEstimate *site = &estimate[i];
        packed_add_embedding_change(packed, site->old_word, site->new_word, &excess);
        for (long lane = 0; lane < site->lanes; lane++)
            packed_add_embedding_change(packed, site->word[lane],
                                        site->word[lane] + site->step[lane], &excess);
    }
    packed->counts.pair_sums++;
    if (fabs(excess.value) > excess.error)
        return excess.value < 0;
    packed->counts.full_sums++;
    return pair + exact_embedding_change(&packed->exact, a, b) < threshold;
}
