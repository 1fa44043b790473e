/* From a tally to the summary, with witnesses that CVODE has confirmed. */
#ifndef ES_SWEEP_CONCLUDE_H
#define ES_SWEEP_CONCLUDE_H

#include "stats/tally.h"
#include "sweep/sweep.h"
#include "sweep/team.h"

/* Every rank calls it with its own tally, and each gets the whole summary. */
es_status es_conclude_run(const es_sweep *sweep, const es_team *team, int threads, es_tally *tally,
                          es_summary *summary, es_error *err);

/* For rows read from files. The kernel is loaded only if some claim fails. If it cannot be, the
 * summary is good but for its witnesses, and `why_none` says why; else its message is empty. */
void es_conclude_stored(const es_layout *layout, es_tally *tally, es_summary *summary,
                        es_error *why_none);

#endif
