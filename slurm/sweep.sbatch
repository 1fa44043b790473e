#!/bin/bash
# One sweep on several nodes, with MPI between them and threads within each. Before its time limit
# the job saves its work and requeues itself.
#
#     sbatch slurm/sweep.sbatch JOB.yaml RESULT.h5 [options of episweep run]
#
#SBATCH --job-name=episweep
#SBATCH --output=episweep-%j.log
#SBATCH --open-mode=append
#SBATCH --requeue
#SBATCH --exclusive
#SBATCH --nodes=2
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
sweep "$job" --output "$result" "${@:3}"
