/* What is checked before a run touches its file. */
#ifndef ES_SWEEP_CHECKS_H
#define ES_SWEEP_CHECKS_H

#include "store/origin.h"
#include "sweep/sweep.h"

/* The origin of the file that these options ask for, without its ranks and threads. */
es_origin es_origin_of(const es_sweep *sweep, const es_sweep_options *options);

es_status es_check_options(const es_job *job, const es_sweep_options *options, es_error *err);

/* Fails, saying what differs, unless options->output holds this sweep and shard. */
es_status es_check_resumable(const es_sweep *sweep, const es_sweep_options *options, es_error *err);

#endif
