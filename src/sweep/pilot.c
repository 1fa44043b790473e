#include "sweep/pilot.h"

#include "sweep/evaluate.h"
#include "sweep/pace.h"

#include <math.h>

static const double pilot_seconds = 0.7;

static void count_rows(es_pilot *pilot, const es_block *block)
{
    const uint8_t *status = es_block_find(block, ES_COL_STATUS, 0, 0);
    const uint8_t *notes = es_block_find(block, ES_COL_NOTES, 0, 0);
    pilot->sets += block->count;
    for (size_t row = 0; row < block->count; row++) {
        pilot->failed += status[row] != ES_SET_DONE;
        for (int bit = 0; notes && bit < ES_NOTE_COUNT; bit++)
            pilot->note_counts[bit] += notes[row] >> bit & 1;
    }
}

static es_status measure(es_evaluator *evaluator, es_block *block, es_pilot *pilot, es_error *err)
{
    const es_sweep *sweep = evaluator->sweep;
    uint64_t samples = sweep->job->samples;
    es_pace pace = es_pace_start(&sweep->layout, 1, 1, 1);
    for (int call = 1; pilot->seconds < pilot_seconds && pilot->sets < samples; call++) {
        uint64_t left = samples - pilot->sets;
        es_block_reset(block, 0, pace.call < left ? pace.call : left);
        /* Multiples of the golden ratio spread the calls evenly along a grid or a table. */
        double place = fmod(call * 0.6180339887498949, 1);
        uint64_t first = (uint64_t)(place * (double)(samples - block->count));
        double began = es_clock();
        ES_TRY(es_evaluate(evaluator, first, block, 0, block->count, err));
        double seconds = es_clock() - began;
        es_pace_record(&pace, block->count, seconds);
        pilot->seconds += seconds;
        count_rows(pilot, block);
    }
    return ES_OK;
}

es_status es_pilot_run(const es_sweep *sweep, es_pilot *pilot, es_error *err)
{
    *pilot = (es_pilot){0};
    es_evaluator evaluator;
    es_block block = {0};
    es_status status = es_evaluator_init(&evaluator, sweep, err);
    if (status == ES_OK)
        status = es_block_init(&block, &sweep->layout, es_evaluator_capacity(&sweep->layout), err);
    if (status == ES_OK)
        status = measure(&evaluator, &block, pilot, err);
    es_block_free(&block);
    es_evaluator_free(&evaluator);
    return status;
}
