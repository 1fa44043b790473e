#include "sweep/crew.h"

#include "sweep/dispatch.h"
#include "sweep/evaluate.h"
#include "sweep/pace.h"

#include <omp.h>

/* Two blocks wait for threads; the other slots let a slow set hold up its own block alone. */
enum { SLOTS = 6, WAITING_BLOCKS = 2 };

typedef struct {
    es_block block;
    bool open;
    size_t cursor;   /* rows before it are done or given to a thread */
    int running;     /* calls under way */
    size_t computed; /* rows that the file lacks */
} slot;

typedef struct {
    slot *slot;
    size_t at, count;
} task;

typedef struct {
    es_run *run;

    /* Held briefly, for these and for a slot's fields once it is open. */
    omp_lock_t queue_lock;
    slot slots[SLOTS];
    es_pace pace;
    uint64_t unreported;
    bool halted, over;
    es_status status;
    es_error error;

    /* Held by the thread that calls MPI and HDF5, for these and for run. */
    omp_lock_t service_lock;
    es_dispatch dispatch;
    es_block delivery;
    int last_slot;
    bool write_failed;
} crew;

/* Keeps the first failure and stops further work. */
static void note(crew *c, es_status status, const es_error *err)
{
    if (status == ES_OK)
        return;
    omp_set_lock(&c->queue_lock);
    if (c->status == ES_OK) {
        c->status = status;
        c->error = *err;
    }
    c->halted = true;
    omp_unset_lock(&c->queue_lock);
}

static bool is_waiting(const slot *it)
{
    return it->open && it->cursor < it->block.count;
}

/* Takes rows from the oldest block that has some left. */
static bool take_task(crew *c, task *next, bool *over)
{
    omp_set_lock(&c->queue_lock);
    slot *oldest = NULL;
    for (slot *it = c->slots; !c->halted && it < c->slots + SLOTS; it++)
        if (is_waiting(it) && (!oldest || it->block.row < oldest->block.row))
            oldest = it;
    if (oldest) {
        /* Equal calls, so that the last is no remnant, and at least one for each thread. */
        size_t left = oldest->block.count - oldest->cursor;
        size_t most = (oldest->block.count - 1) / (size_t)c->pace.threads + 1;
        size_t calls = (left - 1) / (most < c->pace.call ? most : c->pace.call) + 1;
        size_t count =
            es_block_next_run(&oldest->block, false, &oldest->cursor, (left - 1) / calls + 1);
        *next = (task){oldest, oldest->cursor, count};
        oldest->cursor += count;
        es_block_next_run(&oldest->block, false, &oldest->cursor, 0);
        oldest->running++;
    }
    *over = c->over;
    omp_unset_lock(&c->queue_lock);
    return oldest != NULL;
}

static void do_task(crew *c, es_evaluator *evaluator, task it)
{
    const es_block *block = &it.slot->block;
    es_error err;
    double began = es_clock();
    es_status status = es_evaluate(evaluator, c->run->origin.first + block->row + it.at, block,
                                   it.at, it.count, &err);
    note(c, status, &err);
    omp_set_lock(&c->queue_lock);
    if (status == ES_OK) {
        es_pace_record(&c->pace, it.count, es_clock() - began);
        it.slot->computed += it.count;
        c->unreported += it.count;
    }
    it.slot->running--;
    omp_unset_lock(&c->queue_lock);
}

static size_t block_bytes(const es_block *block)
{
    return es_block_stride(block->count) * block->layout->row_bytes;
}

static void write_block(crew *c, const es_block *block)
{
    es_run *run = c->run;
    double began = es_clock();
    if (run->options->one_writer && run->team.rank != 0) {
        es_dispatch_deliver(&c->dispatch, (es_range){block->row, block->count}, block->data,
                            block_bytes(block));
    } else if (!c->write_failed) {
        es_error err;
        es_status status = es_file_write_block(run->file, block, &err);
        c->write_failed = status != ES_OK;
        note(c, status, &err);
    }
    run->progress.writing_seconds += es_clock() - began;
}

static void answer_ranks(crew *c)
{
    es_range range;
    int sender = 0;
    while (es_dispatch_serve(&c->dispatch, &range, &sender)) {
        es_block_reset(&c->delivery, range.first, range.count);
        es_dispatch_receive(&c->dispatch, sender, c->delivery.data, block_bytes(&c->delivery));
        write_block(c, &c->delivery);
    }
}

/* Writes and frees the blocks that no thread will touch again. Returns how many stay open. */
static int retire_blocks(crew *c)
{
    es_run *run = c->run;
    int open = 0;
    for (slot *it = c->slots; it < c->slots + SLOTS; it++) {
        omp_set_lock(&c->queue_lock);
        bool finished = it->open && !it->running && (c->halted || !is_waiting(it));
        it->open &= !finished;
        open += it->open;
        omp_unset_lock(&c->queue_lock);
        if (!finished)
            continue;
        if (it->computed)
            write_block(c, &it->block);
        run->progress.computed += it->computed;
        double began = es_clock();
        es_tally_add(run->tally, &it->block);
        run->progress.summary_seconds += es_clock() - began;
    }
    return open;
}

/* Returns how many rows an earlier run has left in the block. */
static size_t recall_rows(crew *c, es_block *block)
{
    es_run *run = c->run;
    es_error err;
    es_status status = es_file_read_block(run->file, run->origin.first, block, &err);
    note(c, status, &err);
    if (status != ES_OK)
        es_block_reset(block, block->row, block->count);
    size_t kept = 0;
    for (size_t at = 0, length; (length = es_block_next_run(block, true, &at, SIZE_MAX));
         at += length)
        kept += length;
    run->progress.kept += kept;
    run->progress.damaged += block->damaged;
    c->dispatch.kept += kept;
    return kept;
}

/* Returns whether it opened a block. */
static bool fetch_block(crew *c, bool *all_kept)
{
    omp_set_lock(&c->queue_lock);
    int waiting = 0;
    slot *spare = NULL;
    /* Slots take turns, so that the memory in use does not depend on timing. */
    for (int i = SLOTS; i > 0; i--) {
        slot *it = &c->slots[(c->last_slot + i) % SLOTS];
        waiting += is_waiting(it);
        spare = it->open ? spare : it;
    }
    /* While rows are only being verified nothing is measured, and small blocks would be slow. */
    uint64_t wanted = es_pace_wanted(&c->pace);
    if (c->pace.sets == 0 && c->run->progress.kept / 8 > wanted)
        wanted = c->run->progress.kept / 8;
    wanted = wanted < c->pace.most_block ? wanted : c->pace.most_block;
    uint64_t least = es_pace_least(&c->pace);
    omp_unset_lock(&c->queue_lock);

    es_range range;
    if (!spare || waiting >= WAITING_BLOCKS ||
        !es_dispatch_take(&c->dispatch, wanted, least, &range))
        return false;
    es_block_reset(&spare->block, range.first, range.count);
    *all_kept = c->run->resumed && recall_rows(c, &spare->block) == range.count;
    c->last_slot = (int)(spare - c->slots);
    omp_set_lock(&c->queue_lock);
    spare->cursor = spare->computed = 0;
    es_block_next_run(&spare->block, false, &spare->cursor, 0);
    spare->open = true;
    omp_unset_lock(&c->queue_lock);
    return true;
}

/* Passes a wish to stop both ways between the threads and the dispatcher. */
static void exchange_news(crew *c)
{
    const es_sweep_options *options = c->run->options;
    omp_set_lock(&c->queue_lock);
    c->halted |= c->dispatch.stopping || (options->stop && *options->stop);
    c->dispatch.stopping = c->halted;
    c->dispatch.computed += c->unreported;
    c->unreported = 0;
    omp_unset_lock(&c->queue_lock);
}

static void report_progress(const crew *c)
{
    const es_run *run = c->run;
    if (run->team.rank != 0 || !run->options->on_progress)
        return;
    es_sweep_progress progress = run->progress;
    progress.computed = c->dispatch.computed;
    progress.kept = c->dispatch.kept;
    progress.seconds = es_clock() - run->began;
    run->options->on_progress(&progress, run->options->context);
}

/* Returns whether there is more to do at once, so that the thread should not nap. */
static bool serve(crew *c)
{
    if (c->over)
        return false;
    exchange_news(c);
    answer_ranks(c);
    bool all_kept = false;
    while (fetch_block(c, &all_kept))
        continue;
    bool idle = retire_blocks(c) == 0;
    report_progress(c);
    if (idle && c->dispatch.dry && es_dispatch_leave(&c->dispatch)) {
        omp_set_lock(&c->queue_lock);
        c->over = true;
        omp_unset_lock(&c->queue_lock);
    }
    return all_kept;
}

static void work(crew *c)
{
    bool may_serve =
        omp_get_thread_num() == 0 || c->run->team.thread_level >= MPI_THREAD_SERIALIZED;
    es_evaluator evaluator;
    es_error err;
    note(c, es_evaluator_init(&evaluator, c->run->sweep, &err), &err);
    for (bool over = false; !over;) {
        bool busy = false;
        if (may_serve && omp_test_lock(&c->service_lock)) {
            busy = serve(c);
            omp_unset_lock(&c->service_lock);
        }
        task next;
        if (take_task(c, &next, &over))
            do_task(c, &evaluator, next);
        else if (!busy && !over)
            es_nap();
    }
    es_evaluator_free(&evaluator);
}

static es_status allocate_blocks(crew *c, es_error *err)
{
    const es_run *run = c->run;
    for (int i = 0; i < SLOTS; i++)
        ES_TRY(es_block_init(&c->slots[i].block, &run->sweep->layout, c->pace.most_block, err));
    if (run->options->one_writer && run->team.rank == 0)
        return es_block_init(&c->delivery, &run->sweep->layout, c->pace.most_block, err);
    return ES_OK;
}

es_status es_crew_work(es_run *run, es_error *err)
{
    const es_placement *placement = &run->placement;
    crew c = {.run = run,
              .pace = es_pace_start(&run->sweep->layout, placement->threads,
                                    placement->most_threads, run->team.ranks),
              .dispatch = es_dispatch_start(&run->team, run->origin.rows)};
    c.status = es_sweep_agree(run->team.comm, allocate_blocks(&c, &c.error), &c.error);
    if (c.status == ES_OK) {
        omp_init_lock(&c.queue_lock);
        omp_init_lock(&c.service_lock);
#pragma omp parallel num_threads(placement->threads)
        work(&c);
        omp_destroy_lock(&c.queue_lock);
        omp_destroy_lock(&c.service_lock);
    }
    for (int i = 0; i < SLOTS; i++)
        es_block_free(&c.slots[i].block);
    es_block_free(&c.delivery);
    if (err && c.status != ES_OK)
        *err = c.error;
    return c.status;
}
