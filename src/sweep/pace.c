#include "sweep/pace.h"

#include "sweep/evaluate.h"

#include <math.h>

/* Between calls a thread writes, answers other ranks and sees a signal, so calls are short. They
 * may be longer where that fills the SIMD lanes. */
static const double call_seconds = 0.06, longest_call_seconds = 1.2;
enum { LANE_FILLING_SETS = 4096, FIRST_CALL = 8, FIRST_BLOCK = 256 };

/* A block is what a kill can lose. More ranks take larger ones, to spare the dispatcher and the
 * file system. The caps keep memory the same for any number of samples. */
static const double block_seconds = 0.5, longest_block_seconds = 10;
enum { BLOCK_ROWS = 8192, BLOCK_BYTES = 4 << 20, RANK_BLOCK_BYTES = 24 << 20, RANKS_A_STEP = 8 };

es_pace es_pace_start(const es_layout *layout, int threads, int most_threads, int ranks)
{
    double scale = most_threads * ceil((double)ranks / RANKS_A_STEP);
    double bytes = fmin(BLOCK_BYTES * scale, RANK_BLOCK_BYTES);
    size_t most_call = es_evaluator_capacity(layout);
    return (es_pace){.call = most_call < FIRST_CALL ? most_call : FIRST_CALL,
                     .most_call = most_call,
                     .most_block =
                         (size_t)fmin(BLOCK_ROWS * scale, ceil(bytes / (double)layout->row_bytes)),
                     .threads = threads,
                     .ranks = ranks,
                     .lanes = layout->job->solver == ES_SOLVER_AUTO};
}

void es_pace_record(es_pace *pace, size_t sets, double seconds)
{
    pace->seconds = 0.8 * pace->seconds + fmax(seconds, 1e-6);
    pace->sets = 0.8 * pace->sets + (double)sets;
    double rate = pace->sets / pace->seconds;
    double call = rate * call_seconds;
    if (pace->lanes)
        call = fmax(call, fmin(LANE_FILLING_SETS, rate * longest_call_seconds));
    /* A few cheap sets say little about the rest. */
    call = fmin(call, 8 * pace->sets);
    pace->call = (size_t)fmin(ceil(call), (double)pace->most_call);
}

uint64_t es_pace_wanted(const es_pace *pace)
{
    double rows = FIRST_BLOCK;
    if (pace->sets > 0) {
        double seconds =
            fmin(block_seconds * ceil((double)pace->ranks / RANKS_A_STEP), longest_block_seconds);
        rows = fmax(2.0 * (double)pace->call, seconds * pace->sets / pace->seconds);
    }
    return (uint64_t)fmin(rows * pace->threads, (double)pace->most_block);
}

uint64_t es_pace_least(const es_pace *pace)
{
    return (pace->call / 4 + 1) * (size_t)pace->threads;
}
