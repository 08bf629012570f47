#!/bin/sh
# A sweep as a Slurm job array, one shard per task. Submit it from a folder that all the nodes share, with vslib on
# the PATH and the converter file as its argument:
#
#   sbatch --wait examples/sweep.slurm examples/magnet_supply.ts
#   vslib sweep --merge shard-*.csv --out gains.csv
#
# If the merge names missing points, submit it again, or only their shards: sbatch --array=2,4 ...
#
#SBATCH --job-name=vslib-sweep
#SBATCH --array=1-4
#SBATCH --cpus-per-task=1
#SBATCH --time=10
#SBATCH --requeue
#SBATCH --output=shard-%a.log
#SBATCH --open-mode=append
set -eu

# The end of --array above. Not SLURM_ARRAY_TASK_COUNT, which is smaller when only some shards are submitted again.
shards=4

# exec lets vslib hear the SIGTERM of a time limit. --resume starts a new file, or goes on with an unfinished one.
exec vslib sweep "${1:?Give the converter file.}" \
  --vary pid.kp=log:0.5:30:12 --vary pid.ki=log:10:10000:13 --for 200ms --measure current \
  --shard "$SLURM_ARRAY_TASK_ID/$shards" --jobs "${SLURM_CPUS_PER_TASK:-1}" \
  --out "shard-$SLURM_ARRAY_TASK_ID.csv" --resume
