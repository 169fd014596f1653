#!/bin/sh
# Splits a hexr batch into shares, and runs them with GNU parallel:
#
#     farm-parallel.sh 8 convert 'shot.####.exr' --frames 1-240 -o packed/
#
# On one machine hexr needs no such help. To use several that share the folder, name them:
#
#     PARALLEL='--sshlogin 1/node1,1/node2 --workdir .' farm-parallel.sh 8 ...
set -eu

shares=${1:?usage: farm-parallel.sh SHARES convert|tonemap ARGUMENT...}
shift

# The arguments go to parallel as data. On its command line it would act on any {} or ::: in them.
for share in $(seq "$shares"); do
    printf '%s\0' "$share/$shares" "$@"
done | parallel --null --max-args $(($# + 1)) hexr --update --shard
