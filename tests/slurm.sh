#!/bin/bash
# Starts a one-node Slurm on the loopback interface, and runs the recipes of docs/parallel.md under it with
# build/dmgrep. It needs root.
set -euo pipefail
cd "$(dirname "$0")/.."

packaging/install-packages.sh build slurm
packaging/build.sh build
export PATH=$PWD/build:$PATH

scratch=$(mktemp -d)
trap 'jobs -p | xargs -r kill; wait; rm -rf "$scratch"' EXIT
chmod 755 "$scratch"
cd "$scratch"

export SLURM_CONF=$scratch/slurm.conf
cat >slurm.conf <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=26817
SlurmdPort=26818
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket=$scratch/munge.socket
SlurmUser=root
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=16 RealMemory=16000
PartitionName=all Nodes=localhost Default=YES
END
# Slurm reads its own host's name, which must be one that stays on this machine.
start() { unshare --uts sh -c 'hostname localhost; exec "$@"' sh "$@" >"$1.log" 2>&1 & }
mungekey --keyfile munge.key
start munged --foreground --force --key-file="$scratch/munge.key" --socket="$scratch/munge.socket" \
  --pid-file="$scratch/munge.pid" --seed-file="$scratch/munge.seed"
sleep 1
start slurmctld -D
start slurmd -D
timeout 60 sh -c 'until sinfo -h -o %t | grep -qx idle; do sleep 1; done' || { tail ./*.log && exit 1; }

seq 200000 >text
seq 777 1000 200000 >list
dmgrep -f list --save-dict list.dict
dmgrep -f list text >whole

submit() {
  rm -f part.*
  resubmit "$@"
}
resubmit() { timeout 120 sbatch --quiet --wait --output=job.out "${@:2}" --wrap "$1"; }
expect_whole() {
  printf '%s\n' part.* | sort -V | xargs cat | cmp - whole
  echo "ok: $1"
}

# shellcheck disable=SC2016
{
  search='dmgrep --dict list.dict text'
  numbered="$search"' --shard "$SLURM_ARRAY_TASK_ID/4" >"part.$SLURM_ARRAY_TASK_ID"'
  automatic="$search"' --shard auto >"part.$SLURM_ARRAY_TASK_ID"'
  tasks="srun --output=part.%a.%t $search --shard auto"
}
submit "$numbered" --array=1-4
expect_whole "an array that names its parts"
rm part.3
resubmit "$numbered" --array=3
expect_whole "one of its jobs again"
submit "$automatic" --array=1-4 --ntasks=2
expect_whole "an array, whose scripts start no step"
submit "$automatic" --array=10-14:2
expect_whole "an array with a stride"
submit "$automatic" --ntasks=4
expect_whole "a script alone"
submit "$tasks" --ntasks=4
expect_whole "the tasks of srun"
submit "$tasks" --ntasks=2 --array=0-2
expect_whole "tasks within an array"
submit "${tasks/srun/srun --ntasks=2}" --ntasks=4
expect_whole "a step with fewer tasks than its job"
for jobs in 7 1,2,7; do
  submit "$automatic" --array="$jobs" && { echo "--array=$jobs was not refused" && exit 1; }
  grep 'I/N' job.out
done
