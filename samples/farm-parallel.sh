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

seq "$shares" | parallel --quote hexr --update --shard "{}/$shares" "$@"
