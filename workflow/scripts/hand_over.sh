# Shared by the rules' scripts. They are in bash because Snakemake takes longer to start a Python
# script than most stages take. The work itself is in src/atrah/experiment/jobs/work.py.

# Have the warm process do the job that the arguments name or, if there is none, do it here.
hand_over() {
    local arguments=("$@" "--log=${snakemake_log[0]}")
    if ! connect_to_warm_process; then
        # The stages start their own threads, and their results must not depend on OpenBLAS's.
        OPENBLAS_NUM_THREADS=1 exec "$ATRAH_PYTHON" -m atrah.experiment.jobs "${arguments[@]}"
    fi

    local answer
    printf '%s\0' "$ATRAH_WARM_TOKEN" "${arguments[@]}" "" >&3
    read -r answer <&3
    if [[ $answer != done ]]; then
        echo "Error: the job failed or was killed; see ${snakemake_log[0]}" >&2
        exit 1
    fi
}

# Open the connection as file descriptor 3.
connect_to_warm_process() {
    [[ -n ${ATRAH_WARM_PORT:-} ]] && { exec 3<>"/dev/tcp/127.0.0.1/$ATRAH_WARM_PORT"; } 2>/dev/null
}
