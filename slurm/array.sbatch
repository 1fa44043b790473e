#!/bin/bash
# One sweep as a job array. Task K of M writes RESULT.shard-K-of-M.h5, and merge.sbatch joins them.
# Before its time limit a task saves its work and requeues itself.
#
#     id=$(sbatch --parsable --array=0-3 slurm/array.sbatch JOB.yaml RESULT.h5 [options of episweep run])
#     sbatch --dependency=afterok:$id slurm/merge.sbatch RESULT.h5 4
#
# To repeat only some of the tasks, set EPISWEEP_SHARDS=M.
#
#SBATCH --job-name=episweep
#SBATCH --output=episweep-%A_%a.log
#SBATCH --open-mode=append
#SBATCH --requeue
#SBATCH --exclusive
#SBATCH --array=0-3
#SBATCH --nodes=1
#SBATCH --time=1:00:00
#SBATCH --signal=B:USR1@120

if [[ -z ${EPISWEEP_SLURM:-} ]]; then
    # SLURM runs a copy of this script, so ask it where the original lies.
    EPISWEEP_SLURM=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's|^ *Command=\(.*\)/[^/]*\.sbatch.*|\1|p' | head -n 1)
fi
# shellcheck source=common.sh
source "$EPISWEEP_SLURM/common.sh" || exit 1

job=${1:?name the job file}
result=${2:?name the result file}
shards=${EPISWEEP_SHARDS:-$SLURM_ARRAY_TASK_COUNT}
shard_file "$result" "$SLURM_ARRAY_TASK_ID" "$shards"
sweep "$job" --output "$file" --shard "$SLURM_ARRAY_TASK_ID/$shards" "${@:3}"
