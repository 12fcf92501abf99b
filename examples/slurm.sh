#!/bin/bash
#SBATCH --ntasks=288
#SBATCH --cpus-per-task=1
#SBATCH --time=24:00:00
#SBATCH --requeue

# A Slurm job for myrmex-mpi. After the time limit or a lost node, the same line goes on from the journal:
#
#   sbatch --job-name=queens examples/slurm.sh examples/queens.lp -c n=21 0 -q
#
# It looks for the report's summary, which -V0 and --outf=3 leave out.

result=$SLURM_JOB_NAME.result
# mpirun takes its ranks from Slurm. The time limit leaves ten minutes of the day for the start and the report.
export OMPI_MCA_orte_execute_quiet=1
mpirun myrmex-mpi "$@" --time-limit=85800 --journal="$SLURM_JOB_NAME.journal" >"$result"
status=$?
case $status in
    10 | 20 | 30)
        # mpirun does not fail when it cannot write.
        if ! [ -s "$result" ] || ! grep -Eq '^CPU Time|"CPU":' "$result"; then
            echo "$result has no summary: make room on the disk, and submit the job again"
            exit 74
        fi
        echo "done: see $result"
        ;;
    1 | 11) echo 'cut short: submit the job again to go on' ;;
    *) exit $status ;;
esac
