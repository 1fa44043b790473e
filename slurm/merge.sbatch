#!/bin/bash
# Joins the M shards that array.sbatch wrote, and leaves them in place.
#
#     sbatch --dependency=afterok:ARRAY_ID slurm/merge.sbatch RESULT.h5 M [--compress]
#
#SBATCH --job-name=episweep-merge
#SBATCH --output=episweep-%j.log
#SBATCH --nodes=1
#SBATCH --time=1:00:00

if [[ -z ${EPISWEEP_SLURM:-} ]]; then
    # SLURM runs a copy of this script, so ask it where the original lies.
    EPISWEEP_SLURM=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's|^ *Command=\(.*\)/[^/]*\.sbatch.*|\1|p' | head -n 1)
fi
# shellcheck source=common.sh
source "$EPISWEEP_SLURM/common.sh" || exit 1

result=${1:?name the result file}
shards=${2:?give the number of shards}
files=()
for ((shard = 0; shard < shards; shard++)); do
    shard_file "$result" "$shard" "$shards"
    files+=("$file")
done
exec "$program" merge "${files[@]}" --output "$result" "${@:3}"
