#!/usr/bin/env bash
# Run a command against a one-node Slurm cluster that lives in network and host-name namespaces of its own.
# Slurm reads its configuration only from the default path, so this refuses to run where one exists.
set -euo pipefail
conf=/etc/slurm/slurm.conf

if [[ ${1:-} != --inside ]]; then
    for existing in "$conf" /etc/slurm-llnl/slurm.conf "${SLURM_CONF:-}"; do
        if [[ -e $existing ]]; then
            echo "This machine has a Slurm configuration, $existing. It is left alone, and the test is not run." >&2
            exit 2
        fi
    done
    if [[ $(id -u) != 0 ]]; then
        echo "Starting Slurm takes root." >&2
        exit 2
    fi
    if ! command -v slurmctld slurmd munged ip | wc -l | grep -qx 4; then
        apt-get update -qq
        # RUNLEVEL keeps the packages from starting their services.
        RUNLEVEL=1 DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends slurm-wlm munge iproute2
    fi
    exec unshare --net --uts "$0" --inside "$@"
fi
shift

state=$(mktemp -d)
daemons=()
stop() {
    if ((${#daemons[@]} == 3)); then
        timeout 10 scancel --user root || true
    fi
    for ((last = ${#daemons[@]} - 1; last >= 0; last--)); do
        kill "${daemons[last]}" 2>/dev/null || true
        wait "${daemons[last]}" 2>/dev/null || true
    done
    rm -rf "$state" "$conf"
}

chmod 755 "$state"
mkdir -p "$state/controller" "$state/node" "$(dirname "$conf")"
# Slurm looks its own host name up, and in here only this one resolves.
node=localhost
hostname "$node"
set -o noclobber
cat >"$conf" <<CONF
ClusterName=atrah
SlurmctldHost=$node(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$state/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0
JobCompType=jobcomp/filetxt
JobCompLoc=$state/completed
MinJobAge=3600
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
NodeName=$node NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=main Nodes=$node Default=YES State=UP
CONF
trap stop EXIT

ip link set lo up
ip address add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, glibc takes IPv4 to be switched off
(umask 077 && head -c 1024 /dev/urandom >"$state/munge.key")
munged --foreground --force --key-file "$state/munge.key" --socket "$state/munge.socket" \
    --pid-file "$state/munge.pid" --seed-file "$state/munge.seed" 2>"$state/munged.log" &
daemons+=($!)
sleep 1
slurmctld -D 2>"$state/slurmctld.log" &
daemons+=($!)
slurmd -D 2>"$state/slurmd.log" &
daemons+=($!)

while ((SECONDS < 60)); do
    if [[ $(sinfo --noheader --format %t 2>/dev/null) == idle ]]; then
        "$@"
        exit
    fi
    sleep 1
done
echo "The node did not come up." >&2
tail "$state"/*.log >&2
exit 1
