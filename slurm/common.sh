# shellcheck shell=bash
# What the batch scripts share. Settings belong in site.sh.

folder=$(dirname "${BASH_SOURCE[0]}")
# shellcheck source=site.sh
source "$folder/site.sh"

# The program: $EPISWEEP, else the one built or installed beside these scripts, else that on PATH.
for program in "${EPISWEEP:-}" "$folder/../build/episweep" "$folder/../../../bin/episweep" episweep; do
    [[ -f $program ]] && break
done

# shard_file RESULT K M sets $file.
shard_file() {
    # shellcheck disable=SC2034
    file=${1%.h5}.shard-$2-of-$3.h5
}

# threads_a_rank RANKS: what was asked for, else an equal part of the smallest node.
threads_a_rank() {
    local cpus ranks_a_node=$((($1 + SLURM_JOB_NUM_NODES - 1) / SLURM_JOB_NUM_NODES))
    cpus=$(tr , '\n' <<<"$SLURM_JOB_CPUS_PER_NODE" | sed 's/(.*//' | sort -n | head -n 1)
    echo "${SLURM_CPUS_PER_TASK:-$((cpus > ranks_a_node ? cpus / ranks_a_node : 1))}"
}

requeue() {
    local id=$SLURM_JOB_ID
    [[ -n ${SLURM_ARRAY_TASK_ID:-} ]] && id=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
    # A job that is being cancelled must stay cancelled.
    [[ $(squeue --noheader --jobs="$id" --format=%T) == RUNNING ]] || return
    if ((${SLURM_RESTART_COUNT:-0} >= most_requeues)); then
        echo "Not requeueing again after $most_requeues times; submit with --resume to go on." >&2
        return
    fi
    echo "Requeueing job $id, which will resume where it stopped." >&2
    scontrol requeue "$id"
}

# sweep ARGUMENTS: runs `episweep run ARGUMENTS --resume` on the whole allocation, and requeues the
# job if that stops early.
sweep() {
    local ranks=${SLURM_NTASKS:-$SLURM_JOB_NUM_NODES} child='' warned='' interrupted status
    OMP_NUM_THREADS=$(threads_a_rank "$ranks")
    export OMP_NUM_THREADS
    choose_launcher "$ranks" "$OMP_NUM_THREADS"

    # SLURM warns this shell alone, and a shell handles signals only while it is in `wait`.
    trap 'warned=1 interrupted=1; [[ -n $child ]] && kill -USR1 "$child"' USR1
    trap 'interrupted=1' TERM
    "${launcher[@]}" "$program" run "$@" "${run_options[@]}" --resume &
    child=$!
    while interrupted=''; wait "$child"; status=$?; [[ -n $interrupted ]]; do :; done

    # A warning that comes while the ranks are starting ends them with some other status than 3.
    if ((status == 3)) || [[ -n $warned && $status != [02] ]]; then
        requeue
    fi
    return "$status"
}
