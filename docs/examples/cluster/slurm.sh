#!/bin/sh
# slurm.sh FILE PARTS DIR [OPTION]...: counts FILE as a Slurm job array of PARTS tasks, and prints the count.
#
# DIR must be visible on every node. A task that is requeued goes on from its checkpoint there. So does the whole
# script: run it again if tasks ran out of time. The options are sbatch's, such as --time 60 --cpus-per-task 8 --mem 16G.
set -eu
[ $# -ge 3 ] || { echo "usage: $0 FILE PARTS DIR [OPTION OF SBATCH]..." >&2; exit 2; }
file=$1 parts=$2 dir=$3
shift 3
mkdir -p "$dir"
cnf2vertex -o "$dir/layout.vtx" -- "$file"
cd -- "$dir"

cat >task.sh <<'TASK'
#!/bin/sh
set -eu
part=$SLURM_ARRAY_TASK_ID
icd-solve layout.vtx --part "$part/$1" --checkpoint "checkpoint-$part" --threads "${SLURM_CPUS_PER_TASK:-1}" >"$part.new"
mv "$part.new" "$part.part"
TASK

rm -f ./*.part refused-or-failed
{
  sbatch --wait --requeue --array "1-$parts" --job-name icd-solve --output '%a.log' --open-mode append "$@" \
    task.sh "$parts" || touch refused-or-failed
} | tee submission.log >&2

# sbatch fails both when it refuses the array and when a task fails, but prints a job number only in the second case.
# Then the merge names the parts that are missing.
if [ -e refused-or-failed ] && [ ! -s submission.log ]; then
  echo "$0: error: sbatch did not accept the job array" >&2
  exit 1
fi
icd-solve --merge ./*.part
