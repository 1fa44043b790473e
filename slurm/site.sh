# shellcheck shell=bash disable=SC2034
# Everything that depends on the cluster. `episweep submit` reads this file before it calls sbatch,
# and every job reads it again when it starts. Before calling sbatch yourself: source slurm/site.sh

# The modules that episweep was built with.
# module load gcc openmpi hdf5 sundials

# export SBATCH_ACCOUNT=my-project
# export SBATCH_PARTITION=compute

# How to start $1 ranks of $2 threads each. `srun --mpi=list` shows the plugins that SLURM has.
choose_launcher() {
    launcher=(srun --mpi=pmix --kill-on-bad-exit=1 --ntasks="$1" --cpus-per-task="$2")
    # launcher=(mpirun -np "$1" --map-by node --bind-to none -x OMP_NUM_THREADS)
}

# Options for every run. If results go to NFS: run_options=(--one-writer)
run_options=()

# How often a job may requeue itself at its time limit.
most_requeues=100
