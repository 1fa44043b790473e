/* Running a job into a result file, alone or on an MPI communicator.
 *
 *     es_status status = es_sweep_create("job.yaml", NULL, &sweep, &err);
 *     MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &provided);
 *     status = es_sweep_agree(MPI_COMM_WORLD, status, &err);
 *     if (status == ES_OK)
 *         status = es_sweep_run(sweep, MPI_COMM_WORLD, &(es_sweep_options){.output = "job.h5"},
 *                               NULL, &err);
 *     es_sweep_destroy(sweep);
 */
#ifndef EPISWEEP_SWEEP_H
#define EPISWEEP_SWEEP_H

#include "episweep/error.h"
#include "episweep/overrides.h"

#include <mpi.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct es_sweep es_sweep;

/* Counts are over all ranks. */
typedef struct {
    uint64_t rows;                           /* in the file */
    uint64_t computed;                       /* by this run */
    uint64_t kept;                           /* from an earlier run */
    uint64_t damaged;                        /* rows of an earlier run that failed their checksum */
    double seconds;                          /* since the run began */
    double writing_seconds, summary_seconds; /* parts of that time, on the calling rank */
    int ranks, threads;                      /* threads of the calling rank */
} es_sweep_progress;

/* Start from {0}, which gives the defaults. Only `threads` may differ between ranks. */
typedef struct {
    const char *output;     /* the result file */
    uint64_t shard, shards; /* only this part of the samples, counted from 0; shards 0: all */
    int threads;            /* a rank; 0: OMP_NUM_THREADS, else the rank's share of the cores */
    bool resume;            /* keep the rows of `output` that verify, if it exists */
    bool force;             /* replace `output` */
    bool one_writer;        /* rank 0 writes every row, for NFS */
    /* Once it is non-zero on any rank, the run saves what it has and returns ES_STOPPED. */
    const volatile sig_atomic_t *stop;
    /* Called on rank 0, by one of its threads at a time. They must not call MPI or HDF5. */
    void (*on_progress)(const es_sweep_progress *progress, void *context);
    void (*on_warning)(const char *text, void *context);
    void *context;
} es_sweep_options;

/* Loads the job and its kernel. That may start a compiler, so call it before MPI_Init where the
 * MPI library forbids fork. `overrides` may be NULL and is copied. On failure *out is NULL. */
ES_API es_status es_sweep_create(const char *job_path, const es_overrides *overrides,
                                 es_sweep **out, es_error *err);
/* NULL is accepted. */
ES_API void es_sweep_destroy(es_sweep *sweep);

/* Gives every rank of `comm` the status and error of the lowest rank that failed, if one did. */
ES_API es_status es_sweep_agree(MPI_Comm comm, es_status status, es_error *err);

/* Every rank of `comm` calls it, and all return the same status and error. MPI_COMM_NULL runs in
 * this process alone and needs no MPI_Init. Threads need MPI_THREAD_FUNNELED, and share the
 * writing from MPI_THREAD_SERIALIZED up. `outcome` may be NULL. */
ES_API es_status es_sweep_run(const es_sweep *sweep, MPI_Comm comm, const es_sweep_options *options,
                              es_sweep_progress *outcome, es_error *err);

#ifdef __cplusplus
}
#endif
#endif
