#include "sweep/placement.h"

#include "base/hash.h"
#include "sweep/sweep.h"

#include <omp.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_CORES = 4096 };

/* Marks the cores that this process's threads may run on. */
static void mark_cores(unsigned char *usable)
{
    /* With places in use, OpenMP has already bound the calling thread to the first. */
    for (int place = 0; place < omp_get_num_places(); place++) {
        int ids[MOST_CORES];
        int count = omp_get_place_num_procs(place);
        if (count > MOST_CORES)
            continue;
        omp_get_place_proc_ids(place, ids);
        for (int i = 0; i < count; i++)
            usable[ids[i] % MOST_CORES] = 1;
    }
#ifdef __linux__
    cpu_set_t set;
    if (sched_getaffinity(0, sizeof set, &set) == 0) {
        for (int core = 0; core < CPU_SETSIZE; core++)
            usable[core % MOST_CORES] |= CPU_ISSET(core, &set) != 0;
        return;
    }
#endif
    for (int core = 0; core < omp_get_num_procs(); core++)
        usable[core % MOST_CORES] = 1;
}

static int count_cores(const unsigned char *usable)
{
    int count = 0;
    for (int core = 0; core < MOST_CORES; core++)
        count += usable[core];
    return count;
}

typedef enum { FINE, UNUSED_CORES, CROWDED_NODE, CROWDED_RANK } trouble;

/* Rank 0 warns of the worst trouble that any rank has, with that rank's numbers. */
static void report(const es_team *team, const es_sweep_options *options, trouble found,
                   int64_t threads, int64_t cores)
{
    int64_t worst = (int64_t)found << 48 | threads << 24 | cores;
    es_team_combine(team, &worst, 1, MPI_MAX);
    if (team->rank != 0)
        return;
    int wanted = (int)(worst >> 24 & 0xFFFFFF);
    int there = (int)(worst & 0xFFFFFF);
    const char *remedy = "use 'mpirun --bind-to none', 'mpirun --map-by slot:PE=THREADS' or "
                         "'srun --cpus-per-task=THREADS'";
    if (worst >> 48 == CROWDED_RANK)
        es_sweep_warn(options, "a rank's %d threads are bound to %d core%s; %s", wanted, there,
                      there == 1 ? "" : "s", remedy);
    else if (worst >> 48 == CROWDED_NODE)
        es_sweep_warn(options,
                      "ranks times threads is %d, which exceeds the %d core%s to run on; use fewer "
                      "ranks or a lower --threads",
                      wanted, there, there == 1 ? "" : "s");
    else if (worst >> 48 == UNUSED_CORES)
        es_sweep_warn(options, "each rank is bound to one core, so only %d of %d cores work; %s",
                      wanted, there, remedy);
}

/* The threads of a core count as cores here, so a rank bound to one core may have two. */
static bool bound_by_default(const es_sweep_options *options, int own)
{
    return own <= 2 && !options->threads && !getenv("OMP_NUM_THREADS") &&
           getenv("OMPI_COMM_WORLD_SIZE") && !getenv("SLURM_JOB_ID");
}

/* MPI_Comm_split_type gives ranks different answers, and then hangs, where a scheduler runs several
 * nodes on one host. Splitting on both halves of the name's hash makes a clash negligible. */
static MPI_Comm ranks_on_this_host(const es_team *team)
{
    char name[MPI_MAX_PROCESSOR_NAME];
    int length = 0;
    MPI_Get_processor_name(name, &length);
    uint64_t hash = es_hash_bytes(0, name, (size_t)length);
    MPI_Comm some;
    MPI_Comm host;
    MPI_Comm_split(team->comm, (int)(hash & INT32_MAX), 0, &some);
    MPI_Comm_split(some, (int)(hash >> 33), 0, &host);
    MPI_Comm_free(&some);
    return host;
}

es_placement es_place_threads(const es_team *team, const es_sweep_options *options)
{
    unsigned char usable[MOST_CORES] = {0};
    mark_cores(usable);
    int own = count_cores(usable);
    int neighbours = 1;
    MPI_Comm node = MPI_COMM_NULL;
    if (team->ranks > 1) {
        node = ranks_on_this_host(team);
        MPI_Comm_size(node, &neighbours);
        MPI_Allreduce(MPI_IN_PLACE, usable, MOST_CORES, MPI_UNSIGNED_CHAR, MPI_BOR, node);
    }
    int shared = count_cores(usable);
    int share = shared / neighbours < own ? shared / neighbours : own;
    int threads = options->threads            ? options->threads
                  : getenv("OMP_NUM_THREADS") ? omp_get_max_threads()
                                              : share;
    if (threads < 1 || team->thread_level < MPI_THREAD_FUNNELED)
        threads = 1;
    int on_node = threads;
    if (team->ranks > 1) {
        MPI_Allreduce(MPI_IN_PLACE, &on_node, 1, MPI_INT, MPI_SUM, node);
        MPI_Comm_free(&node);
    }
    int online = (int)sysconf(_SC_NPROCESSORS_ONLN);
    if (threads > own && own < online)
        report(team, options, CROWDED_RANK, threads, own);
    else if (on_node > shared)
        report(team, options, CROWDED_NODE, on_node, shared);
    else
        report(team, options,
               shared < online && bound_by_default(options, own) ? UNUSED_CORES : FINE, shared,
               online);
    int64_t most = threads;
    es_team_combine(team, &most, 1, MPI_MAX);
    return (es_placement){threads, (int)most, neighbours < team->ranks};
}
