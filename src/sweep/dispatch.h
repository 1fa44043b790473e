/* Sharing rows out among ranks. Rank 0 answers requests between its own computations, and each
 * other rank asks one block ahead, so that nobody waits. One thread of a rank calls at a time. */
#ifndef ES_SWEEP_DISPATCH_H
#define ES_SWEEP_DISPATCH_H

#include "sweep/team.h"

#include <stddef.h>

typedef struct {
    uint64_t first, count;
} es_range;

/* Every message but a block's bytes. */
typedef struct {
    uint64_t kind, stop;
    uint64_t wanted, least;
    es_range range;
    uint64_t computed, kept; /* since the rank's last message */
} es_message;

typedef struct {
    const es_team *team;
    uint64_t next, rows;
    uint64_t computed, kept; /* the caller adds to these, and rank 0 gathers everyone's */
    bool stopping;           /* set by the caller, or by another rank */
    bool dry;                /* no more rows will come */
    int present;             /* on rank 0: the other ranks that have not left */
    MPI_Request listening;
    es_message inbox;
} es_dispatch;

es_dispatch es_dispatch_start(const es_team *team, uint64_t rows);

/* Returns true with a range of at most `wanted` rows, or false if none has come yet or `dry` is
 * set. Ranges shrink towards `least` as the sweep nears its end. Never waits. */
bool es_dispatch_take(es_dispatch *dispatch, uint64_t wanted, uint64_t least, es_range *range);

/* Rank 0 answers the requests that have come. If it returns true, rank *sender has a block for it:
 * call es_dispatch_receive, then this again. */
bool es_dispatch_serve(es_dispatch *dispatch, es_range *range, int *sender);
void es_dispatch_receive(const es_dispatch *dispatch, int sender, void *bytes, size_t length);
/* Hands a finished block to rank 0, and waits until that has it. */
void es_dispatch_deliver(es_dispatch *dispatch, es_range range, const void *bytes, size_t length);

/* For a rank that is dry and has saved its work. Returns true when it may go: on rank 0, once all
 * the others have. */
bool es_dispatch_leave(es_dispatch *dispatch);

#endif
