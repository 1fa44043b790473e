#!/bin/bash
# Usage: unshare --net --pid --fork --kill-child --mount-proc private_slurm.sh FOLDER
# Runs a SLURM cluster of two nodes on this host until stdin closes. The namespaces keep its traffic
# on a loopback of its own, and end its daemons and jobs with it.
set -euo pipefail
folder=$1
host=$(hostname -s)
PATH=$PATH:/usr/sbin:/sbin

cat >"$folder/slurm.conf" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=16817
SlurmUser=root
AuthInfo=socket=$folder/munge.sock,cred_expire=5
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool/%n
TmpFS=$folder/tmp/%n
SlurmctldPidFile=$folder/controller.pid
SlurmdPidFile=$folder/%n.pid
SlurmctldLogFile=$folder/controller.log
SlurmdLogFile=$folder/%n.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
KillWait=5
MailProg=/bin/true
NodeName=$host NodeAddr=127.0.0.1 NodeHostname=localhost Port=17001 CPUs=2
NodeName=second NodeAddr=127.0.0.1 NodeHostname=localhost Port=17002 CPUs=2
PartitionName=usual Nodes=ALL Default=YES State=UP
PartitionName=special Nodes=ALL State=UP
END

# SLURM resolves no address at all while 127.0.0.1 is the only one.
ip link set lo up
ip addr add 127.0.0.2/8 dev lo
chmod 755 "$folder"
mkdir -p "$folder/state" "$folder"/{spool,tmp}/{"$host",second}
mungekey --create --keyfile "$folder/munge.key"
munged --force --socket "$folder/munge.sock" --key-file "$folder/munge.key" \
    --pid-file "$folder/munge.pid" --log-file "$folder/munge.log" --seed-file "$folder/munge.seed"
export SLURM_CONF=$folder/slurm.conf
slurmctld -c
slurmd -N "$host"
slurmd -N second
for _ in {1..300}; do
    if [[ $(sinfo --noheader --partition=usual --states=idle --format=%D) == 2 ]]; then
        echo ready
        read -r || exit 0
    fi
    sleep 0.1
done
exit 1
