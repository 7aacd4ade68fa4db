#!/bin/sh
# parallel.sh FILE PARTS DIR [OPTION]...: counts FILE in PARTS parts with GNU Parallel, and prints the count.
#
# A worker that is killed is started again, and goes on from its checkpoint in DIR. So does the whole script: run it
# again after an interruption. The options are GNU Parallel's, such as --jobs 8, or --sshloginfile HOSTS --workdir .
# where the hosts share this folder. The workers on a host get equal shares of its memory.
set -eu
[ $# -ge 3 ] || { echo "usage: $0 FILE PARTS DIR [OPTION OF PARALLEL]..." >&2; exit 2; }
file=$1 parts=$2 dir=$3
shift 3
mkdir -p "$dir"
cnf2vertex -o "$dir/layout.vtx" -- "$file"

# Parallel replaces this Perl expression with 1 / N, where N is the most workers that it runs at once on any host.
# shellcheck disable=SC2016
share='{=1 $_ = 1 / ::max(map { $_->max_jobs_running() } values %Global::host) =}'

# Paths go in as arguments, which Parallel quotes. It prints a job's output whole, and only that of its last try.
seq "$parts" | parallel --retries 3 --joblog "$dir/jobs.log" "$@" \
  icd-solve --threads 1 --memory-share "$share" --part "{1}/$parts" --checkpoint '{2}/checkpoint-{1}' \
  -- '{2}/layout.vtx' :::: - ::: "$dir" >"$dir/parts"
icd-solve --merge -- "$dir/parts"
