#!/bin/sh
# A Slurm job array in which each task takes one share of a hexr batch:
#
#     sbatch --array=1-16 farm-slurm.sh convert 'shot.####.exr' --frames 1-240 -o packed/
#
# Submit the same line again to resume after a failure, or to pick up new renders.
# The array may start at any number, but must count in steps of one, without gaps.
#
#SBATCH --job-name=hexr
#SBATCH --array=1-8
#SBATCH --cpus-per-task=2
#SBATCH --output=hexr-%A_%a.log
set -eu

shares=${SLURM_ARRAY_TASK_COUNT:?submit this script with sbatch}
if [ "$shares" -ne $((SLURM_ARRAY_TASK_MAX - SLURM_ARRAY_TASK_MIN + 1)) ]; then
    echo "farm-slurm.sh: the array has gaps, so some files would be left out" >&2
    exit 2
fi
share=$((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN + 1))

# With exec, the SIGTERM of a time limit or of scancel reaches hexr, which stops cleanly.
exec hexr --update --shard "$share/$shares" --threads "${SLURM_CPUS_PER_TASK:-1}" "$@"
